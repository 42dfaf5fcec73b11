import { kernel, lagrangeElement, placeOf, readRow } from '@kinemesh/sdk';
import type { Vec } from '@kinemesh/sdk';
import type { Problem } from './problem.js';

/** Where the unknowns are and how they move, with periodic images counted once. */
export class Nodes {
  readonly positions: Float64Array;
  private readonly velocities: Float64Array;
  /** Kernel functions. */
  readonly place: (node: number, time: number) => Vec;
  readonly velocity?: (node: number) => Vec;

  constructor(private readonly problem: Problem) {
    const { space, mesh, geometry } = problem;
    this.positions = new Float64Array(space.distinctCount * mesh.dimension);
    this.velocities = new Float64Array(geometry.moving ? this.positions.length : 0);
    const { positions, velocities } = this;
    const uses = { dimension: mesh.dimension, positions, velocities, placeOf, readRow };
    this.place = kernel(uses, ({ dimension, positions, placeOf }, node: number, time: number) =>
      placeOf(positions, node, dimension, time),
    );
    if (geometry.moving) {
      this.velocity = kernel(uses, ({ dimension, velocities, readRow }, node: number) =>
        readRow(velocities, node, dimension),
      );
    }
    this.follow(geometry.velocity);
  }

  /** Takes the mesh as it is now. On a coupled wall the structure's own velocity counts, where it is given. */
  follow(meshVelocity: Float64Array): void {
    const { geometry, mesh } = this.problem;
    this.interpolate(geometry.points, this.positions);
    if (!geometry.moving) return;
    const velocity = meshVelocity.slice();
    const { nodes = [], values = [] } = geometry.coupledVelocity ?? {};
    nodes.forEach((node, k) => {
      for (let d = 0; d < mesh.dimension; d++)
        velocity[node * mesh.dimension + d] = values[k * mesh.dimension + d];
    });
    this.interpolate(velocity, this.velocities);
  }

  /** The nodes of some boundary faces, face by face. */
  on(faces: Int32Array): Int32Array {
    const { mesh, space, cellNodes } = this.problem;
    const nodes = Array.from(faces).flatMap((face) => {
      const cell = mesh.boundaryFaces.cell[face];
      const block = mesh.blockOf(cell);
      const { shape, first, nodesPerCell } = space.blocks[block];
      return lagrangeElement(shape, space.degree)
        .faceNodes(mesh.boundaryFaces.side[face])
        .map((k) => cellNodes[block][(cell - first) * nodesPerCell + k]);
    });
    return Int32Array.from(nodes);
  }

  /** The lowest-numbered of periodic images speaks for them all. */
  private interpolate(meshValues: Float64Array, out: Float64Array): void {
    const { space, mesh } = this.problem;
    const { dimension } = mesh;
    const values = space.interpolate(meshValues);
    for (let node = space.nodeCount - 1; node >= 0; node--) {
      for (let d = 0; d < dimension; d++)
        out[space.distinct[node] * dimension + d] = values[node * dimension + d];
    }
  }
}
