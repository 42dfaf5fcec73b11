export type * from './data.js';
export type * from './mesh.js';
export { gaussLegendre, gaussLobatto, type Quadrature } from './gauss.js';
export { lagrangeElement, tabulate, type LagrangeElement, type Tabulation } from './lagrange.js';
export { quadrature } from './quadrature.js';
export { boundAt, referenceCell, sidePoint, type ReferenceCell } from './reference-cell.js';
export { buildMesh, type MeshOptions } from './build/build-mesh.js';
export { describeMesh, type MeshDescription } from './build/describe.js';
export { checkMeshSize } from './build/size.js';
export {
  blockOf,
  boundaryNodes,
  faceCentre,
  forEachPeriodicFace,
  linearMesh,
  sideNodes,
  vertexNeighbours,
} from './cells.js';
export { interiorFaces } from './faces.js';
export { lagrangeSpace, type LagrangeSpace } from './lagrange-space.js';
export { meshFrom } from './operations.js';
export type { Lists } from './lists.js';
export {
  boundaryQuadrature,
  pointGeometry,
  volumeQuadrature,
  type PointGeometry,
  type WeightedPoints,
} from './point-geometry.js';
export { cellQuality, type CellQuality } from './quality.js';
export { medianDual, type DualMetrics, type DualSweep, type MedianDual } from './dual/median-dual.js';
export { boundaryDistance, FaceLocator, type FaceLocation, type Location } from './search/face-locator.js';
export { Locator } from './search/locator.js';
export { tessellate, type Tessellation } from './tessellation.js';
export { jacobianAt } from './point-geometry.js';
export {
  add,
  angleBetween,
  cofactors,
  cross,
  determinant,
  dot,
  pointAt,
  unit,
  ZERO,
  type Triple,
} from './vectors.js';
export { PointTree, type Neighbours } from './search/point-tree.js';
export { pickRows } from './lists.js';
export { cellsAtBoundary, layersAround, placesAmong, submesh, UNREACHED, type Submesh } from './submesh.js';
