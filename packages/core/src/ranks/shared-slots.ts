import type { Pattern } from '@kinemesh/linalg';
import type { Ranks } from './ranks.js';
import { SharedItems } from './shared-items.js';

/** Numbers a pattern's slots as one rank alone would. Those of a row that is not complete here are padding. */
export function sharedSlots(ranks: Ranks, nodes: SharedItems, { rowStart, column }: Pattern): SharedItems {
  const { numbers: nodeNumbers, total } = nodes.part;
  const lengthOf = (row: number): number => rowStart[row + 1] - rowStart[row];
  const wholeStart = new Float64Array(total + 1);
  nodeNumbers.forEach((number, row) => {
    if (nodes.owners[row] === ranks.rank) wholeStart[number + 1] = lengthOf(row);
  });
  ranks.combine('max', wholeStart);
  for (let number = 0; number < total; number++) wholeStart[number + 1] += wholeStart[number];

  const [numbers, owners] = [0, 1].map(() => new Int32Array(column.length).fill(-1));
  const rim = new Uint8Array(column.length);
  nodeNumbers.forEach((number, row) => {
    if (nodes.part.rim[row] || lengthOf(row) !== wholeStart[number + 1] - wholeStart[number]) return;
    // Across a periodic seam, a part's nodes are not in the whole's order.
    Array.from({ length: lengthOf(row) }, (_, k) => rowStart[row] + k)
      .sort((a, b) => nodeNumbers[column[a]] - nodeNumbers[column[b]])
      .forEach((slot, k) => {
        numbers[slot] = wholeStart[number] + k;
        owners[slot] = nodes.owners[row];
      });
  });
  return new SharedItems(ranks, { numbers, rim, total: wholeStart[total] }, owners);
}
