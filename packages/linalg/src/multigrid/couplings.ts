import type { BlockMatrix } from '../matrix.js';

/** Marks the unknowns whose rows hold more than a diagonal entry; the others are prescribed. */
export function coupledUnknowns({ pattern, blockSize: size, values }: BlockMatrix): Uint8Array {
  const { rows, rowStart, diagonal } = pattern;
  const coupled = new Uint8Array(rows * size);
  for (let i = 0; i < rows; i++) {
    for (let r = 0; r < size; r++) {
      let found = 0;
      for (let slot = rowStart[i]; slot < rowStart[i + 1] && !found; slot++) {
        for (let c = 0; c < size; c++) {
          if (values[(slot * size + r) * size + c] !== 0 && (slot !== diagonal[i] || c !== r)) found = 1;
        }
      }
      coupled[i * size + r] = found;
    }
  }
  return coupled;
}

/**
 * A thin multilinear cell couples its far nodes by pairs of large entries of opposite sign, which
 * nearly cancel. So a coupling counts only as far as it exceeds half the row's contrary ones.
 */
function discount(coupling: Float64Array, first: number, end: number): void {
  let strongest = 0;
  let contrary = 0;
  for (let slot = first; slot < end; slot++) {
    strongest = Math.max(strongest, coupling[slot]);
    contrary = Math.max(contrary, -coupling[slot]);
  }
  if (contrary === 0) return;
  for (let slot = first; slot < end; slot++) {
    coupling[slot] = strongest > 0 ? coupling[slot] - Math.min(contrary, strongest) / 2 : -coupling[slot];
  }
}

/**
 * How closely each slot couples its nodes. The blocks of elasticity hide the stretching of cells,
 * so there the inverse square of the distance stands in for them.
 */
export function couplings(
  matrix: BlockMatrix,
  coupled: Uint8Array,
  coordinates?: Float64Array,
): Float64Array {
  const { pattern, blockSize: size, values } = matrix;
  const { rows, rowStart, column, diagonal } = pattern;
  const dimension = (coordinates?.length ?? 0) / rows;
  const area = size * size;
  const active = new Uint8Array(rows);
  for (let k = 0; k < coupled.length; k++) active[Math.floor(k / size)] |= coupled[k];
  const coupling = new Float64Array(column.length);
  for (let i = 0; i < rows; i++) {
    if (!active[i]) continue;
    const sign = values[diagonal[i] * area] < 0 ? -1 : 1;
    for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
      const j = column[slot];
      if (j === i || !active[j]) continue;
      let squares = 0;
      if (coordinates) {
        for (let d = 0; d < dimension; d++) {
          squares += (coordinates[i * dimension + d] - coordinates[j * dimension + d]) ** 2;
        }
        coupling[slot] = 1 / squares;
      } else if (size === 1) {
        coupling[slot] = -sign * values[slot];
      } else {
        for (let e = 0; e < area; e++) squares += values[slot * area + e] ** 2;
        coupling[slot] = Math.sqrt(squares);
      }
    }
    discount(coupling, rowStart[i], rowStart[i + 1]);
  }
  return coupling;
}
