import { PointTree } from '@kinemesh/sdk';
import type { Stage } from '../interpolation/staged-mover.js';
import { emptyStencils, type Stencils } from '../interpolation/stencils.js';
import { SHAKE, triangulate, type Triangulation } from './triangulate.js';

/** A node is looked for this part of its distance from the boundary away, which keeps it out of flat simplices. */
const NUDGE = 1000 * SHAKE;
const NUDGE_DIRECTION = [0.5377, -0.7219, 0.4356];

/** The signed volume of a simplex, up to a factor; with `corner` replaced by `point`, if they are given. */
function volume(
  points: Float64Array,
  d: number,
  simplices: Int32Array,
  simplex: number,
  corner = -1,
  point?: Float64Array,
): number {
  const at = (v: number, axis: number): number =>
    v === corner ? point![axis] : points[simplices[simplex * (d + 1) + v] * d + axis];
  const origin = corner === 0 ? 1 : 0;
  const edge = (v: number, axis: number): number => at(v === origin ? 0 : v, axis) - at(origin, axis);
  const sign = origin === 0 ? 1 : -1;
  if (d === 1) return sign * edge(1, 0);
  const minor = (a: number, b: number): number => edge(1, a) * edge(2, b) - edge(1, b) * edge(2, a);
  if (d === 2) return sign * minor(0, 1);
  return sign * (edge(3, 0) * minor(1, 2) + edge(3, 1) * minor(2, 0) + edge(3, 2) * minor(0, 1));
}

/** Opposite each corner of each simplex, the next simplex or -1. */
function neighboursOf(simplices: Int32Array, size: number): Int32Array {
  const neighbours = new Int32Array(simplices.length).fill(-1);
  const open = new Map<string, number>();
  for (let corner = 0; corner < simplices.length; corner++) {
    const first = corner - (corner % size);
    const face = simplices.subarray(first, first + size).filter((_, v) => first + v !== corner);
    const key = face.sort().join();
    const other = open.get(key);
    if (other === undefined) open.set(key, corner);
    else [neighbours[corner], neighbours[other]] = [Math.floor(other / size), first / size];
  }
  return neighbours;
}

/** Prepares to find the simplex that holds a point, by walking from the last one found. */
function walker({ simplices, points }: Triangulation, d: number, isSolid: (simplex: number) => boolean) {
  const neighbours = neighboursOf(simplices, d + 1);
  const count = simplices.length / (d + 1);
  const volumes = Float64Array.from({ length: count }, (_, simplex) => volume(points, d, simplices, simplex));
  const share = (simplex: number, corner: number, point: Float64Array): number =>
    volume(points, d, simplices, simplex, corner, point) / volumes[simplex];

  /** For a point that is in no solid simplex: the one that it is least outside. */
  const nearestSolid = (point: Float64Array): number => {
    let [best, highest] = [0, -Infinity];
    for (let simplex = 0; simplex < count; simplex++) {
      let least = Infinity;
      for (let v = 0; v <= d && least > highest; v++) least = Math.min(least, share(simplex, v, point));
      if (least > highest && isSolid(simplex)) [best, highest] = [simplex, least];
    }
    return best;
  };

  let simplex = 0;
  return (point: Float64Array): number => {
    for (let steps = 0; steps < count; steps++) {
      // Changing the side that is tried first breaks the cycles that such a walk can fall into.
      const first = ((steps * steps) >> 1) % (d + 1);
      let exit = -1;
      for (let k = 0; k <= d && exit < 0; k++) {
        const corner = (first + k) % (d + 1);
        if (share(simplex, corner, point) < 0) exit = corner;
      }
      if (exit < 0 && isSolid(simplex)) return simplex;
      if (exit < 0 || neighbours[simplex * (d + 1) + exit] < 0) break;
      simplex = neighbours[simplex * (d + 1) + exit];
    }
    return (simplex = nearestSolid(point));
  };
}

/** Each target's place in a Delaunay triangulation of the sources (Liu, Qin and Xia, 2006). */
export class Graph {
  /** The corners of each target's simplex, and its volume coordinates there. */
  readonly stencils: Stencils;
  private readonly simplices: Int32Array;
  /** The volume of each simplex that holds a target. */
  private readonly occupied = new Map<number, number>();

  constructor(
    readonly reference: Float64Array,
    private readonly d: number,
    { sources, targets }: Stage,
    walls: readonly (readonly number[])[],
    numbers?: Int32Array,
  ) {
    const triangulation = triangulate(reference, d, sources, walls, numbers);
    const simplices = (this.simplices = triangulation.simplices);
    // What the shaking alone gave a volume is no place for a node.
    const isSolid = (simplex: number): boolean =>
      Math.abs(
        volume(reference, d, simplices, simplex) / volume(triangulation.points, d, simplices, simplex) - 1,
      ) < 0.1;
    const locate = walker(triangulation, d, isSolid);
    const nearest = new PointTree(reference, d, sources).searcher(1);

    this.stencils = emptyStencils(targets, d + 1);
    targets.forEach((node, k) => {
      const point = reference.subarray(node * d, (node + 1) * d);
      const nudge = NUDGE * Math.sqrt(nearest(node).squares[0]);
      const simplex = locate(point.map((x, axis) => x + nudge * NUDGE_DIRECTION[axis]));
      const parts = Array.from({ length: d + 1 }, (_, v) =>
        volume(reference, d, simplices, simplex, v, point),
      );
      const whole = parts.reduce((sum, part) => sum + part);
      this.occupied.set(simplex, whole);
      this.stencils.nodes.set(simplices.subarray(simplex * (d + 1), (simplex + 1) * (d + 1)), k * (d + 1));
      this.stencils.weights.set(
        parts.map((part) => part / whole),
        k * (d + 1),
      );
    });
  }

  /** The least part of its volume that an occupied simplex keeps when the sources are at these positions. */
  leastVolumeRatio(points: Float64Array): number {
    let least = Infinity;
    for (const [simplex, before] of this.occupied) {
      least = Math.min(least, volume(points, this.d, this.simplices, simplex) / before);
    }
    return least;
  }
}
