export type { CellBlock, CellPoints, Dimension, FacePoints, Mesh, Shape } from '@kinemesh/mesh';
export type { ElementBlock, ElementSelection, MeshData, MeshGroup } from '@kinemesh/mesh';
export { lagrangeElement, quadrature, referenceCell } from '@kinemesh/mesh';
export type { FacePairs, LagrangeSpace, PointGeometry, WeightedPoints } from '@kinemesh/mesh';
export { checkMeshSize } from '@kinemesh/mesh';
export type { DualMetrics, DualSweep, Location, MedianDual } from '@kinemesh/mesh';
export { cofactors, determinant, jacobianAt } from '@kinemesh/mesh';
export { PointTree } from '@kinemesh/mesh';
