import { singleRank, type Communicator, type Pattern } from '@kinemesh/linalg';
import type { Mesh, Submesh } from '@kinemesh/mesh';
import type { Arrangement, Partition } from '../contracts/partition.js';
import type { Ranks } from './ranks.js';
import { SharedItems } from './shared-items.js';
import { sharedSlots } from './shared-slots.js';

export const undivided: Partition = {
  nodes: singleRank,
  cells: singleRank,
  share: () => singleRank,
  arrange: () => singleRank,
  slots: () => singleRank,
  join: () => singleRank,
};

/** What is known only during set-up. */
export interface WholeMesh {
  readonly mesh: Mesh;
  /** The rank of each cell. */
  readonly owners: Int32Array;
  /** Whether a cell is in this rank's outermost layer, or beyond. */
  isOutermost(cell: number): boolean;
}

const countOf = (tables: readonly Int32Array[]): number =>
  tables.reduce((count, table) => table.reduce((most, item) => Math.max(most, item + 1), count), 0);

const cellNumbers = ({ blocks }: Mesh): Int32Array[] =>
  blocks.map(({ first, count }) => new Int32Array(count).map((_, cell) => first + cell));

/** A rank's part of a mesh. An item belongs to the rank of the first cell that has it. */
export class MeshPartition implements Partition {
  readonly nodes: Communicator;
  readonly cells: Communicator;

  constructor(
    private readonly ranks: Ranks,
    private readonly own: Submesh,
    private whole: WholeMesh | undefined,
  ) {
    this.nodes = this.share(({ blocks }) => blocks.map(({ nodes }) => nodes));
    this.cells = this.share(cellNumbers);
  }

  share(itemsOf: (mesh: Mesh) => readonly Int32Array[]): Communicator {
    const { own, whole } = this;
    if (!whole) throw new Error('A partition can share new items only during set-up.');
    const [wholeTables, ownTables] = [itemsOf(whole.mesh), itemsOf(own.mesh)];
    const widths = whole.mesh.blocks.map(({ count }, b) => wholeTables[b].length / count);
    const ownerOf = new Int32Array(countOf(wholeTables)).fill(-1);
    whole.mesh.blocks.forEach(({ first }, b) => {
      wholeTables[b].forEach((item, at) => {
        if (ownerOf[item] < 0) ownerOf[item] = whole.owners[first + Math.floor(at / widths[b])];
      });
    });

    const numbers = new Int32Array(countOf(ownTables)).fill(-1);
    const rim = new Uint8Array(numbers.length).fill(1);
    own.mesh.blocks.forEach(({ first }, b) => {
      ownTables[b].forEach((item, at) => {
        const cell = own.cells[first + Math.floor(at / widths[b])];
        numbers[item] = wholeTables[b][(cell - whole.mesh.blocks[b].first) * widths[b] + (at % widths[b])];
        if (!whole.isOutermost(cell)) rim[item] = 0;
      });
    });
    const owners = numbers.map((number) => ownerOf[number] ?? -1);
    return new SharedItems(this.ranks, { numbers, rim, total: ownerOf.length }, owners);
  }

  arrange(items: Communicator, { entriesPerItem, slot, length }: Arrangement): Communicator {
    const { part, owners: itemOwners } = items as SharedItems;
    const numbers = new Int32Array(length(itemOwners.length)).fill(-1);
    const owners = numbers.slice();
    const rim = new Uint8Array(numbers.length);
    part.numbers.forEach((number, item) => {
      for (let entry = 0; entry < entriesPerItem; entry++) {
        const at = slot(item, entry);
        numbers[at] = slot(number, entry);
        owners[at] = itemOwners[item];
        rim[at] = part.rim[item];
      }
    });
    return new SharedItems(this.ranks, { numbers, rim, total: length(part.total) }, owners);
  }

  slots(rows: Communicator, pattern: Pattern): Communicator {
    return sharedSlots(this.ranks, rows as SharedItems, pattern);
  }

  join(fields: Parameters<Partition['join']>[0]): Communicator {
    const count = fields.reduce((sum, { items, width }) => sum + items.part!.numbers.length * width, 0);
    const [numbers, owners, rim] = [new Int32Array(count), new Int32Array(count), new Uint8Array(count)];
    let [at, total] = [0, 0];
    for (const { items, width } of fields) {
      const { part, owners: itemOwners } = items as SharedItems;
      part.numbers.forEach((number, item) => {
        for (let entry = 0; entry < width; entry++, at++) {
          numbers[at] = number < 0 ? -1 : total + number * width + entry;
          owners[at] = itemOwners[item];
          rim[at] = part.rim[item];
        }
      });
      total += part.total * width;
    }
    return new SharedItems(this.ranks, { numbers, rim, total }, owners);
  }

  /** Ends the set-up, and lets go of the whole mesh. */
  seal(): void {
    this.whole = undefined;
  }
}
