import { NumericalError } from '@kinemesh/compute';
import { ListsBuilder, neighbours, type Lists } from '../graph.js';
import { slotOf, sortRange, type Pattern } from '../pattern.js';
import { eliminationTree, type EliminationTree } from './elimination-tree.js';
import { minimumDegreeOrder } from './minimum-degree.js';

/**
 * The layout of a factor, by single unknowns in the order of elimination. A supernode is a run of
 * columns with the same rows, stored as one dense panel by columns, its own rows first.
 */
export interface Supernodes {
  /** The unknown of the matrix that each column stands for. */
  readonly order: Int32Array;
  readonly firstColumn: Int32Array;
  /** The supernode of each column. */
  readonly owner: Int32Array;
  readonly rowStart: Int32Array;
  readonly row: Int32Array;
  readonly panelStart: Int32Array;
  /** Where the block in each slot of the matrix begins in its panel. */
  readonly destination: Int32Array;
  /** That panel's height; negative for a block of U, which is stored transposed. */
  readonly stride: Int32Array;
  /** The numbers in all panels. */
  readonly entries: number;
  readonly tallest: number;
}

/** Wider panels would leave the cache, and spend too long in their own slower factorisation. */
export const WIDEST = 64;
/** Two factors must fit 32-bit indices. */
const MOST_ENTRIES = 1e9;

/** The first node of each supernode. A few zeros are stored for the sake of wider panels. */
function partition({ parent, below }: EliminationTree, blockSize: number): number[] {
  const firsts = [0];
  let needed = 0;
  for (let j = 0; j < parent.length; j++) {
    const width = j + 1 - firsts[firsts.length - 1];
    const stored = (width * (width + 1)) / 2 + width * below[j];
    needed += below[j] + 1;
    const allowed = width * blockSize <= 4 ? 0.3 : 0.08;
    const joins = parent[j - 1] === j && width * blockSize <= WIDEST && stored - needed <= allowed * stored;
    if (j === 0 || joins) continue;
    firsts.push(j);
    needed = below[j] + 1;
  }
  if (parent.length > 0) firsts.push(parent.length);
  return firsts;
}

/** A supernode's rows are its own, its neighbours' in the matrix and those its children hand up. */
function supernodeRows(graph: Lists, tree: EliminationTree, firsts: number[], owner: Int32Array): Lists {
  const { order, place, parent } = tree;
  const count = firsts.length - 1;
  const rows = new ListsBuilder(count, graph.items.length);
  const seenIn = new Int32Array(order.length).fill(-1);
  const lastChild = new Int32Array(count).fill(-1);
  const sibling = new Int32Array(count);
  const add = (i: number, s: number): void => {
    if (i < firsts[s] || seenIn[i] === s) return;
    seenIn[i] = s;
    rows.push(i);
  };
  for (let s = 0; s < count; s++) {
    for (let j = firsts[s]; j < firsts[s + 1]; j++) {
      add(j, s);
      for (let k = graph.start[order[j]]; k < graph.start[order[j] + 1]; k++) add(place[graph.items[k]], s);
    }
    for (let child = lastChild[s]; child >= 0; child = sibling[child]) {
      for (let k = rows.start[child]; k < rows.start[child + 1]; k++) add(rows.items[k], s);
    }
    sortRange(rows.items, rows.start[s], rows.length);
    rows.close(s);
    const above = parent[firsts[s + 1] - 1];
    if (above < 0) continue;
    sibling[s] = lastChild[owner[above]];
    lastChild[owner[above]] = s;
  }
  return rows.finish();
}

function unknownsOf(nodes: Int32Array, blockSize: number): Int32Array {
  const unknowns = new Int32Array(nodes.length * blockSize);
  for (let k = 0; k < nodes.length; k++) {
    for (let c = 0; c < blockSize; c++) unknowns[k * blockSize + c] = nodes[k] * blockSize + c;
  }
  return unknowns;
}

/** The symbolic factorisation, done on the graph of the nodes. */
export function analyse(pattern: Pattern, blockSize: number): Supernodes {
  const graph = neighbours(pattern);
  const tree = eliminationTree(graph, minimumDegreeOrder(graph));
  const firsts = partition(tree, blockSize);
  const count = firsts.length - 1;
  const owner = new Int32Array(pattern.rows);
  for (let s = 0; s < count; s++) owner.fill(s, firsts[s], firsts[s + 1]);
  const { start, items } = supernodeRows(graph, tree, firsts, owner);

  const panelStart = new Int32Array(count);
  let entries = 0;
  let tallest = 0;
  for (let s = 0; s < count; s++) {
    const height = (start[s + 1] - start[s]) * blockSize;
    panelStart[s] = entries;
    entries += height * (firsts[s + 1] - firsts[s]) * blockSize;
    tallest = Math.max(tallest, height);
  }
  if (entries > MOST_ENTRIES) {
    throw new NumericalError(
      `The direct solver would need ${Math.round(entries / 1.25e8)} GB for each factor of ` +
        `${pattern.rows * blockSize} unknowns. Use cg or gmres with the amg or ilu preconditioner.`,
    );
  }

  const destination = new Int32Array(pattern.column.length);
  const stride = new Int32Array(pattern.column.length);
  for (let node = 0; node < pattern.rows; node++) {
    for (let slot = pattern.rowStart[node]; slot < pattern.rowStart[node + 1]; slot++) {
      const i = tree.place[node];
      const j = tree.place[pattern.column[slot]];
      const inUpper = owner[i] < owner[j];
      const s = owner[inUpper ? i : j];
      const height = (start[s + 1] - start[s]) * blockSize;
      const down = slotOf(start, items, s, inUpper ? j : i) - start[s];
      const across = (inUpper ? i : j) - firsts[s];
      destination[slot] = panelStart[s] + (across * height + down) * blockSize;
      stride[slot] = inUpper ? -height : height;
    }
  }

  const firstColumn = Int32Array.from(firsts, (node) => node * blockSize);
  const columnOwner = new Int32Array(pattern.rows * blockSize);
  for (let s = 0; s < count; s++) columnOwner.fill(s, firstColumn[s], firstColumn[s + 1]);
  return {
    order: unknownsOf(tree.order, blockSize),
    firstColumn,
    owner: columnOwner,
    rowStart: start.map((k) => k * blockSize),
    row: unknownsOf(items, blockSize),
    panelStart,
    destination,
    stride,
    entries,
    tallest,
  };
}
