import type { Boundary, Expression, IncompressibleBoundary, TimeSettings } from '@kinemesh/sdk';
import type { ControlVolumes } from '../../geometry/control-volumes.js';

/** Boundary facets under one condition. A stream has been split where it enters and where it does not. */
export interface Patch {
  readonly name: string;
  readonly kind: 'velocity' | 'wall' | 'slip' | 'open';
  readonly facets: Int32Array;
  /** What is held or, on an open patch, what fluid that enters brings with it. */
  readonly velocity?: readonly Expression[];
  readonly pressure?: Expression;
  readonly tractionFree?: boolean;
  readonly resistsBackflow?: boolean;
  /** Whether its nodes only slide along it, so that the wall itself stays at rest. */
  readonly slides: boolean;
}

/** The times at which a stream's direction is looked at, since it may start from rest. */
const SAMPLES = 7;
/** A stream that meets a face at a smaller sine than this runs along it. */
const GRAZING = 1e-3;

/** An expression's value at a node, where it is now. */
export function valueAt(
  cells: ControlVolumes,
  value: Expression | undefined,
  node: number,
  time: number,
): number {
  if (!value) return 0;
  const { points } = cells.geometry;
  const at = cells.dual.vertexOf[node] * cells.dimension;
  return value(points[at], points[at + 1], cells.dimension === 3 ? points[at + 2] : 0, time);
}

function enteringFaces(
  cells: ControlVolumes,
  facets: Int32Array,
  velocity: readonly Expression[],
  { steady, end }: TimeSettings,
): Set<number> {
  const { dimension, dual, now } = cells;
  const inflow = new Map<number, number>();
  for (const facet of facets) {
    const normal = now.metrics.facetNormals.subarray(facet * dimension, (facet + 1) * dimension);
    const face = dual.facetFace[facet];
    for (let sample = 0; sample < SAMPLES; sample++) {
      const time = steady ? 0 : end * (sample / SAMPLES) ** 2;
      const u = velocity.map((component) => valueAt(cells, component, dual.facetNode[facet], time));
      const inwards = -u.reduce((sum, x, d) => sum + x * normal[d], 0);
      inflow.set(
        face,
        (inflow.get(face) ?? 0) + inwards - GRAZING * Math.hypot(...u) * Math.hypot(...normal),
      );
    }
  }
  return new Set([...inflow.keys()].filter((face) => inflow.get(face)! > 0));
}

/** Where boundaries meet, a given velocity comes first, and a wall at rest before one that would drag it along. */
function precedence({ kind, velocity, slides }: Patch): number {
  if (kind === 'wall') return 1 + Number(slides) + 2 * Number(velocity !== undefined);
  return { velocity: 0, slip: 5, open: 6 }[kind];
}

/** In the order in which they claim the nodes that they share. Where a rank's part is cut off, nothing is held. */
export function patchesOf(
  cells: ControlVolumes,
  boundaries: readonly Boundary<IncompressibleBoundary>[],
  time: TimeSettings,
): Patch[] {
  const patches = boundaries.flatMap(({ name, faces, condition, motion, cut }): Patch[] => {
    if (cut) return [];
    const facets = cells.facetsOf(faces);
    const common = { name, slides: motion?.kind === 'slide' };
    if (condition.kind !== 'stream') return [{ ...condition, ...common, facets }];
    const entering = enteringFaces(cells, facets, condition.velocity, time);
    const part = (enters: boolean): Int32Array =>
      facets.filter((facet) => entering.has(cells.dual.facetFace[facet]) === enters);
    return [
      { ...condition, ...common, kind: 'velocity', facets: part(true) },
      { ...condition, ...common, kind: 'open', facets: part(false), resistsBackflow: true },
    ];
  });
  return patches.filter(({ facets }) => facets.length > 0).sort((a, b) => precedence(a) - precedence(b));
}
