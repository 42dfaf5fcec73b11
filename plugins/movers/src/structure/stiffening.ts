import { referenceCell, z, type Mesh, PointTree } from '@kinemesh/sdk';
import type { Domain } from '../domain.js';
import type { Medium } from './continuum.js';

export const stiffeningKind = z.enum(['distance', 'size', 'uniform']);

function shortestEdges({ dimension: d, blocks }: Mesh, points: Float64Array, out: Float64Array): void {
  for (const { shape, first, count, nodes, nodesPerCell } of blocks) {
    const { edges } = referenceCell(shape);
    for (let cell = 0; cell < count; cell++) {
      let least = Infinity;
      for (const edge of edges) {
        const [i, j] = [nodes[cell * nodesPerCell + edge[0]], nodes[cell * nodesPerCell + edge[1]]];
        let square = 0;
        for (let axis = 0; axis < d; axis++) square += (points[i * d + axis] - points[j * d + axis]) ** 2;
        least = Math.min(least, square);
      }
      out[first + cell] = Math.sqrt(least);
    }
  }
}

/** The distance of each node from the nearest driven one, on whichever rank that is. */
function distancesFromDriven({ mesh, constraints, communicator }: Domain): Float64Array {
  const { dimension: d, nodeCount, points } = mesh;
  const own = [...constraints.driven].flatMap((node) => [...points.subarray(node * d, (node + 1) * d)]);
  const driven = communicator.gather(own).flat();
  const cloud = new Float64Array(points.length + driven.length);
  cloud.set(points);
  cloud.set(driven, points.length);
  const sources = new Int32Array(driven.length / d).map((_, k) => nodeCount + k);
  const nearest = new PointTree(cloud, d, sources).searcher(1);
  return new Float64Array(nodeCount).map((_, node) => Math.sqrt(nearest(node).squares[0]));
}

/** The mean distance of each cell's nodes from the driven ones, in the initial mesh. */
function wallDistances(domain: Domain): Float64Array {
  const { mesh } = domain;
  const atNodes = distancesFromDriven(domain);
  const distances = new Float64Array(mesh.cellCount);
  shortestEdges(mesh, mesh.points, distances);
  for (const { first, count, nodes, nodesPerCell } of mesh.blocks) {
    for (let cell = 0; cell < count; cell++) {
      let sum = 0;
      for (let a = 0; a < nodesPerCell; a++) sum += atNodes[nodes[cell * nodesPerCell + a]];
      // A cell in a corner may have all its nodes on the wall.
      distances[first + cell] = Math.max(sum / nodesPerCell, distances[first + cell] / 4);
    }
  }
  return distances;
}

/**
 * Moduli that fall as a power of a length, so that the cells which could least bear strain move almost rigidly:
 * the cell's shortest edge (Muffo, Quaranta, Guardone and Mantegazza), or its distance from the moving walls.
 */
export function stiffening(
  domain: Domain,
  kind: z.output<typeof stiffeningKind>,
  power: number,
): Medium['moduli'] {
  let distances: Float64Array | undefined;
  return (points, out) => {
    if (kind === 'uniform') out.fill(1);
    else if (kind === 'size') shortestEdges(domain.mesh, points, out);
    else out.set((distances ??= wallDistances(domain)));
    const least = domain.communicator.min(out.reduce((a, b) => Math.min(a, b)));
    for (let cell = 0; cell < out.length; cell++) out[cell] = (least / out[cell]) ** power;
  };
}
