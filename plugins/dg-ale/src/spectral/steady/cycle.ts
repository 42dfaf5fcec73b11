import { kernel, readRow, writeRow, type OwnStepForm, type RateForm } from '@kinemesh/sdk';
import type { SchemeServices } from '../../services.js';
import { fallTracker } from '../../steady/level.js';
import { meanCorrection, ROUND_OFF } from '../../steady/mean-correction.js';
import type { Method } from '../operator.js';
import type { SpectralOptions } from '../options.js';
import { meanOf, type Space } from '../space.js';
import type { StableStep } from '../stable-step.js';
import type { Surface } from '../surface.js';
import { elementGraph, subcellGraph } from './graphs.js';
import { spectralSmoother } from './smoother.js';

interface Parts {
  readonly space: Space;
  readonly surface: Surface;
  readonly method: Method;
  readonly form: Required<RateForm>;
  readonly step: StableStep;
}

/** The first cycles correct the means alone, which brings shocks near their places at a fraction of the cost. */
const WARM_UP = 60;

/** Drives the scheme to a steady state, by turns on its subcells and on its element means. */
export function steadyCycle(options: SpectralOptions, services: SchemeServices, parts: Parts): OwnStepForm {
  const { components } = services;
  const { space, surface, method, form } = parts;
  const { compute, grid, count, owned, communicator } = space;
  const { state } = form;
  const { frequencyOf } = parts.step;
  const change = new Float64Array(state.length);
  const rate = (): Float64Array => {
    form.rate(0, state, change);
    return change;
  };

  const progress = services.state.numbers('cycle', { cycles: 0 });
  const fallOf = fallTracker(services.state);
  const flux = method.fluxes.upwind;
  const subcells = subcellGraph(space, surface);
  const preconditioner = components.create(options.preconditioner);
  const smooth = spectralSmoother(services, space, {
    state,
    rate,
    frequencyOf,
    blending: method.blending,
    subcells,
    flux,
    preconditioner,
  });
  const coarse = meanCorrection(services, elementGraph(space, surface, subcells), flux, options.solver);

  const uses = { grid, state, change, coarse, owned, frequencyOf, meanOf, readRow, writeRow };
  /** Returns the sum of the squares of what a stable step would change. */
  const balance = compute.reduce(
    'sum',
    kernel(uses, (uses, element: number) => {
      const { grid, state, change, coarse, owned } = uses;
      const { mean: gain, volume } = uses.meanOf(grid, change, element);
      for (let k = 0; k < grid.size; k++) gain[k] *= volume;
      uses.writeRow(coarse.gains, element, grid.size, gain);
      uses.writeRow(coarse.means, element, grid.size, uses.meanOf(grid, state, element).mean);
      const frequency = uses.frequencyOf(element, 0, state);
      coarse.frequencies[element] = frequency;
      let square = 0;
      for (let node = 0; node < grid.nodeCount(); node++) {
        for (let k = 0; k < grid.size; k++) square += change[grid.slot(element, node, k)] ** 2;
      }
      return square === 0 || (owned && owned[element] === 0) ? 0 : square / frequency ** 2;
    }),
    { name: 'element balances' },
  );
  /** Returns the sum of the squares of the new state. */
  const shift = compute.reduce(
    'sum',
    kernel(uses, ({ grid, state, coarse, owned, readRow }, element: number) => {
      const constant = readRow(coarse.change, element, grid.size);
      let square = 0;
      for (let node = 0; node < grid.nodeCount(); node++) {
        for (let k = 0; k < grid.size; k++)
          square += (state[grid.slot(element, node, k)] += constant[k]) ** 2;
      }
      return owned && owned[element] === 0 ? 0 : square;
    }),
    { name: 'element shifts' },
  );

  return {
    maxSteps: 10_000,
    stableStep: form.stableStep,
    advance(time, _step, cfl) {
      form.beginStep(time, 0, { fractions: [], weights: [] });
      rate();
      const residual = Math.sqrt(communicator.sum(balance(count)));
      const fall = fallOf(residual);
      coarse.solve(fall);
      const size = Math.sqrt(communicator.sum(shift(count)));
      form.constrain(time, state);
      if (progress.cycles++ < WARM_UP) return { stages: 1, residual, residualFloor: ROUND_OFF * size };
      smooth(cfl, fall);
      form.constrain(time, state);
      form.endStep(time);
      return { stages: 4, residual, residualFloor: ROUND_OFF * size };
    },
  };
}
