import { kernel, type Vec } from '@kinemesh/sdk';
import { axisPairs, jetLength } from './shapes.js';

/** Cells are stored in bundles of eight, so that vector lanes read side by side. */
export const BUNDLE = 8;

/** What is kept at a quadrature point, with the count of numbers in each. An integral leaves out what it needs not. */
export interface Widths {
  readonly position: number;
  /** The rule's weight times the volume or area. */
  readonly weight: number;
  /** ∂ξ_k/∂x_i at `[i * dimension + k]`. */
  readonly inverse: number;
  /** The mesh's. */
  readonly velocity: number;
  /** On a face: outward, of unit length. */
  readonly normal: number;
  /** The divergence of the mesh's velocity. */
  readonly expansion: number;
  /** The backward difference of the state is `lead` times the state, plus `history`. */
  readonly lead: number;
  readonly history: number;
  /** The sum of ∇N ⊗ ∇N over the cell's functions, which stands in for an inverse length squared. */
  readonly metric: number;
  /** ∂²x_i/∂ξ_k∂ξ_l, at `[pair * dimension + i]`. */
  readonly curvature: number;
  /** To the nearest wall. */
  readonly distance: number;
  /** 1 if a side of the cell lies on the boundary, else 0. */
  readonly atBoundary: number;
}

/** The arrays of one integral, as kernels receive them. */
export interface Tables {
  readonly sites: Float64Array;
  readonly shapes: Float64Array;
  readonly functionCount: number;
  readonly pointCount: number;
}

/** A quadrature point of a cell, inside a kernel. */
export type Site = { readonly [Name in keyof Widths]: Vec } & {
  /** x, y, z and t. */
  readonly at: Vec;
  readonly functionCount: number;
  /** A shape function's jet, in reference coordinates or physical ones. */
  referenceJet(a: number): Vec;
  jet(a: number): Vec;
};

export interface SiteLayout {
  readonly widths: Widths;
  readonly offsets: Widths;
  /** The numbers at one site. */
  readonly total: number;
  /** A kernel function: where a site's first number is. Its others follow a bundle apart. */
  start(bundle: number, lane: number, point: number, pointCount: number): number;
}

export function siteLayout(widths: Widths): SiteLayout {
  const offsets = { ...widths };
  let total = 0;
  for (const name of Object.keys(widths) as (keyof Widths)[]) {
    offsets[name] = total;
    total += widths[name];
  }
  const start: SiteLayout['start'] = kernel(
    { stride: BUNDLE * total },
    ({ stride }, bundle, lane, point, pointCount) => (bundle * pointCount + point) * stride + lane,
  );
  return { widths, offsets, total, start };
}

/** A kernel function that carries a jet from reference to physical coordinates. */
function jetMapping(dimension: number, curved: boolean): (jet: Vec, inverse: Vec, curvature: Vec) => Vec {
  const uses = { dimension, length: jetLength(dimension, 2), pairs: curved ? axisPairs(dimension) : [] };
  return kernel(uses, ({ dimension, length, pairs }, jet: Vec, inverse: Vec, curvature: Vec) => {
    const mapped = new Float64Array(length);
    mapped[0] = jet[0];
    for (let i = 0; i < dimension; i++) {
      for (let k = 0; k < dimension; k++) mapped[1 + i] += inverse[i * dimension + k] * jet[1 + k];
    }
    for (let from = 0; from < pairs.length; from++) {
      const [k, l] = pairs[from];
      let bend = jet[1 + dimension + from];
      for (let i = 0; i < dimension; i++) bend -= mapped[1 + i] * curvature[from * dimension + i];
      for (let to = 0; to < pairs.length; to++) {
        const [i, j] = pairs[to];
        const mirrored = k === l ? 0 : inverse[i * dimension + l] * inverse[j * dimension + k];
        mapped[1 + dimension + to] +=
          (inverse[i * dimension + k] * inverse[j * dimension + l] + mirrored) * bend;
      }
    }
    return mapped;
  });
}

export type SiteReader = (tables: Tables, bundle: number, lane: number, point: number, time: number) => Site;

export function siteReader(dimension: number, layout: SiteLayout): SiteReader {
  const map = jetMapping(dimension, layout.widths.curvature > 0);
  const uses = { ...layout, dimension, length: jetLength(dimension, 2), map, BUNDLE };
  return kernel(uses, (uses, { sites, shapes, functionCount, pointCount }, bundle, lane, point, time) => {
    const { widths, offsets, length } = uses;
    const start = uses.start(bundle, lane, point, pointCount);
    const read = (name: keyof Widths): Vec => {
      const values = new Float64Array(widths[name]);
      for (let k = 0; k < widths[name]; k++) values[k] = sites[start + uses.BUNDLE * (offsets[name] + k)];
      return values;
    };
    const referenceJet = (a: number): Vec => {
      const jet = new Float64Array(length);
      for (let m = 0; m < length; m++) jet[m] = shapes[(point * functionCount + a) * length + m];
      return jet;
    };
    const [position, inverse, curvature] = [read('position'), read('inverse'), read('curvature')];
    const at = [0, 0, 0, time];
    for (let d = 0; d < uses.dimension; d++) at[d] = position[d];
    return {
      position,
      inverse,
      curvature,
      weight: read('weight'),
      velocity: read('velocity'),
      normal: read('normal'),
      expansion: read('expansion'),
      lead: read('lead'),
      history: read('history'),
      metric: read('metric'),
      distance: read('distance'),
      atBoundary: read('atBoundary'),
      at,
      functionCount,
      referenceJet,
      jet: (a: number) => uses.map(referenceJet(a), inverse, curvature),
    };
  });
}
