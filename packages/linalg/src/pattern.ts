/** Where a sparse matrix has entries, by compressed rows. An entry's position is its *slot*. */
export interface Pattern {
  /** It is square, with a row and a column for each node, ghosts included. */
  readonly rows: number;
  /** Row `i` has the slots from `rowStart[i]` up to `rowStart[i + 1]`. */
  readonly rowStart: Int32Array;
  /** The column of each slot, ascending within a row. */
  readonly column: Int32Array;
  /** The slot of each row's diagonal entry, which is always there. */
  readonly diagonal: Int32Array;
  /**
   * The slots of each cell's own matrix: entry (a, b) of cell c, of n nodes, goes to the slot at
   * `(c * n + a) * n + b`. An edge has ii, ij, ji and jj.
   */
  cellSlots(this: Pattern, cells: Connectivity): Int32Array;
}

/** Cells with the same number of nodes, listed cell after cell. An edge is a cell of two nodes. */
export interface Connectivity {
  readonly nodes: Int32Array;
  readonly nodesPerCell: number;
}

/** Couples every two nodes that share a cell, or the two ends of each edge in a list that holds them side by side. */
export function sparsePattern(rows: number, joins: readonly Connectivity[] | Int32Array): Pattern {
  const cells = joins instanceof Int32Array ? [{ nodes: joins, nodesPerCell: 2 }] : joins;
  // Each row's neighbours are listed with repeats, then thinned in place.
  const listStart = new Float64Array(rows + 1);
  for (const { nodes, nodesPerCell } of cells) {
    for (let k = 0; k < nodes.length; k++) {
      const node = nodes[k];
      if (node < 0 || node >= rows) throw new RangeError(`Node ${node} is not below ${rows}`);
      listStart[node + 1] += nodesPerCell - 1;
    }
  }
  for (let i = 0; i < rows; i++) listStart[i + 1] += listStart[i] + 1;
  const list = new Int32Array(listStart[rows]);
  const end = listStart.slice(0, rows);
  for (let i = 0; i < rows; i++) list[end[i]++] = i;
  for (const { nodes, nodesPerCell } of cells) {
    for (let first = 0; first < nodes.length; first += nodesPerCell) {
      for (let a = first; a < first + nodesPerCell; a++) {
        const row = nodes[a];
        let next = end[row];
        for (let b = first; b < first + nodesPerCell; b++) if (b !== a) list[next++] = nodes[b];
        end[row] = next;
      }
    }
  }

  const rowStart = new Int32Array(rows + 1);
  const seenIn = new Int32Array(rows).fill(-1);
  let slots = 0;
  for (let i = 0; i < rows; i++) {
    for (let k = listStart[i]; k < end[i]; k++) {
      const j = list[k];
      if (seenIn[j] === i) continue;
      seenIn[j] = i;
      list[slots++] = j;
    }
    rowStart[i + 1] = slots;
    sortRange(list, rowStart[i], slots);
  }
  return patternFromRows(rowStart, list.slice(0, slots));
}

/** Completes sorted compressed rows that include their diagonals. */
export function patternFromRows(rowStart: Int32Array, column: Int32Array): Pattern {
  const rows = rowStart.length - 1;
  const pattern = { rows, rowStart, column, diagonal: new Int32Array(rows), cellSlots };
  for (let i = 0; i < rows; i++) {
    pattern.diagonal[i] = slotOf(rowStart, column, i, i);
    if (pattern.diagonal[i] < 0) throw new RangeError(`Row ${i} has no diagonal entry`);
  }
  return pattern;
}

/** The slot of entry (i, j), or -1 where there is none. Kernels can call it too. */
export function slotOf(rowStart: Int32Array, column: Int32Array, i: number, j: number): number {
  let low = rowStart[i];
  let high = rowStart[i + 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (column[middle] < j) low = middle + 1;
    else high = middle;
  }
  return low < rowStart[i + 1] && column[low] === j ? low : -1;
}

function cellSlots(this: Pattern, { nodes, nodesPerCell }: Connectivity): Int32Array {
  const { rowStart, column } = this;
  const slots = new Int32Array(nodes.length * nodesPerCell);
  for (let a = 0; a < nodes.length; a++) {
    const first = a - (a % nodesPerCell);
    for (let b = 0; b < nodesPerCell; b++) {
      slots[a * nodesPerCell + b] = slotOf(rowStart, column, nodes[a], nodes[first + b]);
    }
  }
  return slots;
}

/** Sorts part of a list. Most rows are short, where insertion beats making a view of them. */
export function sortRange(list: Int32Array, start: number, end: number): void {
  if (end - start > 48) {
    list.subarray(start, end).sort();
    return;
  }
  for (let k = start + 1; k < end; k++) {
    const value = list[k];
    let place = k;
    for (; place > start && list[place - 1] > value; place--) list[place] = list[place - 1];
    list[place] = value;
  }
}
