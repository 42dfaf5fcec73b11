import { InputError } from '@kinemesh/compute';
import type { ElementBlock, ElementSelection, MeshData, Provenance } from '../data.js';
import { lagrangeElement } from '../lagrange.js';
import { range } from '../lists.js';
import type { Dimension } from '../mesh.js';
import { referenceCell } from '../reference-cell.js';

export function dimensionOf({ shape }: ElementBlock): number {
  return shape === 'point' ? 0 : referenceCell(shape).dimension;
}

export function nodesPerElement({ shape, order, incomplete }: ElementBlock): number {
  if (shape === 'point') return 1;
  const { vertices, edges } = referenceCell(shape);
  return incomplete ? vertices.length + edges.length : lagrangeElement(shape, order).count;
}

function elementCount(block: ElementBlock): number {
  return block.nodes.length / nodesPerElement(block);
}

export function formatPoint(point: Iterable<number>): string {
  return `(${Array.from(point, (x) => Number(x.toPrecision(9))).join(', ')})`;
}

/** Mesh data with its elements numbered through all the blocks, and the words to point at them in a message. */
export class Source {
  readonly data: MeshData;
  readonly dimension: Dimension;
  /** The number of each block's first element, and then the total. */
  readonly firstElement = [0];

  /** Refuses data without cells, with missing nodes or with coordinates that are not finite. */
  constructor(data: MeshData) {
    this.data = data;
    let dimension = 0;
    for (const block of data.blocks) {
      const count = elementCount(block);
      if (!Number.isInteger(count)) throw this.error(`the last ${block.shape} lacks some of its nodes.`);
      if (count > 0) dimension = Math.max(dimension, dimensionOf(block));
      this.firstElement.push(this.firstElement.at(-1)! + count);
    }
    if (dimension === 0) throw this.error('the mesh has no cells.');
    if (dimension > data.coordinates) {
      throw this.error(
        `the cells are ${dimension}-D, but the nodes have only ${data.coordinates} coordinates.`,
      );
    }
    this.dimension = dimension as Dimension;
    this.checkNodes();
  }

  get nodeCount(): number {
    return this.data.points.length / this.data.coordinates;
  }

  /** The positions in its block of the elements selected. */
  selected({ block, elements }: ElementSelection): Int32Array {
    return elements ?? range(this.firstElement[block + 1] - this.firstElement[block]);
  }

  /** The vertices of an element of a block, or of one of its sides. */
  vertices(blockIndex: number, position: number, side?: number): number[] {
    const block = this.data.blocks[blockIndex];
    const at = position * nodesPerElement(block);
    if (block.shape === 'point') return [block.nodes[at]];
    const { vertices, faces } = referenceCell(block.shape);
    if (side === undefined) return vertices.map((_, k) => block.nodes[at + k]);
    if (side >= faces.length)
      throw this.elementError(this.firstElement[blockIndex] + position, 'has no such side.');
    return faces[side].map((k) => block.nodes[at + k]);
  }

  error(problem: string): InputError {
    return new InputError(`${this.data.source}: ${problem}`);
  }

  nodeError(node: number, problem: string): InputError {
    return new InputError(
      `${this.place(this.data.nodeProvenance, node)}: node ${this.nodeName(node)} ${problem}`,
    );
  }

  elementError(element: number, problem: string): InputError {
    const [block, position] = this.locate(element);
    const nodes = this.vertices(block, position).map((node) => this.nodeName(node));
    const place = this.place(this.data.blocks[block], position);
    return new InputError(
      `${place}: ${this.idOf(element)} ${problem}\n  Its vertices are ${nodes.join(', ')}.`,
    );
  }

  /** Such as `triangle 12 (line 340)`. */
  elementName(element: number): string {
    const [block, position] = this.locate(element);
    const line = this.data.blocks[block].lines?.[position];
    return `${this.idOf(element)}${line ? ` (line ${line})` : ''}`;
  }

  /** Such as `7 at (0.5, 1)`. */
  nodeName(node: number): string {
    const { points, coordinates, nodeProvenance } = this.data;
    if (!(node >= 0 && node < this.nodeCount)) return 'a missing node';
    const point = points.subarray(node * coordinates, (node + 1) * coordinates);
    return `${nodeProvenance?.ids?.[node] ?? node} at ${formatPoint(point)}`;
  }

  private idOf(element: number): string {
    const [block, position] = this.locate(element);
    const { shape, ids } = this.data.blocks[block];
    return `${shape === 'line' ? 'line element' : shape} ${ids?.[position] ?? position}`;
  }

  private locate(element: number): [block: number, position: number] {
    const block = this.firstElement.findLastIndex((first) => first <= element);
    return [block, element - this.firstElement[block]];
  }

  private place(provenance: Provenance | undefined, position: number): string {
    const line = provenance?.lines?.[position];
    return `${provenance?.file ?? this.data.source}${line ? `:${line}` : ''}`;
  }

  private checkNodes(): void {
    const { points, coordinates, blocks, periodic = [] } = this.data;
    const infinite = points.findIndex((x) => !Number.isFinite(x));
    if (infinite >= 0) {
      throw this.nodeError(
        Math.floor(infinite / coordinates),
        'has a coordinate that is not a finite number.',
      );
    }
    const { nodeCount } = this;
    const isMissing = (node: number): boolean => node < 0 || node >= nodeCount;
    blocks.forEach((block, b) => {
      const at = block.nodes.findIndex(isMissing);
      if (at < 0) return;
      const element = this.firstElement[b] + Math.floor(at / nodesPerElement(block));
      throw this.elementError(
        element,
        `uses node ${block.nodes[at]}, but there are only ${nodeCount} nodes.`,
      );
    });
    if (periodic.some((pairs) => pairs.some(isMissing)))
      throw this.error('a periodic pair names a missing node.');
  }
}
