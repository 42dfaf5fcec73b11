import { add, boundAt, dot, referenceCell, unit, ZERO, type Triple } from '@kinemesh/mesh';
import { PARALLEL, tilt } from './creases.js';
import { facetsByNode, type Facet } from './facet.js';

/** A point of a track, with the direction there. */
export interface Foot {
  readonly point: Triple;
  readonly direction: Triple;
}

/** How far beyond its sides, in reference coordinates, a facet's shape is trusted. Further on it runs straight. */
const OVERHANG = 0.25;

/** A smooth surface or curve that nodes slide on: facets that are linked to each other. */
export class Track {
  readonly flat: boolean;
  readonly facetsAt: ReadonlyMap<number, readonly Facet[]>;
  /** At each node, the mean of its facets' directions. */
  private readonly directions = new Map<number, Triple>();

  constructor(private readonly facets: readonly Facet[]) {
    const first = facets[0].directions[0];
    this.flat = facets.every(({ directions }) => directions.every((other) => tilt(first, other) < PARALLEL));
    this.facetsAt = facetsByNode(facets);
    for (const [node, around] of this.facetsAt) {
      const directions = around.map((facet) => facet.directionAt(node));
      const sum = directions.reduce((total, next) => add(total, next, dot(total, next) < 0 ? -1 : 1), ZERO);
      this.directions.set(node, unit(sum));
    }
  }

  get freedom(): number {
    return this.facets[0].element.dimension;
  }

  tangential(direction: Triple, vector: Triple): Triple {
    return this.facets[0].tangential(direction, vector);
  }

  directionAt(node: number): Triple {
    return this.directions.get(node)!;
  }

  /** The point of the track under `point`, found by walking from where a node started. */
  footOf(node: number, point: Triple): Foot {
    let facet = this.facetsAt.get(node)![0];
    const visited = new Set<Facet>();
    for (;;) {
      visited.add(facet);
      const { foot, reference } = this.footOn(facet, point);
      let next: Facet | undefined;
      let furthest = -1e-12;
      for (const [side, bound] of referenceCell(facet.shape).bounds.entries()) {
        const neighbour = facet.neighbours[side];
        const inside = boundAt(bound, reference);
        if (neighbour && !visited.has(neighbour) && inside < furthest) [next, furthest] = [neighbour, inside];
      }
      if (!next) return foot;
      facet = next;
    }
  }

  /** Gauss-Newton iteration for the place on a facet from which `point` lies straight off the track. */
  private footOn(facet: Facet, point: Triple): { foot: Foot; reference: number[] } {
    const reference = [...referenceCell(facet.shape).centre];
    for (let iteration = 0; ; iteration++) {
      const here = this.evaluate(facet, reference);
      const miss = facet.tangential(here.direction, add(point, here.point, -1));
      let change = 0;
      leastSquares(facet.tangents(reference), miss).forEach((step, axis) => {
        const moved = Math.min(1 + OVERHANG, Math.max(-OVERHANG, reference[axis] + step));
        change += Math.abs(moved - reference[axis]);
        reference[axis] = moved;
      });
      if (!(change > 1e-11) || iteration === 50) {
        return { foot: { point: add(here.point, miss), direction: here.direction }, reference };
      }
    }
  }

  /**
   * Straight facets are bowed halfway to the tangent planes at their vertices (Boubekeur and Alexa, 2008),
   * which recovers the curvature of the shape that they were cut from.
   */
  private evaluate(facet: Facet, reference: readonly number[]): Foot {
    const weights: number[] = [];
    facet.element.values(reference, weights);
    const onFacet = facet.points.reduce((sum, point, a) => add(sum, point, weights[a]), ZERO);
    let point = onFacet;
    let direction = ZERO;
    facet.nodes.forEach((node, a) => {
      const smooth = this.directionAt(node);
      direction = add(direction, smooth, dot(smooth, facet.directions[a]) < 0 ? -weights[a] : weights[a]);
      if (facet.element.degree > 1) return;
      const chord = add(onFacet, facet.points[a], -1);
      point = add(point, add(facet.tangential(smooth, chord), chord, -1), weights[a] / 2);
    });
    return { point, direction: unit(direction) };
  }
}

/** The combination of one or two tangents that comes nearest to a vector. */
function leastSquares([a, b]: Triple[], vector: Triple): number[] {
  if (!b) return [dot(a, vector) / dot(a, a)];
  const [aa, ab, bb, av, bv] = [dot(a, a), dot(a, b), dot(b, b), dot(a, vector), dot(b, vector)];
  const determinant = aa * bb - ab * ab;
  return [(bb * av - ab * bv) / determinant, (aa * bv - ab * av) / determinant];
}

/** Gathers linked facets into tracks. */
export function tracksOf(facets: readonly Facet[]): Track[] {
  const left = new Set(facets);
  const tracks: Track[] = [];
  for (const seed of left) {
    left.delete(seed);
    const members = [seed];
    for (const { neighbours } of members) {
      for (const neighbour of neighbours) if (neighbour && left.delete(neighbour)) members.push(neighbour);
    }
    tracks.push(new Track(members));
  }
  return tracks;
}
