import { definePlugin, integrators, kernel, tokens, z } from 'kinemesh';

const ralston = integrators.entry({
  name: 'ralston',
  description: 'The two-stage Runge-Kutta method with the least error bound (Ralston 1962).',
  supports: { time: 'unsteady' },
  needs: { forms: ['rate'] },
  // Under MPI it needs no ghost cells of its own, but fills those of the scheme after each stage.
  overlap: 0,
  // `kinemesh verify` checks this.
  guarantees: { order: 2 },
  schema: z.object({
    fraction: z
      .number()
      .min(0.5)
      .max(1)
      .default(2 / 3)
      .describe("Where in the step the second stage lies. At 1 it is Heun's method."),
  }),
  inject: {
    compute: tokens.compute,
    communicator: tokens.communicator,
    time: tokens.time,
    discretisation: tokens.discretisation,
  },

  create({ fraction }, { compute, communicator, time: { cfl = 0.8 }, discretisation }) {
    const form = discretisation.forms.rate!;
    const { state } = form;
    const weight = 1 / (2 * fraction);
    const stages = { fractions: [0, fraction], weights: [1 - weight, weight] };
    // Scratch space. Anything that has to outlive a step is registered with `tokens.state` instead.
    const [first, second, stage] = [0, 1, 2].map(() => new Float64Array(state.length));

    // A kernel sees nothing around it. What it needs is listed first, and arrives as its first parameter.
    const combine = compute.forEach(
      kernel(
        { state, first, second },
        ({ state, first, second }, k: number, a: number, b: number, out: Float64Array) => {
          out[k] = state[k] + a * first[k] + (b === 0 ? 0 : b * second[k]);
        },
      ),
    );

    return {
      nextStep: (time) => cfl * form.stableStep(time),
      advance(time, step) {
        form.beginStep?.(time, step, stages);
        form.rate(time, state, first);
        combine(state.length, fraction * step, 0, stage);
        communicator.exchange(stage);
        form.constrain?.(time + fraction * step, stage);

        form.rate(time + fraction * step, stage, second);
        combine(state.length, (1 - weight) * step, weight * step, state);
        communicator.exchange(state);
        form.constrain?.(time + step, state);
        form.endStep?.(time + step);
        return { stages: 2 };
      },
    };
  },
});

export default definePlugin({ name: 'my-plugin', apiVersion: 1, entries: [ralston] });
