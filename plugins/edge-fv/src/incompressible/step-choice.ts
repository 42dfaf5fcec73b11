import { dot, kernel, readRow } from '@kinemesh/sdk';
import type { Flow } from './flow.js';

/** Where the flow does not limit them, a run takes at least this many steps. */
const FEWEST_STEPS = 100;
/** The first step, as a part of the limit, and the most that one step may exceed the last. */
const FIRST = 0.1;
const GROWTH = 1.25;

/** The step at `cfl: 1`, for a scheme that is meant to run at some Courant number in its worst volume. */
export function stepChoice({ cells, q, clock, time }: Flow, courant: number): () => number {
  const { dual, dimension, now, geometry } = cells;
  const moving = geometry.moving ? geometry.velocity : undefined;
  const uses = {
    ...dual.nodeEdges,
    ...now.metrics,
    dimension,
    q,
    moving,
    vertexOf: dual.vertexOf,
    dot,
    readRow,
  };
  const emptying = kernel(uses, (uses, node: number) => {
    const { dimension, start, moving, readRow } = uses;
    const u = readRow(uses.q, node, dimension + 1);
    if (moving) for (let d = 0; d < dimension; d++) u[d] -= moving[uses.vertexOf[node] * dimension + d];
    let through = 0;
    for (let slot = start[node]; slot < start[node + 1]; slot++)
      through += Math.abs(uses.dot(dimension, u, readRow(uses.normals, uses.edge[slot], dimension)));
    return (0.5 * through) / uses.volumes[node];
  });
  const fastest = cells.overNodes('max', emptying, { vectorise: false, name: 'courantNumber' });
  return () => {
    const limit = Math.min(courant / fastest(), time.end / FEWEST_STEPS);
    if (clock.steps === 0) return FIRST * limit;
    // The last step was taken at the case's `cfl`, by which this one will be multiplied too.
    return Math.min(limit, (GROWTH * clock.step) / (time.cfl ?? 0.9));
  };
}
