import { kernel } from '@kinemesh/sdk';
import type { Method } from './explicit-integrator.js';

/**
 * A convex combination of Euler steps (Shu and Osher 1988): each stage takes an Euler step from the one before,
 * and goes its share of the way from the start of the step to the result. Written as a correction to the start,
 * it leaves a steady state exactly as it is. The Euler steps are `reach` times shorter than the whole.
 */
function strongStabilityPreserving(
  shares: readonly number[],
  table: Pick<Method, 'fractions' | 'weights'>,
  cfl: number,
  reach = 1,
): Method {
  return {
    ...table,
    cfl,
    reach,
    update(compute, { form, change }, scratch) {
      const uses = { state: form.state, scratch, change };
      const combine = compute.forEach(
        kernel(
          uses,
          (
            { state, scratch, change },
            k: number,
            first: number,
            last: number,
            share: number,
            step: number,
          ) => {
            const from = first ? state[k] : scratch[k];
            const next = state[k] + share * (from - state[k] + change(k, from, step));
            if (last) state[k] = next;
            else scratch[k] = next;
          },
        ),
        { name: 'sspStage' },
      );
      return (stage, step) =>
        combine(
          scratch.length,
          Number(stage === 0),
          Number(stage === shares.length - 1),
          shares[stage],
          step / reach,
        );
    },
  };
}

export const EULER = strongStabilityPreserving([1], { fractions: [0], weights: [1] }, 0.4);

export const SSP_RK2 = strongStabilityPreserving([1, 1 / 2], { fractions: [0, 1], weights: [0.5, 0.5] }, 0.8);

export const SSP_RK3 = strongStabilityPreserving(
  [1, 1 / 4, 2 / 3],
  { fractions: [0, 1, 1 / 2], weights: [1 / 6, 1 / 6, 2 / 3] },
  0.9,
);

/** Kraaijevanger (1991): a fourth stage doubles the step, with Euler steps no longer than before. */
export const SSP_RK43 = strongStabilityPreserving(
  [1, 1, 1 / 3, 1],
  { fractions: [0, 1 / 2, 1, 1 / 2], weights: [1 / 6, 1 / 6, 1 / 6, 1 / 2] },
  0.75,
  2,
);

/** Kutta's classical method, in which each stage needs only the rate of the one before. */
export const RK4: Method = {
  fractions: [0, 1 / 2, 1 / 2, 1],
  weights: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
  cfl: 0.9,
  update(compute, { form, change }, scratch) {
    const uses = { state: form.state, scratch, total: new Float64Array(scratch.length), change };
    const accumulate = compute.forEach(
      kernel(uses, ({ state, scratch, total, change }, k: number, stage: number, step: number) => {
        const increment = change(k, 0, step);
        if (stage === 3) {
          state[k] += (total[k] + increment) / 6;
        } else {
          total[k] = stage === 0 ? increment : total[k] + 2 * increment;
          scratch[k] = state[k] + (stage === 2 ? 1 : 0.5) * increment;
        }
      }),
      { name: 'rk4Stage' },
    );
    return (stage, step) => accumulate(scratch.length, stage, step);
  },
};
