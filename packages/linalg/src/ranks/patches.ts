import type { BlockMatrix } from '../matrix.js';
import { couplings } from '../multigrid/couplings.js';
import { slotOf, sparsePattern, type Pattern } from '../pattern.js';

/** Nodes, and how closely each slot couples two of them. */
interface Graph {
  readonly pattern: Pattern;
  readonly strength: Float64Array;
}

export interface Grouping {
  readonly count: number;
  /** Each node's group, or -1. */
  readonly of: Int32Array;
}

/** Pairs each node with its closest free neighbour. One that finds none free joins the closest pair. */
function pairUp({ pattern, strength }: Graph, takesPart: (node: number) => boolean): Grouping {
  const { rows, rowStart, column } = pattern;
  const of = new Int32Array(rows).fill(-1);
  const closest = (i: number, free: boolean): number => {
    let [best, greatest] = [-1, 0];
    for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
      const j = column[slot];
      if (j !== i && strength[slot] > greatest && of[j] < 0 === free) [best, greatest] = [j, strength[slot]];
    }
    return best;
  };
  let count = 0;
  for (let i = 0; i < rows; i++) {
    if (of[i] >= 0 || !takesPart(i)) continue;
    const partner = closest(i, true);
    if (partner >= 0) of[i] = of[partner] = count++;
    else of[i] = of[closest(i, false)] ?? count++;
  }
  return { count, of };
}

/** Calls `visit` for each slot whose row and column both have a group. */
export function forEachLink(
  { rows, rowStart, column }: Pattern,
  of: Int32Array,
  visit: (slot: number, from: number, to: number, row: number) => void,
): void {
  for (let i = 0; i < rows; i++) {
    for (let slot = rowStart[i]; slot < rowStart[i + 1] && of[i] >= 0; slot++)
      if (of[column[slot]] >= 0) visit(slot, of[i], of[column[slot]], i);
  }
}

function contracted({ pattern: fine, strength }: Graph, { count, of }: Grouping): Graph {
  const ends: number[] = [];
  forEachLink(fine, of, (_, from, to) => from < to && ends.push(from, to));
  const pattern = sparsePattern(count, Int32Array.from(ends));
  const sums = new Float64Array(pattern.column.length);
  forEachLink(fine, of, (slot, from, to) => {
    sums[slotOf(pattern.rowStart, pattern.column, from, to)] += Math.max(strength[slot], 0);
  });
  return { pattern, strength: sums };
}

/** Groups the nodes that have `active` unknowns into at most `most` compact patches, if they hang together enough. */
export function patchesOf(
  matrix: BlockMatrix,
  active: Uint8Array,
  most: number,
  coordinates?: Float64Array,
): Grouping {
  const { pattern, blockSize: size } = matrix;
  let graph: Graph = { pattern, strength: couplings(matrix, active, coordinates) };
  let last = pairUp(graph, (node) => active.subarray(node * size, (node + 1) * size).includes(1));
  let { of } = last;
  while (last.count > most && last.count < graph.pattern.rows) {
    graph = contracted(graph, last);
    const next = pairUp(graph, () => true);
    of = of.map((group) => next.of[group] ?? -1);
    last = next;
  }
  return { count: last.count, of };
}
