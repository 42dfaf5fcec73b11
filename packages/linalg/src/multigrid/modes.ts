import type { Lists } from '../graph.js';
import type { BlockMatrix } from '../matrix.js';
import type { MatrixHints } from '../solver.js';

/** The smooth vectors that every coarser level must be able to represent. */
export interface Modes {
  readonly count: number;
  /** Mode m of unknown k is at `k * count + m`. */
  readonly values: Float64Array;
  /** Where the nodes are, if the modes are rigid motions. */
  readonly coordinates?: Float64Array;
}

/** Those given; else the rigid motions; else a constant for each component. They are zero where not `coupled`. */
export function finestModes(matrix: BlockMatrix, hints: MatrixHints, coupled: Uint8Array): Modes {
  const modes = smoothModes(matrix, hints);
  const { count, values } = modes;
  for (let k = 0; k < coupled.length; k++) if (!coupled[k]) values.fill(0, k * count, (k + 1) * count);
  return modes;
}

function smoothModes({ pattern, blockSize: size }: BlockMatrix, hints: MatrixHints): Modes {
  const { nearNullSpace, coordinates } = hints;
  const unknowns = pattern.rows * size;
  if (nearNullSpace?.length) {
    const count = nearNullSpace.length;
    const values = new Float64Array(unknowns * count);
    nearNullSpace.forEach((mode, m) => {
      for (let k = 0; k < unknowns; k++) values[k * count + m] = mode[k];
    });
    return { count, values };
  }
  const rigid = size > 1 && coordinates?.length === pattern.rows * size;
  const count = rigid ? (size * (size + 1)) / 2 : size;
  const values = new Float64Array(unknowns * count);
  for (let k = 0; k < unknowns; k++) values[k * count + (k % size)] = 1;
  if (!rigid) return { count, values };
  for (let a = 0, m = size; a < size; a++) {
    for (let b = a + 1; b < size; b++, m++) {
      for (let k = 0; k < unknowns; k += size) {
        values[(k + a) * count + m] = coordinates[b] - coordinates[k + b];
        values[(k + b) * count + m] = coordinates[k + a] - coordinates[a];
      }
    }
  }
  return { count, values, coordinates };
}

/** A mode that loses all but this share to the earlier ones depends on them. */
const DEPENDENT = 1e-9;

/** Gram-Schmidt on `count` columns of `length`; R goes to `r` at `corner`, by rows. */
function triangularise(
  q: Float64Array,
  length: number,
  count: number,
  r: Float64Array,
  corner: number,
): void {
  for (let m = 0; m < count; m++) {
    const column = m * length;
    let lost = 0;
    for (let p = 0; p < m; p++) {
      let product = 0;
      for (let k = 0; k < length; k++) product += q[p * length + k] * q[column + k];
      for (let k = 0; k < length; k++) q[column + k] -= product * q[p * length + k];
      r[corner + p * count + m] = product;
      lost += product * product;
    }
    let left = 0;
    for (let k = 0; k < length; k++) left += q[column + k] * q[column + k];
    const norm = left > DEPENDENT * DEPENDENT * lost ? Math.sqrt(left) : 0;
    r[corner + m * count + m] = norm;
    const scale = norm && 1 / norm;
    for (let k = 0; k < length; k++) q[column + k] *= scale;
  }
}

/** Inverts an upper triangle, leaving out the rows and columns whose diagonal is zero. */
function invertTriangle(r: Float64Array, corner: number, count: number, inverse: Float64Array): void {
  for (let c = 0; c < count; c++) {
    for (let i = c; i >= 0; i--) {
      let sum = i === c ? 1 : 0;
      for (let k = i + 1; k <= c; k++) sum -= r[corner + i * count + k] * inverse[corner + k * count + c];
      const pivot = r[corner + i * count + i];
      inverse[corner + i * count + c] = pivot && sum / pivot;
    }
  }
}

function centres(coordinates: Float64Array, dimension: number, { start, items }: Lists): Float64Array {
  const centre = new Float64Array((start.length - 1) * dimension);
  for (let a = 0; a + 1 < start.length; a++) {
    for (let k = start[a]; k < start[a + 1]; k++) {
      for (let d = 0; d < dimension; d++) {
        centre[a * dimension + d] += coordinates[items[k] * dimension + d] / (start[a + 1] - start[a]);
      }
    }
  }
  return centre;
}

/**
 * Factorises the modes on each aggregate as B = Q R. The R are the coarse level's modes, and
 * B R⁻¹ is an orthonormal basis for the aggregate.
 */
export function coarsenModes(
  { count, values, coordinates }: Modes,
  { pattern, blockSize }: BlockMatrix,
  members: Lists,
): { coarse: Modes; inverses: Float64Array } {
  const { start, items } = members;
  const r = new Float64Array((start.length - 1) * count * count);
  const inverses = new Float64Array(r.length);
  let q = new Float64Array(0);
  for (let a = 0; a + 1 < start.length; a++) {
    const length = (start[a + 1] - start[a]) * blockSize;
    if (q.length < length * count) q = new Float64Array(length * count);
    for (let k = start[a], at = 0; k < start[a + 1]; k++) {
      for (let c = 0; c < blockSize; c++, at++) {
        for (let m = 0; m < count; m++) q[m * length + at] = values[(items[k] * blockSize + c) * count + m];
      }
    }
    triangularise(q, length, count, r, a * count * count);
    invertTriangle(r, a * count * count, count, inverses);
  }
  const centre = coordinates && centres(coordinates, coordinates.length / pattern.rows, members);
  return { coarse: { count, values: r, coordinates: centre }, inverses };
}
