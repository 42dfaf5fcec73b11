import { cross, dot, kernel, readRow, referenceCell, type Shape, type Vec } from '@kinemesh/sdk';
import type { ControlVolumes } from '../../geometry/control-volumes.js';

/** A corner's part of its cell's volume, over the determinant of its edges. A pyramid's apex is no corner. */
const SHARE: Record<Shape, number> = {
  line: 1 / 2,
  triangle: 1 / 6,
  quad: 1 / 4,
  tetrahedron: 1 / 24,
  hexahedron: 1 / 8,
  prism: 1 / 12,
  pyramid: 1 / 12,
};

/** The places where `dimension` edges of a cell meet. The jumps along them give a gradient there. */
export interface Corners {
  readonly count: number;
  /** Each corner's edges of the dual. */
  readonly edges: Int32Array;
  /** Corners run cell by cell; this is the first of each cell, and then their count. */
  readonly cellStart: Int32Array;
  /** A kernel function: a corner's volume, and the vectors by which the jumps along its edges add to its gradient. */
  frame(corner: number): { volume: number; duals: Vec[] };
}

/** Row k is normal to all vectors but the k-th, and its product with that one is their determinant. */
const reciprocal = kernel({ cross }, ({ cross }, dimension: number, v: Vec[]): Vec[] => {
  if (dimension === 2) {
    return [
      [v[1][1], -v[1][0]],
      [-v[0][1], v[0][0]],
    ];
  }
  return [cross(v[1], v[2]), cross(v[2], v[0]), cross(v[0], v[1])];
});

export function cornersOf({ mesh, dual, dimension, now }: ControlVolumes): Corners {
  const tables = mesh.blocks.map(({ shape }) => {
    const { vertices, edges } = referenceCell(shape);
    const meeting = vertices.map((_, vertex) =>
      edges.flatMap((ends, edge) => (ends.includes(vertex) ? [edge] : [])),
    );
    return { perCell: edges.length, corners: meeting.filter(({ length }) => length === dimension) };
  });
  const count = mesh.blocks.reduce((sum, block, b) => sum + block.count * tables[b].corners.length, 0);
  const edges = new Int32Array(count * dimension);
  const shares = new Float64Array(count);
  const cellStart = new Int32Array(mesh.cellCount + 1);
  let corner = 0;
  mesh.blocks.forEach(({ shape, first, count }, b) => {
    const { perCell, corners } = tables[b];
    for (let cell = 0; cell < count; cell++) {
      for (const local of corners) {
        for (let k = 0; k < dimension; k++)
          edges[corner * dimension + k] = dual.cellEdges[b][cell * perCell + local[k]] >> 1;
        shares[corner++] = SHARE[shape];
      }
      cellStart[first + cell + 1] = corner;
    }
  });

  const uses = { dimension, edges, shares, vectors: now.metrics.edgeVectors, reciprocal, dot, readRow };
  const frame = kernel(
    uses,
    ({ dimension, edges, shares, vectors, reciprocal, dot, readRow }, corner: number) => {
      const along = (k: number): Vec => readRow(vectors, edges[corner * dimension + k], dimension);
      const duals = reciprocal(dimension, [along(0), along(1), along(dimension - 1)]);
      const determinant = dot(dimension, duals[0], along(0));
      const inverse = 1 / determinant;
      for (let k = 0; k < dimension; k++) for (let d = 0; d < dimension; d++) duals[k][d] *= inverse;
      return { volume: shares[corner] * Math.abs(determinant), duals };
    },
  );
  return { count, edges, cellStart, frame };
}
