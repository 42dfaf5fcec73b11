import type { Compute } from '@kinemesh/compute';
import { blockOf, boundaryNodes, linearMesh, sideNodes } from './cells.js';
import { medianDual, type MedianDual } from './dual/median-dual.js';
import { interiorFaces } from './faces.js';
import { lagrangeSpace, type LagrangeSpace } from './lagrange-space.js';
import type { CellPoints, FacePairs, FacePoints, Mesh, MeshTables } from './mesh.js';
import { boundaryQuadrature, pointGeometry, volumeQuadrature } from './point-geometry.js';
import type { PointGeometry, WeightedPoints } from './point-geometry.js';
import { cellQuality, type CellQuality } from './quality.js';
import { boundaryDistance, FaceLocator, type Gathering } from './search/face-locator.js';
import { Locator } from './search/locator.js';

/** What can be asked of a mesh. Nothing is remembered, so keep an answer that is needed again. */
export interface MeshOperations {
  /** The mesh of the vertices alone. Vertices, cells and boundary faces keep their numbers. */
  linear(this: Mesh): Mesh;
  /** The index in `blocks` of the block that holds a cell. */
  blockOf(this: Mesh, cell: number): number;
  /** The nodes on a side of a cell, in the order of its element's `faceNodes`: the mesh's own, or a space's. */
  sideNodes(
    this: Mesh,
    cell: number,
    side: number,
    space?: Pick<LagrangeSpace, 'blocks' | 'degree'>,
  ): number[];
  /** The nodes on some boundary faces, high-order ones included, in rising order. */
  boundaryNodes(this: Mesh, faces: ArrayLike<number>): Int32Array;
  /** Every face between two cells. The periodic ones come last, link by link; a cell may be its own neighbour. */
  interiorFaces(this: Mesh): FacePairs;
  /** Numbers the nodes of continuous elements of some degree. */
  lagrangeSpace(this: Mesh, degree: number): LagrangeSpace;
  /** The control volumes around the vertices. A part gives its nodes' `numbers` in the whole, so that edges run alike. */
  medianDual(this: Mesh, compute: Compute, numbers?: Int32Array): MedianDual;
  /** A rule for each block. */
  volumeQuadrature(this: Mesh, degree: number): WeightedPoints<CellPoints>[];
  /** A rule for each block and side that some of these boundary faces lie on. */
  boundaryQuadrature(this: Mesh, faces: ArrayLike<number>, degree: number): WeightedPoints<FacePoints>[];
  /** Measures the positions, Jacobians and normals at some points, wherever the nodes are. */
  pointGeometry(this: Mesh, compute: Compute, points: CellPoints | FacePoints): PointGeometry;
  /** Measures each cell's scaled Jacobian, wherever the nodes are. */
  cellQuality(this: Mesh, compute: Compute): CellQuality;
  /** Finds the cells that hold physical points, with the nodes at `positions` or else unmoved. */
  locator(this: Mesh, positions?: Float64Array): Locator;
  /** Finds the closest points on some boundary faces, curved or not. */
  faceLocator(this: Mesh, faces: ArrayLike<number>, positions?: Float64Array): FaceLocator;
  /**
   * The distance from a point to the nearest of some boundary faces. With no faces it is infinite, and their periodic
   * images do not count. Given a communicator, all ranks must call this, and the faces of all of them count.
   */
  boundaryDistance(
    this: Mesh,
    faces: ArrayLike<number>,
    positions?: Float64Array,
    ranks?: Gathering,
  ): (point: ArrayLike<number>) => number;
}

function onThis<Rest extends unknown[], Result>(
  operation: (mesh: Mesh, ...rest: Rest) => Result,
): (this: Mesh, ...rest: Rest) => Result {
  return function (...rest) {
    return operation(this, ...rest);
  };
}

const operations: MeshOperations = {
  linear: onThis(linearMesh),
  blockOf: onThis(({ blocks }, cell) => blockOf(blocks, cell)),
  sideNodes: onThis((mesh, cell, side, space) =>
    sideNodes((space ?? mesh).blocks, space?.degree ?? mesh.order, cell, side),
  ),
  boundaryNodes: onThis(boundaryNodes),
  interiorFaces: onThis(interiorFaces),
  lagrangeSpace: onThis(lagrangeSpace),
  medianDual: onThis(medianDual),
  volumeQuadrature: onThis(volumeQuadrature),
  boundaryQuadrature: onThis(boundaryQuadrature),
  pointGeometry: onThis(pointGeometry),
  cellQuality: onThis(cellQuality),
  locator: onThis((mesh, positions) => new Locator(mesh, positions)),
  faceLocator: onThis((mesh, faces, positions) => new FaceLocator(mesh, faces, positions)),
  boundaryDistance: onThis(boundaryDistance),
};

/** The operations are own members, so `{ ...mesh, points }` is a mesh too. */
export function meshFrom(tables: MeshTables): Mesh {
  return { ...tables, ...operations };
}
