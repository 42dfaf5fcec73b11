import { blockOf, sideNodes } from '../cells.js';
import type { Mesh } from '../mesh.js';
import { referenceCell, sidePoint } from '../reference-cell.js';
import { distance, pointAt, type Triple } from '../vectors.js';
import { boxAround, BoxTree } from './box-tree.js';
import { bulge, closestOnCurved, closestOnFlat, type Closest } from './closest-point.js';

/** A point of the mesh. */
export interface Location {
  /** The cell's number in the mesh, and the index of its block. */
  readonly cell: number;
  readonly block: number;
  /** Reference coordinates in the cell. */
  readonly reference: Float64Array;
  /** How far it is from the point sought: 0 where the mesh holds that point. */
  readonly distance: number;
}

export interface FaceLocation extends Location {
  readonly face: number;
}

/** A boundary face as plain data, with no need of its mesh. */
function outlineOf({ blocks, boundaryFaces, dimension, order }: Mesh, face: number, positions: Float64Array) {
  const [cell, side] = [boundaryFaces.cell[face], boundaryFaces.side[face]];
  const reference = referenceCell(blocks[blockOf(blocks, cell)].shape);
  const shape = reference.faceShapes[side];
  const nodes = sideNodes(blocks, order, cell, side);
  const x = nodes.map((node) => pointAt(positions, dimension, node));
  const stray = shape === 'point' ? 0 : bulge(shape, order, x);
  const box = new Float64Array(6);
  boxAround(box, 0, nodes, 0, nodes.length, positions, dimension, { length: stray, part: 0 });
  const isFlat = shape === 'point' || stray <= 1e-12 * distance(x[0], x[1]);
  const vertexCount = reference.faces[side].length;
  return { face, shape, x, box: [...box], vertexCount, stray: isFlat ? 0 : stray };
}

type Outline = ReturnType<typeof outlineOf>;

class FaceSearch {
  private readonly tree: BoxTree;
  /** The face found last, which is likely to be near the next point too. */
  recent = 0;

  constructor(
    readonly faces: readonly Outline[],
    private readonly order: number,
  ) {
    this.tree = new BoxTree(Float64Array.from(faces.flatMap(({ box }) => box)));
  }

  closest(point: Triple): Closest {
    let best: Closest = { s: 0, t: 0, distance: Infinity };
    const visit = (item: number): number => {
      const { shape, x, vertexCount, stray } = this.faces[item];
      let closest = closestOnFlat(point, vertexCount, x);
      if (!(closest.distance - stray < best.distance)) return best.distance;
      if (stray > 0 && shape !== 'point') closest = closestOnCurved(point, shape, this.order, x, closest);
      if (closest.distance < best.distance) [best, this.recent] = [closest, item];
      return best.distance;
    };
    const first = this.recent;
    this.tree.search(point, visit(first), (item) => (item === first ? best.distance : visit(item)));
    return best;
  }
}

/** Finds the closest points on some boundary faces, curved or not. */
export class FaceLocator {
  private readonly search: FaceSearch;

  constructor(
    private readonly mesh: Mesh,
    faces: ArrayLike<number>,
    positions: Float64Array = mesh.points,
  ) {
    if (faces.length === 0) throw new RangeError('There are no faces to search');
    const outlines = Array.from(faces, (face) => outlineOf(mesh, face, positions));
    this.search = new FaceSearch(outlines, mesh.order);
  }

  distance(point: ArrayLike<number>): number {
    return this.search.closest(pointAt(point, this.mesh.dimension, 0)).distance;
  }

  nearest(point: ArrayLike<number>): FaceLocation {
    const { blocks, boundaryFaces, dimension, order } = this.mesh;
    const target = pointAt(point, dimension, 0);
    let closest = this.search.closest(target);
    const { face, shape, x, stray } = this.search.faces[this.search.recent];
    // A flat quad has the distance of its two triangles, but not their reference coordinates.
    if (shape === 'quad' && stray === 0) closest = closestOnCurved(target, shape, order, x, closest);
    const cell = boundaryFaces.cell[face];
    const block = blockOf(blocks, cell);
    const reference = sidePoint(blocks[block].shape, boundaryFaces.side[face], [closest.s, closest.t]);
    return { face, cell, block, reference: Float64Array.from(reference), distance: closest.distance };
  }
}

/** What a search needs of a communicator. */
export interface Gathering {
  gather<Value>(value: Value): Value[];
}

export function boundaryDistance(
  mesh: Mesh,
  faces: ArrayLike<number>,
  positions: Float64Array = mesh.points,
  ranks?: Gathering,
): (point: ArrayLike<number>) => number {
  const own = Array.from(faces, (face) => outlineOf(mesh, face, positions));
  const outlines = ranks ? ranks.gather(own).flat() : own;
  if (outlines.length === 0) return () => Infinity;
  const search = new FaceSearch(outlines, mesh.order);
  return (point) => search.closest(pointAt(point, mesh.dimension, 0)).distance;
}
