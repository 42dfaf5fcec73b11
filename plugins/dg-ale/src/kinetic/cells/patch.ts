import { kernel, readRow, type Vec } from '@kinemesh/sdk';

/** Where a cell's or a face's nodes are during a step. Positions are measured from its first node at the start. */
export interface Sweep {
  readonly origin: Vec;
  readonly start: Vec;
  /** The nodes go straight, and this far in the step. */
  readonly travel: Vec;
}

/** The mesh at the two ends of a step. They are the same array unless it moves. */
export interface Ends {
  readonly start: Float64Array;
  readonly end: Float64Array;
}

/** Cells or faces of one shape. These are kernel functions of an item's number. */
export interface Patch {
  readonly count: number;
  /** A vector of the mesh's nodes, at the item's own. */
  gather(values: Float64Array, item: number): Vec;
  sweepOf(item: number): Sweep;
  /** The positions after a fraction of the step. */
  during(sweep: Sweep, fraction: number): Vec;
}

export function patchOf(dimension: number, nodes: Int32Array, perItem: number, ends: Ends): Patch {
  const gather = kernel(
    { dimension, nodes, perItem },
    ({ dimension, nodes, perItem }, values: Float64Array, item: number) => {
      const own = new Float64Array(perItem * dimension);
      for (let k = 0; k < perItem; k++) {
        for (let d = 0; d < dimension; d++)
          own[k * dimension + d] = values[nodes[item * perItem + k] * dimension + d];
      }
      return own;
    },
  );
  const uses = { dimension, ...ends, moving: ends.start !== ends.end, gather, readRow };
  return {
    count: nodes.length / perItem,
    gather,
    sweepOf: kernel(uses, (uses, item: number) => {
      const start = uses.gather(uses.start, item);
      const origin = uses.readRow(start, 0, uses.dimension);
      const travel = uses.moving ? uses.gather(uses.end, item) : new Float64Array(start.length);
      for (let k = 0; k < start.length; k++) {
        if (uses.moving) travel[k] -= start[k];
        start[k] -= origin[k % uses.dimension];
      }
      return { origin, start, travel };
    }),
    during: kernel(uses, ({ moving }, { start, travel }: Sweep, fraction: number) => {
      if (!moving) return start;
      const positions = new Float64Array(start.length);
      for (let k = 0; k < start.length; k++) positions[k] = start[k] + fraction * travel[k];
      return positions;
    }),
  };
}

/** Instants that stand for a step, each with the mean and mean square of the fraction of it that has passed. */
export interface Instants {
  count(): number;
  readonly fractions: ArrayLike<number>;
  readonly squares: ArrayLike<number>;
  readonly weight: number;
}

/**
 * Two Gauss points are exact for the volume that a face sweeps, which the paper's mean of the two ends is only for
 * plane motion. Where nothing else varies, the integral of the flux's polynomial is taken in one piece.
 */
export function instantsOf(varying: boolean): Instants {
  const fractions = Float64Array.from(varying ? [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)] : [0.5]);
  return {
    count: varying ? kernel({ fractions }, ({ fractions }) => fractions.length) : () => 1,
    fractions,
    squares: varying ? fractions.map((fraction) => fraction * fraction) : Float64Array.of(1 / 3),
    weight: 1 / fractions.length,
  };
}

/** In a steady case no time passes, so that the solution does not depend on the step. */
export const START: Instants = { count: () => 1, fractions: [0], squares: [0], weight: 1 };

/** A kernel function: x, y, z and t at an offset from an origin. */
export function placeFrom(origin: Vec, offset: Vec, time: number): Vec {
  const at = [0, 0, 0, time];
  for (let d = 0; d < origin.length; d++) at[d] = origin[d] + offset[d];
  return at;
}

/** A kernel function. */
export function difference(a: Vec, b: Vec): Vec {
  const out = new Float64Array(a.length);
  for (let k = 0; k < a.length; k++) out[k] = a[k] - b[k];
  return out;
}
