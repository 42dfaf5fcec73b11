import { InputError, type ElementBlock, type MeshGroup } from '@kinemesh/sdk';
import type { ElementType } from './element-type.js';
import { place, type NodeTable } from './node-table.js';
import { NumberList } from './number-list.js';

export type ElementSelection = NonNullable<MeshGroup['elements']>[number];

/** The elements of one type from one file, with their nodes as the file names and orders them. */
export class ElementList {
  readonly nodeIds = new NumberList();
  readonly ids = new NumberList();
  private readonly lines = new NumberList();

  constructor(
    readonly type: ElementType,
    readonly file: string,
    /** The list's position in its table. */
    readonly block: number,
  ) {}

  get count(): number {
    return this.ids.length;
  }

  /** Begins an element and returns its position. The caller then pushes its nodes to `nodeIds`. */
  begin(id: number, line: number): number {
    this.ids.push(id);
    this.lines.push(line);
    return this.count - 1;
  }

  /** Looks up and reorders the nodes. `firstNode` is where the table's nodes start in the mesh. */
  toBlock(table: NodeTable, firstNode: number): ElementBlock {
    const { shape, order, incomplete, nodeCount, places } = this.type;
    const nodeIds = this.nodeIds.values;
    const nodes = new Int32Array(nodeIds.length);
    for (let start = 0; start < nodes.length; start += nodeCount) {
      for (let k = 0; k < nodeCount; k++) {
        const id = nodeIds[start + (places ? places[k] : k)];
        const position = table.find(id);
        if (position < 0) this.refuseMissingNode(start / nodeCount, id, table);
        nodes[start + k] = firstNode + position;
      }
    }
    const lines = this.lines.at(0) > 0 ? this.lines.toIntegers() : undefined;
    return { shape, order, incomplete, nodes, ids: this.ids.values.slice(), lines, file: this.file };
  }

  private refuseMissingNode(element: number, id: number, table: NodeTable): never {
    const { shape, nodeCount } = this.type;
    const nodeIds = this.nodeIds.values.subarray(element * nodeCount, (element + 1) * nodeCount);
    const known = nodeIds.find((other) => table.find(other) >= 0);
    const near = known === undefined ? '' : `. Its node ${known} is at ${table.describe(table.find(known))}`;
    throw new InputError(
      `${place(this.file, this.lines.at(element))}: element ${this.ids.at(element)}, a ${shape}, ` +
        `refers to node ${id}, which the file does not define${near}`,
    );
  }
}

/** The elements of a file, sorted into one list for each type. */
export class ElementTable {
  readonly lists: ElementList[] = [];

  list(type: ElementType, file: string): ElementList {
    for (const list of this.lists) if (list.type === type && list.file === file) return list;
    this.lists.push(new ElementList(type, file, this.lists.length));
    return this.lists[this.lists.length - 1];
  }

  toBlocks(nodes: NodeTable, firstNode = 0): ElementBlock[] {
    return this.lists.map((list) => list.toBlock(nodes, firstNode));
  }
}

/** Some elements of a table. */
export class ElementSet {
  readonly byList = new Map<ElementList, NumberList>();

  add(list: ElementList, element: number): void {
    let elements = this.byList.get(list);
    if (!elements) this.byList.set(list, (elements = new NumberList()));
    elements.push(element);
  }

  /** `firstBlock` is where the table's lists start in the mesh. */
  toSelections(firstBlock = 0): ElementSelection[] {
    return [...this.byList].map(([{ block }, elements]) => ({
      block: firstBlock + block,
      elements: elements.toIntegers(),
    }));
  }
}

/** The value under a key, which is made if it is not there yet. */
export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}
