/** The items of a field (nodes, edges, cells) that one rank of several holds. */
export interface Part {
  /** For each item, its number in a run on one rank; -1 for padding. */
  readonly numbers: Int32Array;
  /** The items of a run on one rank. */
  readonly total: number;
  /** 1 for the outermost ghosts, which lack neighbours here. */
  readonly rim: Uint8Array;
}

/**
 * Joins the ranks that share a field. Each item is owned by one rank, and those near hold copies of it, *ghosts*.
 * Every rank must make the same calls in the same order, and all get the same answers.
 */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Absent where this rank holds the whole field. */
  readonly part?: Part;
  sum(value: number): number;
  min(value: number): number;
  max(value: number): number;
  /** Replaces each of `values` by its sum, minimum or maximum over the ranks. */
  combine(operation: 'sum' | 'min' | 'max', values: Float64Array): void;
  /** Each rank's value, which may be any plain data, in the order of the ranks. */
  gather<Value>(value: Value): Value[];
  /** For a field of this many entries, an item's side by side: 1 where they are owned. Nothing if all are. */
  owned(entries: number): Uint8Array | undefined;
  /** Fills the ghosts of a field that holds each item's entries side by side. */
  exchange(field: Float64Array): void;
}

/** The communicator of a field that one process holds whole. */
export const singleRank: Communicator = {
  rank: 0,
  size: 1,
  sum: (value) => value,
  min: (value) => value,
  max: (value) => value,
  combine() {},
  gather: (value) => [value],
  owned: () => undefined,
  exchange() {},
};
