import { couplers, z, type Coupler } from '@kinemesh/sdk';
import { Exchange, inject, type Services } from './exchange.js';
import { FLUID_LEAD } from './iterated.js';
import { combine } from './vectors.js';

function oneWayCoupler(fluidLeads: boolean, services: Services): Coupler {
  const { coupling, time: settings, state } = services;
  const { fluids, structures } = coupling;
  const exchange = new Exchange(services);
  const initial = exchange.displacement();
  const last = state.numbers('steady', { residual: 1 });

  function takeFluids(time: number, step: number, displacement: Float64Array): void {
    if (settings.steady)
      last.residual = fluids.settle(
        { displacement },
        Math.max(settings.tolerance / 2, FLUID_LEAD * last.residual),
      );
    else fluids.advance(time, step, { displacement });
  }

  return {
    advance(time, step) {
      if (!settings.steady) exchange.begin(time, { loaded: fluidLeads });
      if (fluidLeads) {
        takeFluids(time, step, initial);
        exchange.passLoads();
      }
      structures.advance(time, step);
      if (!fluidLeads) takeFluids(time, step, exchange.displacement());
      return { iterations: 1, residual: settings.steady ? last.residual : 0 };
    },
  };
}

export const oneWay = couplers.entry({
  name: 'one-way',
  description: 'One side drives the other, and feels nothing back.',
  guarantees: { addedMass: false, startFromRest: true },
  schema: z.object({
    driver: z
      .enum(['fluid', 'structure'])
      .default('fluid')
      .describe('The fluid loads a structure whose motion it ignores, or the structure moves a fluid.'),
  }),
  inject,
  create: ({ driver }, services) => oneWayCoupler(driver === 'fluid', services),
});

export const staggered = couplers.entry({
  name: 'staggered',
  description:
    'One exchange a step, on a second-order prediction (Piperno and Farhat 2001). For heavy structures.',
  supports: { time: 'unsteady' },
  guarantees: { order: 2, addedMass: 0.02, startFromRest: true },
  schema: z.object({
    subcycles: z.int().min(1).default(1).describe("The fluids' steps to each of the structures'."),
  }),
  inject,
  create({ subcycles }, services) {
    const { fluids, structures } = services.coupling;
    const exchange = new Exchange(services);
    const from = exchange.vector();
    return {
      nextStep: (time) => Math.min(subcycles * fluids.nextStep(time), structures.nextStep(time)),
      advance(time, step) {
        exchange.begin(time);
        const predicted = exchange.predict(step);
        fluids.displacement(from);
        // The path is the parabola from where the mesh is, at the structures' velocity, to the prediction.
        const bend = combine(combine(predicted, -1, from), -step, exchange.velocity);
        for (let cycle = 1; cycle <= subcycles; cycle++) {
          const s = cycle / subcycles;
          const displacement = combine(combine(from, s * step, exchange.velocity), s * s, bend);
          fluids.advance(time + ((cycle - 1) * step) / subcycles, step / subcycles, { displacement });
        }
        exchange.answer(time, step);
        return exchange.end(1);
      },
    };
  },
});
