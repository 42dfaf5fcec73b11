import { referenceCell, type Communicator, type Mesh, type Partition, type Shape } from '@kinemesh/sdk';
import { atMidpoints, fannedTetrahedra, throughTetrahedra, whole, type Splitting } from './splitting.js';

/** The lines, quads or hexahedra that the scheme works on: the mesh's own cells, or else pieces of them. */
export interface Elements {
  readonly count: number;
  readonly split: boolean;
  readonly splittings: readonly Splitting[];
  /** For each of the mesh's cells, an index into `splittings`. */
  readonly splittingOf: Int32Array;
  /** For each of the mesh's cells, the element that is its first piece. The others follow. */
  readonly firstOf: Int32Array;
  readonly communicator: Communicator;
}

const TENSOR_SHAPES: readonly Shape[] = ['line', 'quad', 'hexahedron'];

/** Periodic images rank together, so that the two sides of a periodic face are cut alike. */
function tetrahedraOf(masters: Int32Array | undefined, shape: Shape, nodes: Int32Array): number[][] {
  const master = (vertex: number): number => masters?.[nodes[vertex]] ?? 0;
  return fannedTetrahedra(shape, (a, b) => (master(a) - master(b) || nodes[a] - nodes[b]) < 0);
}

const hasPyramids = ({ blocks }: Mesh): boolean => blocks.some(({ shape }) => shape === 'pyramid');

/** Each node's master in the whole mesh. A rank's part may lack it, and must cut its cells as the others do. */
function wholeMasters(mesh: Mesh, partition: Partition): Int32Array | undefined {
  if (!mesh.periodicity || !hasPyramids(mesh)) return undefined;
  const { part } = partition.share(({ blocks, periodicity }) =>
    blocks.map(({ nodes }) => nodes.map((node) => periodicity!.master[node])),
  );
  return mesh.periodicity.master.map((master) => part?.numbers[master] ?? master);
}

/** Pieces must meet face to face, so if one cell is split they all are. */
function cutUp(mesh: Mesh, masters?: Int32Array): Omit<Elements, 'communicator'> {
  const split = mesh.blocks.some(({ shape }) => !TENSOR_SHAPES.includes(shape));
  const fanned = hasPyramids(mesh);
  const splittings: Splitting[] = [];
  const known = new Map<string, number>();
  const splittingOf = new Int32Array(mesh.cellCount);
  const firstOf = new Int32Array(mesh.cellCount);
  let count = 0;

  for (const { shape, first, count: cells, nodes, nodesPerCell } of mesh.blocks) {
    const corners = referenceCell(shape).vertices.length;
    for (let cell = 0; cell < cells; cell++) {
      const at = cell * nodesPerCell;
      const tetrahedra = fanned ? tetrahedraOf(masters, shape, nodes.subarray(at, at + corners)) : undefined;
      const key = shape + (tetrahedra ?? '');
      if (!known.has(key)) {
        known.set(key, splittings.length);
        if (tetrahedra) splittings.push(throughTetrahedra(shape, tetrahedra));
        else splittings.push(split ? atMidpoints(shape) : whole(shape));
      }
      splittingOf[first + cell] = known.get(key)!;
      firstOf[first + cell] = count;
      count += splittings[known.get(key)!].pieces.length;
    }
  }
  return { count, split, splittings, splittingOf, firstOf };
}

/** For each block, the elements of cell after cell. However a shape is cut, it has the same number of them. */
function elementNumbers(mesh: Mesh): Int32Array[] {
  const { firstOf, count } = cutUp(mesh);
  const numbers = new Int32Array(count).map((_, element) => element);
  return mesh.blocks.map(({ first, count: cells }) =>
    numbers.subarray(firstOf[first] ?? count, firstOf[first + cells] ?? count),
  );
}

export function elementsOf(mesh: Mesh, partition: Partition): Elements {
  return { ...cutUp(mesh, wholeMasters(mesh, partition)), communicator: partition.share(elementNumbers) };
}
