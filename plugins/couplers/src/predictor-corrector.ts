import { couplers, NumericalError, z, type Coupling } from '@kinemesh/sdk';
import { Exchange, inject } from './exchange.js';
import { combine, distance } from './vectors.js';

type InterfaceMotion = Parameters<Coupling['fluids']['advance']>[2];

/** Corrections that double so many times running are diverging. */
const DOUBLINGS = 3;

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
      .default(7)
      .describe(
        'The most corrections a step; 0 is weak coupling. Too few leave an error that no step removes.',
      ),
    tolerance: z
      .number()
      .min(0)
      .default(1e-4)
      .describe("Ends the corrections early, once one changes so small a part of the step's motion."),
  }),
  inject,
  create({ correctors, tolerance }, services) {
    const { state, hooks } = services;
    const { fluids, structures } = services.coupling;
    const exchange = new Exchange(services);
    const past = state.numbers('past', { step: 0 });
    const members = structures.members.map((member, m) => ({
      ...member,
      // (y^n - y^(n-1)) / Δt
      halfStepVelocity: state.array(`half-step-${m}`, member.form.velocity.slice()),
    }));

    return {
      advance(time, step) {
        exchange.begin(time);
        const end = { time: time + step, step };
        const starts = members.map(({ form, halfStepVelocity }) => {
          const [u, v, a] = [form.displacement, form.velocity, form.acceleration].map((values) =>
            values.slice(),
          );
          const velocity = combine(halfStepVelocity, (past.step + step) / 2, a);
          return {
            u,
            predicted: { displacement: combine(u, step, velocity), velocity },
            trapezoid: {
              displacement: combine(combine(u, step, v), (step * step) / 4, a),
              velocity: combine(v, step / 2, a),
              beta: (step * step) / 4,
              gamma: step / 2,
            },
          };
        });
        const velocity = exchange.vector();
        members.forEach(({ gather }, m) => gather(starts[m].predicted.velocity, velocity));
        let motion: InterfaceMotion = { displacement: combine(exchange.start, step, velocity), velocity };

        fluids.mark();
        const evaluate = (): void => {
          fluids.advance(time, step, motion);
          exchange.passLoads();
        };
        evaluate();
        let [iterations, residual] = [1, correctors > 0 ? Infinity : 0];
        let [lastChange, doublings] = [Infinity, 0];
        while (iterations <= correctors && residual > tolerance) {
          members.forEach(({ form }, m) => form.solve({ ...end, ...starts[m].trapezoid }));
          const displacement = exchange.displacement();
          residual = exchange.mismatch(motion.displacement, displacement);
          const change = distance(displacement, motion.displacement);
          [lastChange, doublings] = [change, change > 2 * lastChange ? doublings + 1 : 0];
          if (residual > tolerance && doublings >= DOUBLINGS) {
            throw new NumericalError(
              "the coupling diverged: its corrections grow, as they do when the added mass exceeds the body's own. Try the coupler iqn-ils.",
            );
          }
          hooks.couplingIteration.call({ iteration: iterations++, residual });
          structures.velocity(velocity);
          motion = { displacement, velocity };
          fluids.goBack();
          evaluate();
        }

        // The step ends on an evaluation, whose loads give the acceleration that the next one starts from.
        members.forEach(({ form, halfStepVelocity }, m) => {
          const reached =
            correctors > 0
              ? { displacement: form.displacement.slice(), velocity: form.velocity.slice() }
              : starts[m].predicted;
          form.solve({ ...end, ...reached, beta: 0, gamma: 0 });
          halfStepVelocity.set(combine(form.displacement, -1, starts[m].u).map((change) => change / step));
        });
        past.step = step;
        return { ...exchange.end(iterations), residual };
      },
    };
  },
});
