import { lagrangeElement, referenceCell } from '@kinemesh/sdk';
import type { CellBlock, Mesh, Pattern, Shape } from '@kinemesh/sdk';

/** Where the unknowns are: at the nodes of continuous shape functions. */
export interface Space {
  /** The cells as the scheme takes them. */
  readonly mesh: Mesh;
  readonly degree: number;
  readonly blocks: readonly CellBlock[];
  readonly positions: Float64Array;
}

/** How a load on a face is shared among its nodes. The tables are laid out as `tabulate` does. */
export interface FaceRule {
  readonly weights: Float64Array;
  /** Give the place at which the load is taken, and each node's share of it. */
  readonly values: Float64Array;
  /** Give the area that it acts on. */
  readonly gradients: Float64Array;
}

/** What tells one solid scheme from another. */
export interface SolidOperator extends Space {
  readonly pattern: Pattern;
  /** One for each node. */
  readonly lumpedMass: Float64Array;
  /** One number for each slot of the pattern. Without it the mass is lumped. */
  readonly consistentMass?: Float64Array;
  faceRule(shape: Shape): FaceRule;
  /** The forces that the stresses take from the nodes, with their stiffness-proportional damping. */
  internalForces(displacement: Float64Array, velocity: Float64Array, out: Float64Array): void;
  /** Adds `weight` times their derivative by the displacement to a matrix's values; see `Response` for `geometric`. */
  addStiffness(displacement: Float64Array, weight: number, geometric: number, values: Float64Array): void;
  /** For output: the displacement's gradient and the strain at each node, by rows. */
  nodalStrains(displacement: Float64Array, gradients: Float64Array, strains: Float64Array): void;
}

/** A boundary face's shape, and its nodes in that shape's order, which faces outwards. */
export function faceOf({ mesh, degree, blocks }: Space, face: number): { shape: Shape; nodes: number[] } {
  const [cell, side] = [mesh.boundaryFaces.cell[face], mesh.boundaryFaces.side[face]];
  const shape = referenceCell(blocks[mesh.blockOf(cell)].shape).faceShapes[side] as Shape;
  return { shape, nodes: mesh.sideNodes(cell, side, { blocks, degree }) };
}

export function nodesOn(space: Space, faces: Int32Array): Int32Array {
  return Int32Array.from(new Set([...faces].flatMap((face) => faceOf(space, face).nodes))).sort();
}

/** A node's x, y and z. */
export function placeOfNode(
  { mesh: { dimension }, positions }: Space,
  node: number,
): [number, number, number] {
  const at = node * dimension;
  return [positions[at], positions[at + 1], dimension > 2 ? positions[at + 2] : 0];
}

export const elementOf = ({ blocks, degree }: Space, block: number): ReturnType<typeof lagrangeElement> =>
  lagrangeElement(blocks[block].shape, degree);
