import { ListsBuilder, neighbours, placesIn, reverseCuthillMcKee } from '../graph.js';
import { sortRange, type Pattern } from '../pattern.js';

/**
 * The slots of incomplete factors, in the order in which a solve reads them: the rows of L
 * downwards, then those of U upwards. Of n rows, row i of L is list i, and of U list 2n - 1 - i.
 */
export interface IluStructure {
  /** The node that each row stands for. */
  readonly order: Int32Array;
  readonly start: Int32Array;
  readonly column: Int32Array;
  /** For each slot of the matrix, its column in the new order. */
  readonly reordered: Int32Array;
}

/** Keeps the entries whose level of fill is at most `fill` (Saad 2003, section 10.3.3). */
export function iluStructure(pattern: Pattern, fill: number): IluStructure {
  const { rows, rowStart, column } = pattern;
  const order = reverseCuthillMcKee(neighbours(pattern));
  const place = placesIn(order);
  const reordered = column.map((j) => place[j]);

  const lower = new ListsBuilder(rows, column.length);
  const upper = new ListsBuilder(rows, column.length);
  const upperLevels = new ListsBuilder(rows, column.length);
  const row = new Int32Array(rows);
  const level = new Int32Array(rows).fill(-1);
  for (let i = 0; i < rows; i++) {
    let length = 0;
    for (let slot = rowStart[order[i]]; slot < rowStart[order[i] + 1]; slot++) {
      row[length++] = reordered[slot];
      level[reordered[slot]] = 0;
    }
    sortRange(row, 0, length);
    for (let at = 0; row[at] < i; at++) {
      const k = row[at];
      if (level[k] >= fill) continue;
      for (let slot = upper.start[k]; slot < upper.start[k + 1]; slot++) {
        const j = upper.items[slot];
        const through = level[k] + upperLevels.items[slot] + 1;
        if (level[j] >= 0) level[j] = Math.min(level[j], through);
        else if (through <= fill) {
          level[j] = through;
          let gap = length++;
          for (; row[gap - 1] > j; gap--) row[gap] = row[gap - 1];
          row[gap] = j;
        }
      }
    }
    for (let at = 0; at < length; at++) {
      const j = row[at];
      if (j < i) lower.push(j);
      if (j > i) {
        upper.push(j);
        upperLevels.push(level[j]);
      }
      level[j] = -1;
    }
    lower.close(i);
    upper.close(i);
  }

  const start = new Int32Array(2 * rows + 1);
  const columns = new Int32Array(lower.length + upper.length);
  start.set(lower.start);
  columns.set(lower.items.subarray(0, lower.length));
  // Reversed as a whole, each row of U ends with the unknown that was found last.
  columns.set(upper.items.subarray(0, upper.length).reverse(), lower.length);
  for (let i = 0; i < rows; i++) start[2 * rows - i] = columns.length - upper.start[i];
  return { order, start, column: columns, reordered };
}
