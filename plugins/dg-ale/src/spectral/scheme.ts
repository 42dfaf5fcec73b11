import { faceFlux, kernel, OptionError, StepRejected } from '@kinemesh/sdk';
import type { Discretisation, RateForm } from '@kinemesh/sdk';
import { LOST_POSITIVITY } from '../positivity.js';
import type { SchemeServices } from '../services.js';
import { spectralFaultFinder } from './faults.js';
import { setInitialState } from './initial.js';
import { followMesh } from './motion.js';
import { spatialOperator, type Method } from './operator.js';
import type { SpectralOptions } from './options.js';
import { blendingUpdater } from './shocks/blending.js';
import { positivityLimiter } from './shocks/limiter.js';
import { createSpace, type Space } from './space.js';
import { stableStep, type StableStep } from './stable-step.js';
import { steadyCycle } from './steady/cycle.js';
import { volumeForm } from './terms/forms.js';
import { spectralView } from './view.js';

/**
 * On the way to a steady state, blending that is no longer called for fades by this much a step at first, and after
 * so many steps not at all. It can then only grow, and so must settle.
 */
const FORGETTING = 0.1;
const FORGETTING_STEPS = 250;

function methodOf(
  options: SpectralOptions,
  { law, components, state }: SchemeServices,
  space: Space,
): Method {
  const form = volumeForm(law, options.form);
  const canDealias = form.name !== 'standard' && law.entropyVariables !== undefined;
  if (options.dealias && !canDealias) {
    throw new OptionError(
      'dealias',
      'Only the entropy-conservative and skew-symmetric forms can be dealiased.',
    );
  }
  const [chosen, fallback] = [options.flux, options.dissipativeFlux].map((choice) =>
    components.create(choice),
  );
  const [surface, dissipative] = [chosen, fallback].map((flux) => faceFlux(law, flux, space.grid.moving));
  const capturesShocks = options.shockCapturing ?? law.absoluteFlux === undefined;
  return {
    form,
    fluxes: { surface, dissipative, upwind: chosen.upwind ? dissipative : surface },
    dealias: options.dealias ?? (canDealias && space.elements.split),
    blending: capturesShocks
      ? state.array('blending', new Float64Array(space.count), space.elements.communicator)
      : undefined,
  };
}

function localSteps(
  { compute, grid, count }: Space,
  { frequencyOf }: StableStep,
  state: Float64Array,
): Required<RateForm>['localSteps'] {
  const fill = kernel(
    { grid, frequencyOf, state },
    ({ grid, frequencyOf, state }, element: number, time: number, out: Float64Array) => {
      const frequency = frequencyOf(element, time, state);
      for (let node = 0; node < grid.nodeCount(); node++) {
        for (let k = 0; k < grid.size; k++)
          out[grid.slot(element, node, k)] = frequency > 0 ? 1 / frequency : 0;
      }
    },
  );
  const loop = compute.forEach(fill, { name: 'local steps' });
  return (time, out) => loop(count, time, out);
}

export function spectralScheme(options: SpectralOptions, services: SchemeServices): Discretisation {
  const { law, geometry, conditions, time: settings } = services;
  const space = createSpace(services, options.degree, geometry.moving && !settings.steady);
  const motion = followMesh(space, geometry);
  const state = services.state.array('solution', new Float64Array(space.length), space.communicator);
  const clock = services.state.numbers('clock', { time: 0, steps: 0 });
  setInitialState(space, conditions.initial, state);

  const method = methodOf(options, services, space);
  const { surface, gradients, rate } = spatialOperator(space, conditions, method);
  const step = stableStep(space, surface, method.blending);
  const limit = options.positivity && law.constraints.length > 0 ? positivityLimiter(space) : () => true;
  const blend = method.blending
    ? blendingUpdater(space, method.blending, options.maxBlending, settings.steady)
    : () => {};
  blend(state, 0);

  const form: Required<RateForm> = {
    state,
    beginStep() {
      if (settings.steady) motion.now();
    },
    rate(time, u, out) {
      motion.at(time);
      rate(time, u, out);
    },
    stableStep(time) {
      motion.now();
      return step.ofAll(time, state);
    },
    localSteps: localSteps(space, step, state),
    constrain(_time, u) {
      if (!limit(u)) throw new StepRejected(LOST_POSITIVITY);
      if (!settings.steady) blend(u, 0);
    },
    endStep(time) {
      clock.time = time;
      if (settings.steady) blend(state, 1 - FORGETTING * Math.max(0, 1 - clock.steps++ / FORGETTING_STEPS));
    },
  };

  const nodes = (space.elements.communicator.part?.total ?? space.count) * space.grid.nodes;
  return {
    nodes,
    unknowns: nodes * law.size,
    forms: {
      rate: form,
      ownStep: settings.steady
        ? steadyCycle(options, services, { space, surface, method, form, step })
        : undefined,
    },
    communicator: space.communicator,
    defaultIntegrators: ['own-step', 'low-storage-rk4'],
    view: spectralView(space, state, gradients, () => {
      if (!gradients) return;
      motion.now();
      gradients.update(clock.time, state);
    }),
    residualStalls: method.blending !== undefined,
    findFault: spectralFaultFinder(space, state),
  };
}
