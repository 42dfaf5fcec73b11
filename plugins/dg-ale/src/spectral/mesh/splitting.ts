import { determinant, referenceCell, type Shape } from '@kinemesh/sdk';
import { cubeGrid, tensorValues } from '../lobatto.js';

type Point = readonly number[];

/** An element within a reference cell: a multilinear image of the unit cube, given by its corners. */
export type Piece = readonly Point[];

/** How a cell is cut into elements. Cells that are cut alike share one. */
export interface Splitting {
  readonly shape: Shape;
  readonly pieces: readonly Piece[];
}

function combination(points: readonly Point[], weights: readonly number[]): number[] {
  return points[0].map((_, axis) => points.reduce((sum, point, k) => sum + weights[k] * point[axis], 0));
}

export function centroid(points: readonly Point[]): number[] {
  return combination(
    points,
    points.map(() => 1 / points.length),
  );
}

export function pointIn(piece: Piece, local: Point): number[] {
  return combination(piece, tensorValues([0, 1], local));
}

const minus = (a: Point, b: Point): number[] => a.map((x, axis) => x - b[axis]);
const volumeOf = (edges: readonly Point[]): number => determinant(edges.length, edges.flat());

export function whole(shape: Shape): Splitting {
  return { shape, pieces: [cubeGrid([0, 1], referenceCell(shape).dimension)] };
}

/** One element at each vertex, reaching to the middles of the edges, faces and cell that meet there. */
function atVertices(shape: Shape, vertices: readonly Point[]): Piece[] {
  const { edges, faces, dimension } = referenceCell(shape);
  return vertices.map((origin, vertex) => {
    const ends = edges.filter((edge) => edge.includes(vertex)).map(([a, b]) => a + b - vertex);
    if (volumeOf(ends.map((end) => minus(vertices[end], origin))) < 0) ends.reverse();
    return cubeGrid([0, 1], dimension).map((corner) => {
      const spanned = [vertex, ...ends.filter((_, axis) => corner[axis] === 1)];
      const sides = faces.filter((face) => spanned.every((v) => face.includes(v)));
      return centroid(vertices.filter((_, v) => sides.every((face) => face.includes(v))));
    });
  });
}

/** For any shape but the pyramid, whose apex has too many edges to be the corner of an element. */
export function atMidpoints(shape: Shape): Splitting {
  return { shape, pieces: atVertices(shape, referenceCell(shape).vertices) };
}

/**
 * Tetrahedra that fill a solid cell. The cell and each of its faces are fanned out from their vertex of lowest
 * rank, so that neighbours agree on the diagonals (Dompierre and others 1999).
 */
export function fannedTetrahedra(shape: Shape, precedes: (a: number, b: number) => boolean): number[][] {
  const { faces } = referenceCell(shape);
  const lowest = (vertices: readonly number[]): number => vertices.reduce((a, b) => (precedes(b, a) ? b : a));
  const apex = lowest(faces.flat());
  return faces
    .filter((face) => !face.includes(apex))
    .flatMap((face) => {
      const start = face.indexOf(lowest(face));
      const [first, ...rest] = [...face.slice(start), ...face.slice(0, start)];
      return rest.slice(1).map((third, k) => [apex, first, rest[k], third]);
    });
}

export function throughTetrahedra(shape: Shape, tetrahedra: readonly (readonly number[])[]): Splitting {
  const { vertices } = referenceCell(shape);
  const pieces = tetrahedra.flatMap((corners) =>
    atVertices(
      'tetrahedron',
      corners.map((v) => vertices[v]),
    ),
  );
  return { shape, pieces };
}

/** Inverts a piece's map by Newton's method, staying within the unit cube. */
function nearestLocal(piece: Piece, point: Point): number[] {
  let local = point.map(() => 0.5);
  for (let iteration = 0, change = 1; iteration < 12 && change > 1e-14; iteration++) {
    const tangents = local.map((_, axis) =>
      minus(pointIn(piece, local.with(axis, 1)), pointIn(piece, local.with(axis, 0))),
    );
    const gap = minus(point, pointIn(piece, local));
    const steps = local.map((_, axis) => volumeOf(tangents.with(axis, gap)) / volumeOf(tangents));
    const next = local.map((x, axis) => Math.min(1, Math.max(0, x + steps[axis])));
    change = Math.hypot(...minus(next, local));
    local = next;
  }
  return local;
}

/** The piece that holds a point of the reference cell, and the point's coordinates in it. */
export function locate({ pieces }: Splitting, point: Point): { piece: number; local: Point } {
  if (pieces.length === 1) return { piece: 0, local: point };
  let best = { piece: 0, local: point, miss: Infinity };
  for (let piece = 0; piece < pieces.length && best.miss > 1e-13; piece++) {
    const local = nearestLocal(pieces[piece], point);
    const miss = Math.hypot(...minus(point, pointIn(pieces[piece], local)));
    if (miss < best.miss) best = { piece, local, miss };
  }
  return best;
}
