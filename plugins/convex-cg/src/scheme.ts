import { faultFinder, nodalView, stateAtPoints, StepRejected } from '@kinemesh/sdk';
import type {
  Components,
  Compute,
  Conditions,
  ConservationLaw,
  Discretisation,
  EulerStepForm,
} from '@kinemesh/sdk';
import type { FluidBoundary, Geometry, Mesh, Partition, State, TimeSettings } from '@kinemesh/sdk';
import { boundariesOf } from './boundary/boundaries.js';
import { diffusionOf } from './diffusion.js';
import { buildGraph, cellNodes } from './graph/graph.js';
import { assembler } from './graph/matrices.js';
import { limitedUpdate } from './limited-update.js';
import type { Options } from './options.js';
import { sourceStep } from './sources.js';
import { createStage, type Stage } from './stage.js';
import { stepLimit } from './step-limit.js';
import { fixedUnknowns, movingUnknowns } from './unknowns.js';
import { guaranteedViscosity } from './viscosity/guaranteed.js';

export interface Services {
  readonly compute: Compute;
  readonly components: Components;
  readonly state: State;
  readonly time: TimeSettings;
  readonly mesh: Mesh;
  readonly partition: Partition;
  readonly law: ConservationLaw;
  readonly conditions: Conditions<FluidBoundary>;
  readonly geometry: Geometry;
}

/** A rejected step is tried again at this fraction of the limit that it broke. */
const RETRY_FRACTION = 0.9;

/** The first stage and, where the mesh moves, what measures its cells again. */
function firstStage(services: Services): [Stage, (() => void)?] {
  const { compute, mesh, partition, law, geometry, time, conditions } = services;
  const moving = geometry.moving && !time.steady;
  const { graph, arcOf } = buildGraph(mesh);
  const cells = { compute, mesh, graph, points: moving ? geometry.points.slice() : geometry.points };
  const { matrices, assemble } = assembler(cells, arcOf);
  assemble();

  const stage = createStage(cells, law, matrices, partition.share(cellNodes), moving);
  const { dimension } = mesh;
  const positions = new Float64Array(graph.nodes * dimension).map(
    (_, k) => cells.points[graph.vertexOf[Math.floor(k / dimension)] * dimension + (k % dimension)],
  );
  stage.states.data.set(stateAtPoints(compute, law, conditions.initial, positions));
  for (const field of [stage.states.data, stage.masses]) stage.communicator.exchange(field);
  return geometry.moving ? [stage, assemble] : [stage];
}

export function convexScheme(options: Options, services: Services): Discretisation {
  const { compute, components, mesh, partition, law, conditions, geometry } = services;
  const { steady, end, step: fixedStep, cfl } = services.time;
  const [stage, reassemble] = firstStage(services);
  const { graph, states, masses, communicator } = stage;
  // In a steady case a coupler may reshape the mesh between iterations, but nothing moves within one.
  const moving = stage.velocities !== undefined;

  const { closedForm, iterative } = law.waveFan!;
  const sharp =
    options.waveSpeed === 'iterative' && iterative?.(options.waveTolerance, moving ? 'both' : 'largest');
  const bound = sharp || closedForm;
  const patches = conditions.boundaries.filter(({ cut }) => !cut);
  const boundaries = boundariesOf(stage, patches, bound);
  const { prescribe, walls, open, stick, imposesAnywhere } = boundaries;
  const diffusion = diffusionOf(stage, patches);
  const findViscosity = guaranteedViscosity(stage, bound);
  const limit = stepLimit(stage, steady, boundaries, diffusion?.stiffness);
  const { next, advance } = limitedUpdate(stage, options, { components, steady, open });
  const addSources = sourceStep(stage, conditions, end, next, diffusion?.rates);

  const unknowns = moving ? movingUnknowns(stage, geometry, partition) : fixedUnknowns(stage);
  const state = services.state.array('unknowns', unknowns.state, unknowns.communicator);
  // A mover may ask for the step, which in turn depends on the mesh's velocity.
  const last = services.state.numbers('last', { step: 0 });
  unknowns.write(states.data, masses, 0, state);
  const blocks = cellNodes(mesh).map((nodes) => ({ nodes }));
  const view = nodalView(
    { compute, mesh, geometry, law },
    { state: states.data, degree: 1, continuous: true, blocks, interpolate: 'state', masses, communicator },
  );

  /** Makes `u` the stage, with the conditions that hold at nodes imposed. */
  function load(time: number, u: Float64Array, withinStep: boolean): void {
    stage.clock[0] = time;
    unknowns.read(time, u, withinStep);
    prescribe();
    unknowns.steer(last.step, view);
    if (reassemble) walls?.measure();
    walls?.impose(states);
    stick?.(states);
    if (imposesAnywhere) communicator.exchange(states.data);
  }

  function longestStep(time: number, u: Float64Array, withinStep: boolean): number {
    load(time, u, withinStep);
    if (reassemble && (moving || !withinStep)) {
      reassemble();
      open?.measure();
      diffusion?.measure();
    }
    findViscosity();
    open?.update();
    diffusion?.update();
    return limit.longest();
  }

  /** On a fixed mesh the first stage finds its viscosity left by the choice of the step. */
  let known: { time: number; longest: number } | undefined;
  services.state.onRestore(() => {
    known = undefined;
    unknowns.read(0, state, false);
  });

  const eulerStep: EulerStepForm = {
    state,
    stableStep(time) {
      const longest = longestStep(time, state, false);
      if (!moving) known = { time, longest };
      return longest;
    },
    eulerStep(time, step, u, out) {
      last.step = step;
      const longest = known?.time === time && u === state ? known.longest : longestStep(time, u, true);
      known = undefined;
      if (step > longest * (1 + 1e-12)) {
        const reason = 'a stage broke the condition on the step that keeps the solution physical.';
        throw new StepRejected(reason, RETRY_FRACTION * longest);
      }
      limit.take(step);
      advance();
      addSources?.();
      if (steady) {
        // The residual is this step's change, which must not count what the walls take away.
        walls?.impose(next);
        stick?.(next);
      }
      unknowns.write(next.data, limit.nextMasses, step, out);
    },
    endStep(time) {
      load(time, state, true);
      unknowns.write(states.data, masses, 0, state);
      if (moving && geometry.staged) geometry.points.set(stage.points);
    },
  };

  const nodes = communicator.part?.total ?? graph.nodes;
  return {
    nodes,
    unknowns: nodes * law.size,
    forms: { eulerStep },
    communicator: unknowns.communicator,
    // The same Euler steps go half as far again under ssp-rk43. A case that sets the step gets the papers' method.
    defaultIntegrators: [steady || moving || (fixedStep ?? cfl) !== undefined ? 'ssp-rk3' : 'ssp-rk43'],
    view,
    dampsAllWaves: options.order === 1,
    residualStalls: options.order === 2,
    findFault: faultFinder(compute, law, states.data, (i) => stage.at(i).slice(0, mesh.dimension)),
  };
}
