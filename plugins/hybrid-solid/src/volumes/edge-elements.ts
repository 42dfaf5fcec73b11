import { referenceCell } from '@kinemesh/sdk';
import type { Compute, MedianDual, Mesh, Shape } from '@kinemesh/sdk';

/**
 * The elements around each edge m-n: in 2-D its cells, and in 3-D the faces of its cells.
 * One point in the middle of a hexahedron would not feel it twist, but one in each face does.
 */
export interface EdgeElements {
  readonly start: Int32Array;
  readonly end: Int32Array;
  /** For each element, its other vertices next to m and next to n. In a triangle they are the same. */
  readonly beside: Int32Array;
  /** The volume that it stands for. */
  readonly weights: Float64Array;
}

/** Each side of each polygon of a cell, with the vertices before and after it. */
function sidesOf(shape: Shape): number[][] {
  const { dimension, vertices, faces } = referenceCell(shape);
  const polygons = dimension === 2 ? [vertices.map((_, k) => k)] : faces;
  return polygons.flatMap((polygon) =>
    polygon.map((_, k) => [-1, 0, 1, 2].map((by) => polygon.at((k + by) % polygon.length)!)),
  );
}

export function edgeElements(
  mesh: Mesh,
  { edgeCount, nodeEdges }: MedianDual,
  compute: Compute,
): EdgeElements {
  const total = mesh.blocks.reduce((sum, { shape, count }) => sum + count * sidesOf(shape).length, 0);
  const start = new Int32Array(edgeCount + 1);
  const edgeOf = new Int32Array(total);
  const forEachSide = (
    visit: (k: number, nodes: Int32Array, at: number, side: number[], cell: number) => void,
  ): void => {
    let k = 0;
    for (const { shape, first, count, nodes, nodesPerCell } of mesh.blocks) {
      const sides = sidesOf(shape);
      for (let cell = 0; cell < count; cell++)
        for (const side of sides) visit(k++, nodes, cell * nodesPerCell, side, first + cell);
    }
  };

  forEachSide((k, nodes, at, side) => {
    let slot = nodeEdges.start[nodes[at + side[1]]];
    while (nodeEdges.neighbour[slot] !== nodes[at + side[2]]) slot++;
    start[(edgeOf[k] = nodeEdges.edge[slot]) + 1]++;
  });
  for (let edge = 0; edge < edgeCount; edge++) start[edge + 1] += start[edge];

  const shares = new Float64Array(mesh.cellCount);
  for (const { points, weights } of mesh.volumeQuadrature(1)) {
    const { first, shape } = mesh.blocks[points.block];
    const { determinants } = mesh.pointGeometry(compute, points).measure(mesh.points);
    const perEdge = weights[0] / referenceCell(shape).edges.length;
    shares.set(
      determinants.map((determinant) => determinant * perEdge),
      first,
    );
  }

  const [beside, weights, end] = [new Int32Array(2 * total), new Float64Array(total), start.slice()];
  forEachSide((k, nodes, at, side, cell) => {
    const forwards = nodes[at + side[1]] < nodes[at + side[2]];
    const first = nodes[at + side[forwards ? 0 : 3]];
    const second = nodes[at + side[forwards ? 3 : 0]];
    // A face between two cells comes twice.
    const edge = edgeOf[k];
    let place = start[edge];
    while (place < end[edge] && (beside[2 * place] !== first || beside[2 * place + 1] !== second)) place++;
    if (place === end[edge]) end[edge]++;
    beside[2 * place] = first;
    beside[2 * place + 1] = second;
    weights[place] += shares[cell];
  });
  return { start, end, beside, weights };
}
