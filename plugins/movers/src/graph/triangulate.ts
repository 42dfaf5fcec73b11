import { PointTree } from '@kinemesh/sdk';
import { createRequire } from 'node:module';
import Delaunator from 'delaunator';
import { delaunayTetrahedra } from './tetrahedra.js';

// This library's types are its uncompiled source, which an import would have us compile.
const load = createRequire(import.meta.url);
type Constrainer = new (plane: Delaunator<Float64Array>) => { constrainAll(edges: number[][]): void };

/** Simplices that fill the hull of some of a mesh's nodes. */
export interface Triangulation {
  /** The nodes of each simplex in turn. */
  readonly simplices: Int32Array;
  /** The positions that were triangulated, for the whole mesh. In them no simplex is flat. */
  readonly points: Float64Array;
}

/** Nodes are shaken by this part of their spacing, since a mesh's nodes often share lines, planes and spheres. */
export const SHAKE = 1e-7;

/** A fixed number between -1 and 1 that has nothing to do with the next. */
function scatter(k: number): number {
  const mixed = Math.imul(k + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) / 2 ** 31;
}

/** Passes along a list four times, each time taking more of it. Inserting points in this order changes least. */
function coarseFirst(nodes: Int32Array): Set<number> {
  return new Set([512, 64, 8, 1].flatMap((stride) => [...nodes].filter((_, k) => k % stride === 0)));
}

/**
 * In 2-D, pairs of nodes in `walls` are kept as edges, so that no triangle reaches through a thin body. On a part of
 * a mesh, `numbers` gives the nodes' numbers in the whole, so that every rank shakes them alike.
 */
export function triangulate(
  positions: Float64Array,
  d: number,
  sources: Int32Array,
  walls: readonly (readonly number[])[],
  numbers?: Int32Array,
): Triangulation {
  const tree = new PointTree(positions, d, sources);
  const nearest = tree.searcher(8);
  const points = positions.slice();
  // Of nodes that coincide, as on the two sides of a sheet, one stands for all.
  const nodes: number[] = [];
  const placeOf = new Map<number, number>();
  for (const node of d === 3 ? coarseFirst(tree.nodes) : tree.nodes) {
    const near = nearest(node);
    const twin = near.nodes.find((other, k) => near.squares[k] === 0 && placeOf.has(other));
    placeOf.set(node, twin === undefined ? nodes.push(node) - 1 : placeOf.get(twin)!);
    const spacing = Math.sqrt(near.squares.find((square) => square > 0 && square < Infinity) ?? 0);
    for (let axis = 0; axis < d; axis++)
      points[node * d + axis] += SHAKE * spacing * scatter((numbers?.[node] ?? node) * d + axis);
  }

  // The tree has sorted them.
  if (d === 1)
    return { simplices: Int32Array.from(nodes.slice(1).flatMap((node, k) => [nodes[k], node])), points };

  const centre = Array.from({ length: d }, (_, axis) =>
    nodes.reduce((sum, node) => sum + points[node * d + axis] / nodes.length, 0),
  );
  const centred = nodes.map((node) => centre.map((x, axis) => points[node * d + axis] - x));
  if (d === 3)
    return { simplices: Int32Array.from(delaunayTetrahedra(centred), (place) => nodes[place]), points };
  const plane = new Delaunator(Float64Array.from(centred.flat()));
  const edges = walls.map((wall) => wall.map((node) => placeOf.get(node)!));
  const Constrainautor: Constrainer = load('@kninnug/constrainautor');
  new Constrainautor(plane).constrainAll(edges);
  return { simplices: Int32Array.from(plane.triangles, (place) => nodes[place]), points };
}
