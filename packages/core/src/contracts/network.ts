import type { Mesh } from '@kinemesh/mesh';

/** The processes that were started together to share one run. Sums and exchanges are all built on `swap`. */
export interface Network {
  readonly rank: number;
  readonly size: number;
  /**
   * Sends a message to each of some ranks and receives one from each, whose length is known. Each of them does the
   * same with this rank. False if one of them answered from `recover` instead.
   */
  swap(
    peers: readonly number[],
    outgoing: readonly ArrayBufferView[],
    incoming: readonly ArrayBufferView[],
  ): boolean;
  /** Leaves the common sequence of swaps, and turns away all who ask for one until every rank has left it too. */
  recover(): void;
  /** A rank for each cell, such that each has about as many, and few neighbours of another. */
  partition(mesh: Mesh): { readonly owners: Int32Array; readonly method: string };
  close(): void;
}
