import type { BlockMatrix } from '../matrix.js';
import { couplings } from './couplings.js';

/** Nodes grouped into the nodes of the next coarser level. */
export interface Aggregates {
  readonly count: number;
  /** Each node's aggregate; -1 for one that is coupled to no other. */
  readonly of: Int32Array;
  /** Marks the slots along which smooth errors vary slowly. */
  readonly strong: Uint8Array;
}

/** A coupling is strong if it is this share of its row's strongest. */
const STRONG_BY_VALUE = 0.3;
/** On the finest level, where most of the work is, mildly stretched cells are coarsened every way. */
const STRONG_BY_DISTANCE = { finest: 0.12, coarser: 0.25 };

/** Greedy aggregation (Vaněk, Mandel and Brezina 1996). */
export function aggregate(
  matrix: BlockMatrix,
  coupled: Uint8Array,
  coordinates: Float64Array | undefined,
  finest: boolean,
): Aggregates {
  const { rows, rowStart, column } = matrix.pattern;
  const coupling = couplings(matrix, coupled, coordinates);
  const share = coordinates ? STRONG_BY_DISTANCE[finest ? 'finest' : 'coarser'] : STRONG_BY_VALUE;
  const strongest = new Float64Array(rows);
  const strong = new Uint8Array(column.length);
  for (let i = 0; i < rows; i++) {
    for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++)
      strongest[i] = Math.max(strongest[i], coupling[slot]);
    for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
      if (coupling[slot] > 0 && coupling[slot] >= share * strongest[i]) strong[slot] = 1;
    }
  }
  // A soft node follows a stiff one, but must not carry it off from its own kind.
  const mutual = (i: number, slot: number): boolean =>
    strong[slot] === 1 && coupling[slot] >= share * Math.sqrt(strongest[i] * strongest[column[slot]]);

  // A node whose mutually strong neighbours are all free founds an aggregate with them.
  const founded = new Int32Array(rows).fill(-1);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    let free = founded[i] < 0;
    for (let slot = rowStart[i]; free && slot < rowStart[i + 1]; slot++) {
      free = founded[column[slot]] < 0 || !mutual(i, slot);
    }
    for (let slot = rowStart[i]; free && slot < rowStart[i + 1]; slot++) {
      if (mutual(i, slot)) founded[i] = founded[column[slot]] = count;
    }
    if (founded[i] === count) count++;
  }

  // The others join the aggregate that they are most strongly coupled to.
  const closest = (i: number, among: Int32Array): number => {
    let best = -1;
    for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
      if (strong[slot] && among[column[slot]] >= 0 && (best < 0 || coupling[slot] > coupling[best]))
        best = slot;
    }
    return best < 0 ? -1 : among[column[best]];
  };
  const of = founded.slice();
  for (let i = 0; i < rows; i++) if (of[i] < 0) of[i] = closest(i, founded);
  for (let i = 0; i < rows; i++) {
    if (of[i] >= 0 || !(strongest[i] > 0)) continue;
    const joined = closest(i, of);
    of[i] = joined < 0 ? count++ : joined;
  }
  return { count, of, strong };
}
