import type { Pattern } from './pattern.js';

/** Lists by compressed rows: list `i` is `items` from `start[i]` up to `start[i + 1]`. */
export interface Lists {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Collects lists one after another when their total length is not known beforehand. */
export class ListsBuilder {
  readonly start: Int32Array;
  items: Int32Array;
  length = 0;

  constructor(lists: number, expected: number) {
    this.start = new Int32Array(lists + 1);
    this.items = new Int32Array(expected + 16);
  }

  push(item: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = item;
  }

  /** Ends list `i` with what has been pushed so far. */
  close(i: number): void {
    this.start[i + 1] = this.length;
  }

  finish(): Lists {
    // Room that was never written to takes no memory.
    return { start: this.start, items: this.items.subarray(0, this.length) };
  }
}

/** For each item below `count`, the lists that hold it, ascending. */
export function transpose({ start, items }: Lists, count: number): Lists {
  const first = new Int32Array(count + 1);
  for (let k = 0; k < items.length; k++) if (items[k] >= 0 && items[k] < count) first[items[k] + 1]++;
  for (let j = 0; j < count; j++) first[j + 1] += first[j];
  const next = first.slice(0, count);
  const holders = new Int32Array(first[count]);
  for (let i = 0; i + 1 < start.length; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      if (items[k] < 0 || items[k] >= count) continue;
      holders[next[items[k]]++] = i;
    }
  }
  return { start: first, items: holders };
}

/** The nodes that each node is coupled to, in either direction, itself left out. */
export function neighbours({ rows, rowStart, column }: Pattern): Lists {
  const forward = { start: rowStart, items: column };
  const directions = [forward, transpose(forward, rows)];
  const graph = new ListsBuilder(rows, column.length);
  const seenIn = new Int32Array(rows).fill(-1);
  for (let i = 0; i < rows; i++) {
    seenIn[i] = i;
    for (const { start, items } of directions) {
      for (let k = start[i]; k < start[i + 1]; k++) {
        const j = items[k];
        if (seenIn[j] === i) continue;
        seenIn[j] = i;
        graph.push(j);
      }
    }
    graph.close(i);
  }
  return graph.finish();
}

/** 0, 1, 2 and so on. */
export function sequence(count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let k = 0; k < count; k++) numbers[k] = k;
  return numbers;
}

/** The place of each node in an order. */
export function placesIn(order: Int32Array): Int32Array {
  const place = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) place[order[k]] = k;
  return place;
}

/** The reverse Cuthill-McKee order, which sweeps across the mesh as a front. */
export function reverseCuthillMcKee({ start, items }: Lists): Int32Array {
  const count = start.length - 1;
  const order = new Int32Array(count);
  const visitedIn = new Uint8Array(count);
  const degree = (i: number): number => start[i + 1] - start[i];

  function search(root: number, first: number, pass: number): number {
    let end = first;
    order[end++] = root;
    visitedIn[root] = pass;
    for (let head = first; head < end; head++) {
      const siblings = end;
      for (let k = start[order[head]]; k < start[order[head] + 1]; k++) {
        const j = items[k];
        if (visitedIn[j] === pass) continue;
        visitedIn[j] = pass;
        let place = end++;
        for (; place > siblings && degree(order[place - 1]) > degree(j); place--) {
          order[place] = order[place - 1];
        }
        order[place] = j;
      }
    }
    return end;
  }

  for (let seed = 0, done = 0; seed < count; seed++) {
    if (visitedIn[seed]) continue;
    // Each search starts where the last one ended, which leads to a far end of the component.
    const end = search(seed, done, 1);
    search(order[end - 1], done, 2);
    done = search(order[end - 1], done, 3);
  }
  return order.reverse();
}
