import { couplers, z, type Coupler } from '@kinemesh/sdk';
import { Exchange, inject, type CouplingReport, type Services } from './exchange.js';
import { LeastSquares } from './least-squares.js';
import { iterationOptions, Progress, type IterationOptions } from './progress.js';
import { aitkenRelaxation, fixedRelaxation, type Accelerator } from './relaxation.js';
import { distance } from './vectors.js';

/** In a steady case, how much closer the fluids are brought to rest than the interfaces were. */
export const FLUID_LEAD = 1e-3;

const relaxation = (fallback: number): z.ZodDefault<z.ZodNumber> =>
  z.number().positive().max(1).default(fallback);

export const leastSquaresOptions = {
  relaxation: relaxation(0.1).describe('Until there is a column to learn from.'),
  reuse: z.int().min(0).default(10).describe('Earlier steps whose columns are kept.'),
  maxColumns: z.int().min(1).max(500).default(60).describe('The most columns.'),
  filter: z
    .number()
    .min(0)
    .max(0.5)
    .default(1e-3)
    .describe('A column is dropped when less than this part of it is new.'),
};

/** Repeats `respond`, which takes the structures to their answer to a guess, until the two agree. Gives the last residual. */
export function converge(
  guess: Float64Array,
  respond: (first: boolean) => void,
  exchange: Exchange,
  accelerator: Accelerator,
  progress: Progress,
): CouplingReport {
  progress.restart();
  for (;;) {
    respond(progress.iterations === 0);
    const answer = exchange.displacement();
    const residual = exchange.mismatch(guess, answer);
    if (progress.isOver(residual, distance(answer, guess))) {
      accelerator.conclude(guess, answer);
      return { ...exchange.end(progress.iterations), residual };
    }
    accelerator.improve(guess, answer);
  }
}

/** Dirichlet-Neumann iterations: the fluids take the displacement, and the structures the loads that come of it. */
function iterated(
  options: IterationOptions,
  accelerator: Accelerator,
  hint: string,
  services: Services,
): Coupler {
  const { fluids, structures } = services.coupling;
  const exchange = new Exchange(services);
  const progress = new Progress(options, services, hint);

  function advance(time: number, step: number): CouplingReport {
    exchange.begin(time);
    const displacement = exchange.predict(step);
    fluids.mark();
    structures.mark();
    const respond = (first: boolean): void => {
      if (!first) for (const side of [fluids, structures]) side.goBack();
      fluids.advance(time, step, { displacement });
      exchange.answer(time, step);
    };
    return converge(displacement, respond, exchange, accelerator, progress);
  }
  if (!services.time.steady) return { advance };

  // Each iteration is a step of the run, so that the history shows it and a checkpoint can hold it.
  const displacement = services.state.array('guess', exchange.displacement());
  const last = services.state.numbers('steady', { residual: 1 });
  return {
    advance() {
      const unsettled = fluids.settle(
        { displacement },
        Math.max(services.time.tolerance / 2, FLUID_LEAD * last.residual),
      );
      exchange.passLoads();
      structures.advance(0, 0);
      const answer = exchange.displacement();
      last.residual = Math.min(1, Math.max(unsettled, exchange.mismatch(displacement, answer)));
      // Far from agreement the relative mismatch stays near 1, whether the iteration diverges or not.
      progress.isOver(
        last.residual,
        last.residual < 1 ? last.residual : 1 + distance(answer, displacement) / services.coupling.spacing,
      );
      accelerator.improve(displacement, answer);
      return { iterations: 1, residual: last.residual };
    },
  };
}

const TRY_QUASI_NEWTON = 'Try the coupler iqn-ils, or a smaller relaxation.';

export const gaussSeidel = couplers.entry({
  name: 'gauss-seidel',
  description: 'Iterates fluid and structure in turn, with a fixed relaxation.',
  guarantees: { order: 2, addedMass: 1, startFromRest: true },
  schema: z.object({ relaxation: relaxation(0.5), ...iterationOptions(100) }),
  inject,
  create: (options, services) =>
    iterated(options, fixedRelaxation(options.relaxation), TRY_QUASI_NEWTON, services),
});

export const aitken = couplers.entry({
  name: 'aitken',
  description:
    "Iterates fluid and structure in turn, with Aitken's dynamic relaxation (Küttler and Wall 2008).",
  guarantees: { order: 2, addedMass: 100, startFromRest: true },
  schema: z.object({
    relaxation: relaxation(0.1).describe('Of the very first iteration.'),
    ...iterationOptions(100),
  }),
  inject,
  create: (options, services) =>
    iterated(
      options,
      aitkenRelaxation(options.relaxation, services.coupling.size, services.state),
      TRY_QUASI_NEWTON,
      services,
    ),
});

export const TIGHTEN =
  "Tighten the tolerances of the domains' own solvers, loosen the coupler's, or shorten the step.";

export const iqnIls = couplers.entry({
  name: 'iqn-ils',
  description: 'Quasi-Newton iterations that learn from this step and earlier ones (Degroote et al. 2009).',
  preferred: true,
  guarantees: { order: 2, addedMass: 100, startFromRest: true },
  schema: z.object({ ...leastSquaresOptions, ...iterationOptions(60) }),
  inject,
  create: (options, services) =>
    iterated(options, new LeastSquares(options, services.coupling, services.state), TIGHTEN, services),
});
