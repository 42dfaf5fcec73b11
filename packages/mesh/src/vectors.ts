import type { Vec } from '@kinemesh/compute';

/** Of a square matrix of 1, 2 or 3 rows. */
export function determinant(size: number, m: Vec): number {
  if (size === 1) return m[0];
  if (size === 2) return m[0] * m[3] - m[1] * m[2];
  return (
    m[0] * (m[4] * m[8] - m[5] * m[7]) +
    m[1] * (m[5] * m[6] - m[3] * m[8]) +
    m[2] * (m[3] * m[7] - m[4] * m[6])
  );
}

/** Writes the cofactors of a square matrix: its inverse, transposed, times its determinant. */
export function cofactors(size: number, m: Vec, out: Vec): void {
  if (size === 1) {
    out[0] = 1;
  } else if (size === 2) {
    out[0] = m[3];
    out[1] = -m[2];
    out[2] = -m[1];
    out[3] = m[0];
  } else {
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        const next = 3 * ((i + 1) % 3);
        const last = 3 * ((i + 2) % 3);
        out[3 * i + j] =
          m[next + ((j + 1) % 3)] * m[last + ((j + 2) % 3)] -
          m[next + ((j + 2) % 3)] * m[last + ((j + 1) % 3)];
      }
    }
  }
}

/** A point or direction for set-up code, padded with zeros to three dimensions. */
export type Triple = readonly [number, number, number];

export const ZERO: Triple = [0, 0, 0];

export function pointAt(points: ArrayLike<number>, dimension: number, n: number): Triple {
  const at = n * dimension;
  return [points[at], dimension > 1 ? points[at + 1] : 0, dimension > 2 ? points[at + 2] : 0];
}

export const minus = (a: Triple, b: Triple): Triple => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (a: Triple, s: number): Triple => [a[0] * s, a[1] * s, a[2] * s];
export const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Triple): number => Math.sqrt(dot(a, a));
export const distance = (a: Triple, b: Triple): number => length(minus(a, b));
export const unit = (a: Triple): Triple => {
  const size = length(a);
  return [a[0] / size, a[1] / size, a[2] / size];
};

/** a + factor b */
export function add(a: Triple, b: Triple, factor = 1): Triple {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

/** Of two vectors of three components. Kernels can call it too. */
export function cross(a: ArrayLike<number>, b: ArrayLike<number>): [number, number, number] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function angleBetween(a: Triple, b: Triple): number {
  return Math.atan2(length(cross(a, b)), dot(a, b));
}

/** The smallest box around some of the points, or all of them. */
export function boundingBox(
  points: Float64Array,
  dimension: number,
  lists?: readonly Int32Array[],
): { min: number[]; max: number[] } {
  const min = new Array<number>(dimension).fill(Infinity);
  const max = new Array<number>(dimension).fill(-Infinity);
  const include = (n: number): void => {
    for (let axis = 0; axis < dimension; axis++) {
      min[axis] = Math.min(min[axis], points[n * dimension + axis]);
      max[axis] = Math.max(max[axis], points[n * dimension + axis]);
    }
  };
  if (lists) for (const list of lists) list.forEach(include);
  else for (let n = 0; n * dimension < points.length; n++) include(n);
  return { min, max };
}

export function diagonal({ min, max }: { min: number[]; max: number[] }): number {
  return Math.hypot(...max.map((x, axis) => x - min[axis]));
}
