import type { Communicator, Pattern } from '@kinemesh/linalg';
import type { Mesh } from '@kinemesh/mesh';

/** Where a field keeps the entries of its items, if not side by side. */
export interface Arrangement {
  readonly entriesPerItem: number;
  slot(item: number, entry: number): number;
  /** Of a field of so many items, with any padding. */
  length(items: number): number;
}

/**
 * How a domain is divided among ranks. A rank's mesh holds its own cells and some layers of ghosts around them, in
 * the order of the whole mesh. On one rank it is the whole mesh, and every communicator does nothing.
 */
export interface Partition {
  /** For fields on the mesh's nodes, and on its cells. */
  readonly nodes: Communicator;
  readonly cells: Communicator;
  /**
   * For a field on other items. `itemsOf` numbers them on any mesh: for each block, the items of cell after cell.
   * It can be asked only during set-up, as it needs the whole mesh.
   */
  share(itemsOf: (mesh: Mesh) => readonly Int32Array[]): Communicator;
  /** For a field on the items of another communicator, with each slot as an item of its own. */
  arrange(items: Communicator, arrangement: Arrangement): Communicator;
  /** For the values of a matrix whose rows are the items of another communicator. All ranks must ask. */
  slots(rows: Communicator, pattern: Pattern): Communicator;
  /** For some fields laid end to end in one array, each with so many entries side by side for an item. */
  join(fields: readonly { readonly items: Communicator; readonly width: number }[]): Communicator;
}
