import {
  dot,
  kernel,
  type Boundary,
  type Face,
  type FluidBoundary,
  type Vec,
  type WaveFan,
} from '@kinemesh/sdk';
import type { Stage } from '../stage.js';
import { table, type Table } from '../table.js';
import { facetsOf } from './facets.js';

type FanBound = WaveFan['closedForm'];

/** The boundaries that act through a flux. Each adds k (U* - U_i) to a node's rate, for some physical state U*. */
export interface OpenBoundaries {
  readonly rates: Table;
  /** The sum of the k, which count towards the limit on the step as 2 d_ij do. */
  readonly stiffness: Float64Array;
  measure(): void;
  update(): void;
}

/** Writes the flux of the state inside less the boundary's own, per unit area, and returns k. */
type Exchange = (inside: Vec, face: Face, out: Vec) => number;

/** The HLL flux under guaranteed speeds, whose middle state U* is an average of the exact Riemann solution. */
function exchangeWith({ law }: Stage, { exterior, wallFlux }: FluidBoundary, bound: FanBound): Exchange {
  const uses = { size: law.size, flux: law.flux, waveFan: law.waveFan!, exterior, wallFlux, bound };
  return kernel(uses, ({ size, flux, waveFan, exterior, wallFlux, bound }, inside, face, out) => {
    const outside = new Float64Array(size);
    exterior(inside, face, outside);
    const near = new Float64Array(waveFan.size);
    const far = new Float64Array(waveFan.size);
    const fan = new Float64Array(2);
    waveFan.prepare(inside, face.at, near);
    waveFan.prepare(outside, face.at, far);
    bound(near, far, face.normal, fan);
    const inwards = Math.max(face.speed - fan[0], 0);
    const outwards = Math.max(fan[1] - face.speed, 0);

    const other = new Float64Array(size);
    flux(inside, face, out);
    if (wallFlux) {
      // A law without a mirror image: whatever reaches the wall piles up.
      wallFlux(inside, face, other);
      for (let k = 0; k < size; k++) out[k] -= other[k];
      return inwards;
    }
    flux(outside, face, other);
    const share = inwards > 0 ? inwards / (inwards + outwards) : 0;
    for (let k = 0; k < size; k++)
      out[k] = share * (outwards * (outside[k] - inside[k]) - (other[k] - out[k]));
    return inwards;
  });
}

export function openBoundaries(
  stage: Stage,
  boundaries: Boundary<FluidBoundary>[],
  bound: FanBound,
): OpenBoundaries {
  const { compute, law, graph, states, at, meshSpeed } = stage;
  const { size, dimension } = law;
  const rates = table(graph.nodes, size);
  const stiffness = new Float64Array(graph.nodes);

  const parts = boundaries.map(({ faces, condition }) => {
    const { count, node, normals, measure } = facetsOf(stage, faces);
    const common = { size, dimension, states, at, meshSpeed, dot, node, normals, rates, stiffness };
    const uses = { ...common, exchange: exchangeWith(stage, condition, bound) };
    const add = kernel(uses, (uses, count: number) => {
      const { size, dimension, rates } = uses;
      for (let facet = 0; facet < count; facet++) {
        const i = uses.node[facet];
        const normal = uses.normals.get(facet);
        const area = Math.sqrt(uses.dot(dimension, normal, normal));
        for (let d = 0; d < dimension; d++) normal[d] /= area;
        const rate = new Float64Array(size);
        const face = { normal, speed: uses.meshSpeed(i, normal), at: uses.at(i) };
        uses.stiffness[i] += area * uses.exchange(uses.states.get(i), face, rate);
        for (let k = 0; k < size; k++) rates.data[i * size + k] += area * rate[k];
      }
    });
    return { count, measure, add: compute.serial(add) };
  });

  return {
    rates,
    stiffness,
    measure: () => parts.forEach(({ measure }) => measure()),
    update() {
      rates.data.fill(0);
      stiffness.fill(0);
      for (const { count, add } of parts) add(count);
    },
  };
}
