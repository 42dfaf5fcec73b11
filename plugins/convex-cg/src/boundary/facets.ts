import { lagrangeElement, referenceCell } from '@kinemesh/sdk';
import { exactDegree } from '../graph/matrices.js';
import type { Stage } from '../stage.js';
import { table, type Table } from '../table.js';

/** Boundary faces shared out among their vertices: one facet for each vertex of each face. */
export interface Facets {
  readonly count: number;
  readonly node: Int32Array;
  /** ∫ φ_i n over the face. Summed at a node they are Σ_j c_ji, the weight of its flux in the total balance. */
  readonly normals: Table;
  /** From a facet's vertex towards the centre of its face, before any motion. */
  inwards(facet: number): number[];
  /** Fills `normals` from the stage's positions. */
  measure(): void;
}

export function facetsOf({ compute, mesh, graph, points }: Stage, faces: ArrayLike<number>): Facets {
  const { dimension } = mesh;
  const degree = Math.max(...mesh.blocks.map((block) => exactDegree(mesh, block)));
  const faceVertices: number[][] = [];
  const vertexOf: number[] = [];
  const groups = mesh.boundaryQuadrature(faces, degree).map(({ points: onFaces, weights }) => {
    const { shape, nodes, nodesPerCell } = mesh.blocks[onFaces.block];
    const corners = referenceCell(shape).faces[onFaces.side];
    const element = lagrangeElement(shape, 1);
    const { values } = element.tabulate(onFaces.reference);
    for (const cell of onFaces.cells) {
      const vertices = corners.map((a) => nodes[cell * nodesPerCell + a]);
      vertexOf.push(...vertices);
      faceVertices.push(...vertices.map(() => vertices));
    }
    const shares = corners.map((a) => weights.map((weight, q) => weight * values[q * element.count + a]));
    return { faces: onFaces.cells.length, shares, geometry: mesh.pointGeometry(compute, onFaces) };
  });
  const normals = table(vertexOf.length, dimension);

  function measure(): void {
    let entry = 0;
    for (const { faces, shares, geometry } of groups) {
      const atPoints = geometry.measure(points).normals;
      for (let face = 0; face < faces; face++) {
        for (const share of shares) {
          for (let d = 0; d < dimension; d++) {
            let sum = 0;
            for (let q = 0; q < share.length; q++)
              sum += share[q] * atPoints[(face * share.length + q) * dimension + d];
            normals.data[entry++] = sum;
          }
        }
      }
    }
  }
  measure();

  const coordinate = (vertex: number, d: number): number => mesh.points[vertex * dimension + d];
  return {
    count: vertexOf.length,
    node: Int32Array.from(vertexOf, (vertex) => graph.nodeOf[vertex]),
    normals,
    inwards: (facet) =>
      Array.from({ length: dimension }, (_, d) =>
        faceVertices[facet].reduce(
          (sum, vertex) => sum + coordinate(vertex, d) - coordinate(vertexOf[facet], d),
          0,
        ),
      ),
    measure,
  };
}
