import { kernel } from '@kinemesh/sdk';
import type { BlockMatrix, ConservationLaw, State, TwoPointFlux, Vec } from '@kinemesh/sdk';
import type { SchemeServices } from '../services.js';
import type { CellGraph } from './cell-graph.js';
import type { Linearisation } from './facet-slopes.js';
import { firstOrderJacobian } from './first-order-jacobian.js';

/** The most that one update may change the density or pressure by. */
const MOST_CHANGE = 0.2;
/** The cycles that a matrix serves for: few while shocks still move, and more as the residual falls. */
const lifetime = (fall: number): number => Math.min(20, Math.max(2, 0.03 / fall));

/** Returns what gives a residual over the largest so far. */
export function fallTracker(state: State): (residual: number) => number {
  const seen = state.numbers('residual', { largest: 0 });
  return (residual) => {
    seen.largest = Math.max(seen.largest, residual);
    return residual === 0 ? 0 : residual / seen.largest;
  };
}

/** A kernel function: shortens a step from a state until it is gentle, and returns the fraction that is left. */
export function gentleStep({ size, constraints }: ConservationLaw): (state: Vec, step: Vec) => number {
  const uses = { size, margins: constraints.map(({ value }) => value), MOST_CHANGE };
  return kernel(uses, ({ size, margins, MOST_CHANGE }, state: Vec, step: Vec) => {
    let left = 1;
    for (const margin of margins) {
      const moved = new Float64Array(size);
      for (let k = 0; k < size; k++) moved[k] = state[k] + step[k];
      const factor = Math.min(1, MOST_CHANGE / Math.abs(margin(moved) / margin(state) - 1));
      for (let k = 0; k < size; k++) step[k] *= factor;
      left *= factor;
    }
    return left;
  });
}

export interface Level {
  readonly name: string;
  readonly graph: CellGraph;
  readonly flux: TwoPointFlux;
  /** Fills in what a new matrix is to be made from. */
  linearise(out: Linearisation): void;
  factorise(matrix: BlockMatrix): void;
}

/** Returns what each cycle calls to have the level's matrix factorised and recent enough. */
export function matrixKeeper(
  { compute, law, state, geometry }: SchemeServices,
  level: Level,
): (fall: number) => void {
  const { name, graph, flux } = level;
  const { communicator } = graph;
  // These outlive a step, so that a resumed run has the same matrix.
  const kept = (part: string, width: number): Float64Array =>
    state.array(`${name}-${part}`, new Float64Array(graph.volumes.length * width), communicator);
  const from = { means: kept('means', law.size), inertia: kept('inertia', 1), damping: kept('damping', 1) };
  const progress = state.numbers(name, { age: Number.MAX_SAFE_INTEGER });
  const assemble = firstOrderJacobian({ compute, law, graph, flux, ...from });
  let factorised = false;
  state.onRestore(() => (factorised = false));
  graph.measure();

  return (fall) => {
    const due = progress.age >= lifetime(fall) || geometry.moving;
    progress.age = due ? 1 : progress.age + 1;
    if (factorised && !due) return;
    if (geometry.moving) graph.measure();
    if (due) {
      level.linearise(from);
      // A ghost has its owner's state, but lacks the neighbours that set its step.
      communicator.exchange(from.inertia);
      communicator.exchange(from.damping);
    }
    level.factorise(assemble());
    factorised = true;
  };
}
