import { kernel, lagrangeElement, referenceCell } from '@kinemesh/sdk';
import type { Boundary, FluidBoundary, Shape, Vec } from '@kinemesh/sdk';
import { patchOf, type Patch } from '../cells/patch.js';
import { centreOf, ruleOf, samplesOf, type Rule, type Samples } from '../cells/shapes.js';
import type { KineticSpace } from '../space.js';

/** The cells on one side of some faces. */
export interface Owners {
  readonly cell: Int32Array;
  /** Rows of the tables of sides. */
  readonly row: Int32Array;
  /** Their bases' variables at each face's nodes. */
  readonly variables: Float64Array;
}

/** Faces of one shape. */
export interface FaceGroup {
  readonly patch: Patch;
  readonly rule: Rule;
  readonly centre: Samples;
  /** The reference shape's area. */
  readonly extent: number;
  readonly left: Owners;
  /** A kernel function: the normal out of the left cell, as long as the ratio of areas, given a face's tangents. */
  normalOf(face: number, tangents: Vec): Vec;
}

export interface FaceGroups {
  readonly inner: readonly (FaceGroup & { readonly right: Owners })[];
  readonly boundaries: readonly (FaceGroup & Pick<Boundary<FluidBoundary>, 'condition' | 'cut'>)[];
}

interface SideList {
  readonly cell: Int32Array;
  readonly side: Uint8Array;
  readonly twist?: Uint8Array;
}

function ownersOf(
  { mesh, blocks, sides }: KineticSpace,
  list: SideList,
  faces: Int32Array,
): Owners & { nodes: Int32Array } {
  const { dimension } = mesh;
  const nodes: number[] = [];
  const variables: number[] = [];
  for (const face of faces) {
    const block = blocks[mesh.blockOf(list.cell[face])];
    const first = (list.cell[face] - block.first) * block.nodesPerCell;
    for (const node of lagrangeElement(block.shape, mesh.order).faceNodes(
      list.side[face],
      list.twist?.[face],
    )) {
      nodes.push(block.nodes[first + node]);
      for (let d = 0; d < dimension; d++) variables.push(block.variables[(first + node) * dimension + d]);
    }
  }
  return {
    cell: faces.map((face) => list.cell[face]),
    row: faces.map((face) => list.cell[face] * sides.sides + list.side[face]),
    variables: Float64Array.from(variables),
    nodes: Int32Array.from(nodes),
  };
}

function groupsOf(
  space: KineticSpace,
  list: SideList,
  all: Int32Array,
): (FaceGroup & { faces: Int32Array })[] {
  const { blocks, ends } = space;
  const { dimension, order } = space.mesh;
  const shapeOf = (face: number): Shape | 'point' =>
    referenceCell(blocks[space.mesh.blockOf(list.cell[face])].shape).faceShapes[list.side[face]];

  return [...new Set(Array.from(all, shapeOf))].map((shape) => {
    const faces = all.filter((face) => shapeOf(face) === shape);
    const { nodes, ...left } = ownersOf(space, list, faces);
    const rule = ruleOf(dimension, shape, order);
    return {
      faces,
      left,
      rule,
      patch: patchOf(dimension, nodes, nodes.length / faces.length, ends),
      centre: samplesOf(dimension, shape, order, [centreOf(shape)]),
      extent: rule.weights.reduce((sum, weight) => sum + weight),
      normalOf: kernel({ dimension, row: left.row }, ({ dimension, row }, face: number, t: Vec) => {
        if (dimension === 1) return [2 * (row[face] & 1) - 1];
        if (dimension === 2) return [t[1], -t[0]];
        return [t[2] * t[5] - t[4] * t[3], t[4] * t[1] - t[0] * t[5], t[0] * t[3] - t[2] * t[1]];
      }),
    };
  });
}

export function faceGroups(space: KineticSpace, boundaries: readonly Boundary<FluidBoundary>[]): FaceGroups {
  const { cell, side, neighbour, neighbourSide, twist } = space.mesh.interiorFaces();
  const beyond = { cell: neighbour, side: neighbourSide, twist };
  return {
    inner: groupsOf(space, { cell, side }, Int32Array.from(cell.keys())).map((group) => ({
      ...group,
      right: ownersOf(space, beyond, group.faces),
    })),
    boundaries: boundaries.flatMap(({ faces, condition, cut }) =>
      groupsOf(space, space.mesh.boundaryFaces, faces).map((group) => ({ ...group, condition, cut })),
    ),
  };
}
