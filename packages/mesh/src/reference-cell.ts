import type { Dimension, Shape } from './mesh.js';
import { cross } from './vectors.js';

type Table = readonly (readonly number[])[];

/** A cell shape on the unit interval, square or cube, numbered as in VTK. */
export interface ReferenceCell {
  readonly shape: Shape;
  readonly dimension: Dimension;
  /** The coordinates of each vertex. */
  readonly vertices: Table;
  /** The two vertices of each edge. */
  readonly edges: Table;
  /** The vertices of each side: anticlockwise seen from outside, or in 2-D with the cell on the left. */
  readonly faces: Table;
  readonly faceShapes: readonly (Shape | 'point')[];
  /** The average of the vertices. */
  readonly centre: readonly number[];
  /** For each side, `[c, ...g]` such that c + g·x is zero on it and positive inside. */
  readonly bounds: Table;
  /** The reference coordinates of a point given in those of one of the sides. */
  sidePoint(side: number, point: ArrayLike<number>): number[];
}

/** Reads '01 12' as [[0, 1], [1, 2]]. */
export function digitTable(text: string): number[][] {
  return text.split(' ').map((word) => Array.from(word, Number));
}

/** The outward normal of a side, as long as the ratio of its area to that of its own reference shape. */
export function sideNormal(cell: Pick<ReferenceCell, 'vertices' | 'faces'>, side: number): number[] {
  const [origin, ...others] = cell.faces[side].map((vertex) => cell.vertices[vertex]);
  if (others.length === 0) return [2 * origin[0] - 1];
  const [a, b] = [others[0], others.at(-1)!].map((corner) => corner.map((x, axis) => x - origin[axis]));
  if (others.length === 1) return [a[1], -a[0]];
  return cross(a, b);
}

function define(shape: Shape, vertexText: string, edgeText: string, faceText: string): ReferenceCell {
  const vertices = digitTable(vertexText);
  const faces = digitTable(faceText);
  return {
    shape,
    dimension: vertices[0].length as Dimension,
    vertices,
    edges: digitTable(edgeText),
    faces,
    faceShapes: faces.map((face) => (['point', 'line', 'triangle', 'quad'] as const)[face.length - 1]),
    centre: vertices[0].map((_, axis) => vertices.reduce((sum, x) => sum + x[axis], 0) / vertices.length),
    bounds: faces.map((face, side) => {
      const normal = sideNormal({ vertices, faces }, side);
      const offset = normal.reduce((sum, n, axis) => sum + n * vertices[face[0]][axis], 0);
      return [offset, ...normal.map((n) => 0 - n)];
    }),
    sidePoint: (side, point) => sidePoint(shape, side, point),
  };
}

const CELLS: Record<Shape, ReferenceCell> = {
  line: define('line', '0 1', '01', '0 1'),
  triangle: define('triangle', '00 10 01', '01 12 20', '01 12 20'),
  quad: define('quad', '00 10 11 01', '01 12 23 30', '01 12 23 30'),
  tetrahedron: define('tetrahedron', '000 100 010 001', '01 12 20 03 13 23', '013 123 203 021'),
  hexahedron: define(
    'hexahedron',
    '000 100 110 010 001 101 111 011',
    '01 12 23 30 45 56 67 74 04 15 26 37',
    '0473 1265 0154 3762 0321 4567',
  ),
  prism: define('prism', '000 100 010 001 101 011', '01 12 20 34 45 53 03 14 25', '021 345 0143 1254 2035'),
  pyramid: define('pyramid', '000 100 110 010 001', '01 12 23 30 04 14 24 34', '0321 014 124 234 304'),
};

/** Every shape, in the order of a mesh's blocks. */
export const SHAPES = Object.keys(CELLS) as readonly Shape[];

export function referenceCell(shape: Shape): ReferenceCell {
  return CELLS[shape];
}

/** Carries a point of `shape` by the affine map that takes its vertices to `corners`. */
export function mapAffinely(shape: Shape | 'point', corners: Table, point: ArrayLike<number>): number[] {
  const image = [...corners[0]];
  if (shape === 'point') return image;
  CELLS[shape].vertices.forEach((vertex, v) => {
    const axis = vertex.indexOf(1);
    if (axis < 0 || axis !== vertex.lastIndexOf(1)) return;
    for (let a = 0; a < image.length; a++) image[a] += point[axis] * (corners[v][a] - corners[0][a]);
  });
  return image;
}

/** The reference coordinates in a cell of a point given in those of one of its sides. */
export function sidePoint(shape: Shape, side: number, point: ArrayLike<number>): number[] {
  const { faces, faceShapes, vertices } = CELLS[shape];
  const corners = faces[side].map((vertex) => vertices[vertex]);
  return mapAffinely(faceShapes[side], corners, point);
}

/** The smallest of the cell's bounds at a point: negative outside. */
export function insideness({ bounds }: ReferenceCell, point: ArrayLike<number>): number {
  let least = Infinity;
  for (const bound of bounds) least = Math.min(least, boundAt(bound, point));
  return least;
}

export function boundAt(bound: readonly number[], point: ArrayLike<number>, scale = 1): number {
  let value = bound[0] * scale;
  for (let axis = 1; axis < bound.length; axis++) value += bound[axis] * point[axis - 1];
  return value;
}
