import { couplers, NumericalError, z } from '@kinemesh/sdk';
import { bySubIterations, byWholeSteps, MOST_SUB_ITERATIONS } from './evaluations.js';
import { Exchange, inject, type InterfaceMotion } from './exchange.js';
import { combine, distance } from './vectors.js';

/** Corrections that double so many times running are diverging. */
const DOUBLINGS = 3;
const CORRECTORS = 7;
/** A flow answers a change in its wall's velocity with a surge of pressure, which lasts about so many sub-iterations. */
const SURGE = 20;

/** Ahn and Kallinderis (2006), section 5: PE(CE)^μ. It steps the structures' equations itself, in place of their integrators. */
export const predictorCorrector = couplers.entry({
  name: 'predictor-corrector',
  description:
    'A central-difference predictor and a fixed number of trapezoidal correctors (Ahn and Kallinderis 2006).',
  supports: { time: 'unsteady' },
  guarantees: { order: 2, addedMass: 0.2, startFromRest: true },
  schema: z.object({
    correctors: z
      .int()
      .min(0)
      .optional()
      .describe(
        'The most corrections a step: 7, or with subIterations until they converge. 0 is weak coupling. Too few leave an error that no step removes.',
      ),
    tolerance: z
      .number()
      .min(0)
      .default(1e-4)
      .describe("Ends the corrections early, once one changes so small a part of the step's motion."),
    subIterations: z
      .int()
      .min(1)
      .optional()
      .describe(
        "Corrects after every so many of the fluids' iterations in pseudo-time, and not after whole steps. Their residual must then fall by the tolerance too.",
      ),
    relaxation: z
      .number()
      .positive()
      .max(1)
      .optional()
      .describe(
        "Of the loads between corrections: 1, or a twentieth for each of the subIterations. The paper's is 1.",
      ),
  }),
  inject,
  create(options, services) {
    const { subIterations, tolerance, correctors: given } = options;
    const correctors = given ?? (subIterations ? MOST_SUB_ITERATIONS / subIterations : CORRECTORS);
    const { state, hooks } = services;
    const { fluids, structures } = services.coupling;
    const exchange = new Exchange(services);
    const flow = subIterations ? bySubIterations(services, subIterations, tolerance) : byWholeSteps(fluids);
    const relaxation = options.relaxation ?? Math.min(1, (subIterations ?? Infinity) / SURGE);
    const past = state.numbers('past', { step: 0 });
    const members = structures.members.map((member, m) => ({
      ...member,
      // (y^n - y^(n-1)) / Δt
      halfStepVelocity: state.array(`half-step-${m}`, member.form.velocity.slice()),
    }));

    return {
      advance(time, step) {
        const first = exchange.begin(time);
        const end = { time: time + step, step };
        const starts = members.map(({ form, halfStepVelocity }) => {
          const [u, v, a] = [form.displacement, form.velocity, form.acceleration].map((values) =>
            values.slice(),
          );
          const velocity = combine(halfStepVelocity, (past.step + step) / 2, a);
          return { u, v, a, predicted: { displacement: combine(u, step, velocity), velocity } };
        });
        const correct = ({ form, solve }: (typeof members)[number], m: number): void => {
          const { u, v, a } = starts[m];
          // As in `Exchange.answer`, the forces of the first step stand in for those at its start.
          if (first) {
            solve({ time, step: 0, displacement: u, velocity: v, beta: 0, gamma: 0 });
            a.set(form.acceleration);
          }
          const [beta, gamma] = [(step * step) / 4, step / 2];
          const displacement = combine(combine(u, step, v), beta, a);
          solve({ ...end, displacement, velocity: combine(v, gamma, a), beta, gamma });
        };

        const velocity = exchange.vector();
        members.forEach(({ gather }, m) => gather(starts[m].predicted.velocity, velocity));
        let motion: InterfaceMotion = { displacement: combine(exchange.start, step, velocity), velocity };
        let unsettled = flow.evaluate(time, step, motion);
        let [iterations, residual] = [1, correctors > 0 ? Infinity : 0];
        let [lastChange, doublings] = [Infinity, 0];
        while (iterations <= correctors && !(residual <= tolerance)) {
          exchange.passLoads(relaxation);
          members.forEach(correct);
          const displacement = exchange.displacement();
          // The predictor's velocity lags half a step, so it is much further out than its displacement shows.
          const corrected = exchange.vector();
          structures.velocity(corrected);
          const implied = combine(displacement, step / 2, combine(velocity, -1, corrected));
          residual = Math.max(
            unsettled,
            ...[motion.displacement, implied].map(
              (seen) => exchange.mismatch(seen, displacement) / relaxation,
            ),
          );
          const change = distance(displacement, motion.displacement);
          // Between sub-iterations they also grow while the pressure builds up.
          [lastChange, doublings] = [change, !subIterations && change > 2 * lastChange ? doublings + 1 : 0];
          if ((residual > tolerance && doublings >= DOUBLINGS) || Number.isNaN(residual)) {
            throw new NumericalError(
              "the coupling diverged: its corrections grow, as they do when the added mass exceeds the body's own. Try the coupler iqn-ils.",
            );
          }
          hooks.couplingIteration.call({ iteration: iterations++, residual });
          velocity.set(corrected);
          motion = { displacement, velocity };
          unsettled = flow.evaluateAgain(time, step, motion);
        }
        if (subIterations && given === undefined && residual > tolerance)
          throw new NumericalError(
            `the coupling did not converge: its residual is ${residual.toExponential(1)}, not ${tolerance}. Try more subIterations, or the coupler dual-time.`,
          );
        flow.finish(unsettled);

        // The step ends on an evaluation, whose loads give the acceleration that the next one starts from.
        exchange.passLoads();
        members.forEach(({ form, solve, halfStepVelocity }, m) => {
          const reached =
            correctors > 0
              ? { displacement: form.displacement.slice(), velocity: form.velocity.slice() }
              : starts[m].predicted;
          solve({ ...end, ...reached, beta: 0, gamma: 0 });
          halfStepVelocity.set(combine(form.displacement, -1, starts[m].u).map((change) => change / step));
        });
        past.step = step;
        return { ...exchange.end(iterations), residual };
      },
    };
  },
});
