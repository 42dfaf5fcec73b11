import {
  kernel,
  NumericalError,
  readRow,
  writeRow,
  type Preconditioner,
  type TwoPointFlux,
} from '@kinemesh/sdk';
import type { SchemeServices } from '../../services.js';
import type { CellGraph } from '../../steady/cell-graph.js';
import { gentleStep, matrixKeeper } from '../../steady/level.js';
import type { Space } from '../space.js';
import type { StableStep } from '../stable-step.js';

/** Each stage starts afresh, and goes this part of the way: a fifth further than a third-order method would. */
const STAGES = [0.4, 0.6, 1.2];
/** An element's implicit step in stable steps: at first, its growth a cycle, and at most. */
const REACH = { first: 1, growth: 1.15, most: 200 };
/** Shocks make the matrix a poor guide, so blended elements get more dissipation in it, and shorter steps. */
const DAMPING = { perBlending: 2, inertia: 0.2 };

/** So does a flow that is still far from steady, where a shock may form in any element. */
function cautionAt(fall: number): { inertia: number; damping: number } {
  return { inertia: Math.min(0.05, 2 * fall), damping: Math.max(0.001, Math.min(0.05, 2 * fall)) };
}

export interface SmootherParts {
  readonly state: Float64Array;
  /** Evaluates the state's rate, and returns it. */
  rate(): Float64Array;
  readonly frequencyOf: StableStep['frequencyOf'];
  readonly blending?: Float64Array;
  readonly subcells: CellGraph;
  readonly flux: TwoPointFlux;
  readonly preconditioner: Preconditioner;
}

/**
 * A Runge-Kutta step whose rates pass through an implicit step of first-order finite volumes on the subcells
 * (after Rossow 2007). It damps what varies within an element, and carries the slow waves along the streamlines.
 */
export function spectralSmoother(
  services: SchemeServices,
  space: Space,
  parts: SmootherParts,
): (cfl: number, fall: number) => void {
  const { compute, law, grid, count, length } = space;
  const { state, subcells, preconditioner } = parts;
  const [gains, steps] = [0, 1].map(() => new Float64Array(subcells.volumes.length * law.size));
  const uses = {
    grid,
    state,
    start: new Float64Array(length),
    gains,
    steps,
    reach: services.state.array('reach', new Float64Array(count).fill(REACH.first), subcells.communicator),
    volumes: subcells.volumes,
    frequencyOf: parts.frequencyOf,
    blending: parts.blending,
    shorten: gentleStep(law),
    readRow,
    writeRow,
    REACH,
    DAMPING,
  };

  const linearise = compute.forEach(
    kernel(
      uses,
      (
        uses,
        element: number,
        cfl: number,
        leastInertia: number,
        leastDamping: number,
        means: Float64Array,
        inertia: Float64Array,
        damping: Float64Array,
      ) => {
        const { grid, state, blending, DAMPING } = uses;
        const caution = leastInertia + (blending ? blending[element] * DAMPING.inertia : 0);
        const perStep = (uses.frequencyOf(element, 0, state) / cfl) * (1 / uses.reach[element] + caution);
        for (let node = 0; node < grid.nodeCount(); node++) {
          const cell = element * grid.nodes + node;
          uses.writeRow(means, cell, grid.size, grid.stateAt(state, element, node));
          inertia[cell] = uses.volumes[cell] * perStep;
          damping[cell] = leastDamping + (blending ? DAMPING.perBlending * blending[element] : 0);
        }
      },
    ),
    { name: 'subcell states' },
  );
  const gather = compute.forEach(
    kernel(uses, ({ grid, gains, volumes }, element: number, rate: Float64Array) => {
      for (let node = 0; node < grid.nodeCount(); node++) {
        const cell = element * grid.nodes + node;
        const gain = grid.stateAt(rate, element, node);
        const volume = volumes[cell];
        for (let k = 0; k < grid.size; k++) gains[cell * grid.size + k] = volume * gain[k];
      }
    }),
    { name: 'subcell gains' },
  );
  const takeStage = compute.forEach(
    kernel(uses, (uses, element: number, fraction: number, isLast: number) => {
      const { grid, reach, REACH } = uses;
      let left = 1;
      for (let node = 0; node < grid.nodeCount(); node++) {
        const u = grid.stateAt(uses.start, element, node);
        const step = uses.readRow(uses.steps, element * grid.nodes + node, grid.size);
        for (let k = 0; k < grid.size; k++) step[k] *= fraction;
        left = Math.min(left, uses.shorten(u, step));
        for (let k = 0; k < grid.size; k++) u[k] += step[k];
        grid.setState(uses.state, element, node, u);
      }
      if (isLast)
        reach[element] = Math.max(
          REACH.first,
          Math.min(REACH.most, reach[element] * (left < 1 ? 0.5 : REACH.growth)),
        );
    }),
    { name: 'smoothing stage' },
  );

  let setting = { cfl: 1, ...cautionAt(1) };
  const prepare = matrixKeeper(services, {
    name: 'subcells',
    graph: subcells,
    flux: parts.flux,
    linearise: ({ means, inertia, damping }) =>
      linearise(count, setting.cfl, setting.inertia, setting.damping, means, inertia, damping),
    factorise(matrix) {
      const failure = preconditioner.setup(matrix, {});
      if (failure) throw new NumericalError(`the matrix of the subcells is ${failure.replace('-', ' ')}.`);
    },
  });

  return (cfl, fall) => {
    setting = { cfl, ...cautionAt(fall) };
    prepare(fall);
    uses.start.set(state);
    STAGES.forEach((fraction, stage) => {
      gather(count, parts.rate());
      // Each rank solves for its ghosts too, and keeps what it finds for its own elements (Cai and Sarkis 1999).
      subcells.communicator.exchange(gains);
      preconditioner.apply(gains, steps);
      takeStage(count, fraction, Number(stage === STAGES.length - 1));
      space.communicator.exchange(state);
    });
  };
}
