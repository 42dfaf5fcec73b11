import type { FinerMoves } from '../contracts/finer-moves.js';
import type { Domain } from '../setup/domain.js';

/** Puts the time that a part of a step takes, and the evaluations that it makes, down to a domain. */
export function metered<Args extends unknown[], Result>(
  domain: Domain,
  move: (...args: Args) => Result,
  stages = 0,
): (...args: Args) => Result {
  const form = domain.discretisation?.forms.secondOrder;
  return (...args) => {
    const before = form?.evaluations ?? 0;
    const result = domain.stopwatch.time(() => move(...args));
    domain.stages += Math.max(stages, (form?.evaluations ?? 0) - before);
    return result;
  };
}

export function meteredMoves(domain: Domain): FinerMoves {
  const moves = domain.discretisation?.moves ?? {};
  const { relaxation, projection } = moves;
  return {
    momenta: moves.momenta?.bind(moves),
    relaxation: relaxation && {
      begin: metered(domain, (time, step) => relaxation.begin(time, step)),
      remesh: metered(domain, () => relaxation.remesh()),
      iterate: metered(domain, () => relaxation.iterate(), relaxation.stages ?? 1),
      pseudoStep: relaxation.pseudoStep?.bind(relaxation),
      end: metered(domain, () => relaxation.end()),
    },
    projection: projection && {
      predict: metered(domain, (time, step) => projection.predict(time, step), 1),
      project: metered(domain, () => projection.project()),
      correct: metered(domain, () => projection.correct()),
    },
  };
}
