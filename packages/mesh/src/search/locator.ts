import { blockOf, sideNodes } from '../cells.js';
import { lagrangeElement } from '../lagrange.js';
import { range } from '../lists.js';
import type { Mesh } from '../mesh.js';
import { jacobianAt } from '../point-geometry.js';
import { insideness, referenceCell } from '../reference-cell.js';
import { boundingBox, cofactors, determinant, diagonal, pointAt, type Triple } from '../vectors.js';
import { boxAround, BoxTree } from './box-tree.js';
import { FaceLocator, type Location } from './face-locator.js';

/** How far outside its reference cell round-off may put a point. */
const ROUND_OFF = 1e-9;
/** How far outside the mesh a point may be, as a part of the nearest face: a true arc strays so from its chord. */
const BOUNDARY_TOLERANCE = 0.1;

/** Newton's method for the reference coordinates of a point; none if it is not in the cell. */
function invertCell(mesh: Mesh, positions: Float64Array, cell: number, point: Triple): Location | undefined {
  const { dimension } = mesh;
  const block = blockOf(mesh.blocks, cell);
  const { shape, first, nodes, nodesPerCell: size } = mesh.blocks[block];
  const element = lagrangeElement(shape, mesh.order);
  const reference = Float64Array.from(referenceCell(shape).centre);
  const [values, gradients, jacobian, cofactor]: number[][] = [[], [], [], []];
  const origin = nodes[(cell - first) * size] * dimension;
  for (let iteration = 0; iteration < 30; iteration++) {
    element.values(reference, values);
    element.gradients(reference, gradients);
    jacobianAt(dimension, size, nodes, cell - first, positions, gradients, 0, jacobian);
    cofactors(dimension, jacobian, cofactor);
    const volume = determinant(dimension, jacobian);
    const step = [0, 0, 0];
    for (let i = 0; i < dimension; i++) {
      let miss = point[i] - positions[origin + i];
      for (let k = 1; k < size; k++) {
        miss -=
          values[k] * (positions[nodes[(cell - first) * size + k] * dimension + i] - positions[origin + i]);
      }
      for (let j = 0; j < dimension; j++) step[j] += (cofactor[i * dimension + j] * miss) / volume;
    }
    const length = Math.hypot(...step);
    for (let j = 0; j < dimension; j++) reference[j] += step[j] / Math.max(1, length);
    const inside = insideness(referenceCell(shape), reference);
    if (length < ROUND_OFF) return inside >= -ROUND_OFF ? { cell, block, reference, distance: 0 } : undefined;
    if (!(inside > -1)) break;
  }
  return undefined;
}

/** Finds the cells that hold physical points. Its search trees are made only when a hint fails. */
export class Locator {
  private readonly mesh: Mesh;
  private positions: Float64Array;
  private cells?: { readonly boxes: Float64Array; readonly tree: BoxTree };
  private isFitted = false;
  private boundary?: FaceLocator;

  constructor(mesh: Mesh, positions: Float64Array = mesh.points) {
    this.mesh = mesh;
    this.positions = positions;
  }

  /** Tells it that the nodes have moved. This costs nothing until a search needs it. */
  move(positions: Float64Array): void {
    this.positions = positions;
    this.isFitted = false;
    this.boundary = undefined;
  }

  /**
   * Tries the `hint` cell first, and else gives the first cell that holds it. A point just outside the mesh, by up to a tenth of the nearest face,
   * gives the closest point of the boundary; one further out gives nothing.
   */
  locate(point: ArrayLike<number>, hint?: number): Location | undefined {
    const { mesh, positions } = this;
    const target = pointAt(point, mesh.dimension, 0);
    if (!target.every(Number.isFinite)) return undefined;
    let found = hint === undefined ? undefined : invertCell(mesh, positions, hint, target);
    if (found) return found;
    this.cellTree().search(target, 0, (cell) => {
      if (!found || cell < found.cell) found = invertCell(mesh, positions, cell, target) ?? found;
      return 0;
    });
    return found ?? this.nearBoundary(target);
  }

  private nearBoundary(point: Triple): Location | undefined {
    const { blocks, boundaryFaces, dimension } = this.mesh;
    if (boundaryFaces.count === 0) return undefined;
    this.boundary ??= new FaceLocator(this.mesh, range(boundaryFaces.count), this.positions);
    const nearest = this.boundary.nearest(point);
    const vertices = Int32Array.from(sideNodes(blocks, 1, nearest.cell, boundaryFaces.side[nearest.face]));
    const size = diagonal(boundingBox(this.positions, dimension, [vertices]));
    return nearest.distance <= BOUNDARY_TOLERANCE * size ? nearest : undefined;
  }

  private cellTree(): BoxTree {
    if (this.cells && this.isFitted) return this.cells.tree;
    const { blocks, cellCount, dimension, order } = this.mesh;
    const boxes = this.cells?.boxes ?? new Float64Array(6 * cellCount);
    // A curved cell bulges beyond its nodes.
    const margin = { length: 0, part: order > 1 ? 0.3 : ROUND_OFF };
    for (const { first, count, nodes, nodesPerCell } of blocks) {
      for (let cell = 0, at = 0; cell < count; cell++, at += nodesPerCell) {
        boxAround(boxes, first + cell, nodes, at, at + nodesPerCell, this.positions, dimension, margin);
      }
    }
    this.cells?.tree.refit();
    this.cells ??= { boxes, tree: new BoxTree(boxes) };
    this.isFitted = true;
    return this.cells.tree;
  }
}
