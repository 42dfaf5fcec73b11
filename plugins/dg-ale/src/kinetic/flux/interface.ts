import { jacobian, kernel, type ConservationLaw, type Face, type Vec } from '@kinemesh/sdk';
import { quadratics } from '../quadratics.js';
import { halfMoments, meetingOf, type Pacing } from './half-maxwellians.js';
import { centreState } from './profiles.js';

/**
 * In a viscous gas the gradient at a face gains this many times the jump over the cells' depth, and this many times
 * the depth times the jump in curvature (Liu and Yan 2010).
 */
export const PENALTY = { jump: 4, curvature: 1 / 12 };

/** The cell's acoustic Reynolds number at which derivatives are half upwinded and half averaged. */
const MIXING = 10;

export interface Interface {
  /** Series in space of the equilibrium's conserved variables. */
  readonly profile: Vec;
  readonly jumpFlux: Vec;
}

/** A kernel function: joins the series of two cells about a point of their face, for a depth of cell. */
export function interfaceOf(
  law: ConservationLaw,
): (left: Vec, right: Vec, face: Face, pacing: Pacing, depth: number) => Interface {
  const uses = {
    size: law.size,
    dimension: law.dimension,
    space: quadratics(law.dimension),
    meet: meetingOf(law),
    half: halfMoments(law),
    gas: law.gas!,
    viscosity: law.perfectGas!.transport?.viscosity,
    diffusivity: law.diffusion?.diffusivity,
    MIXING,
    centreState,
    jacobian,
    PENALTY,
  };
  return kernel(uses, (uses, left: Vec, right: Vec, face: Face, pacing: Pacing, depth: number) => {
    const { size, dimension, space, gas, viscosity, diffusivity, centreState, PENALTY } = uses;
    const { terms, pair } = space;
    const { equilibrium, jumpFlux } = uses.meet(
      centreState(size, left),
      centreState(size, right),
      face,
      pacing,
    );

    // The particles bring their derivatives from the side they come from, as they do their values.
    const forwardShare = (u: Vec, out: Vec): void => {
      const share = uses.half(u, face, 1, 0);
      for (let k = 0; k < size; k++) out[k] = share[k];
    };
    const fromLeft = new Float64Array(size * size);
    uses.jacobian(forwardShare, equilibrium, new Float64Array(size), fromLeft);
    if (diffusivity) {
      // Where diffusion crosses a cell faster than sound does, they have come from both sides alike.
      const mixing = uses.MIXING * diffusivity(equilibrium);
      const mixed = mixing / (mixing + gas.soundSpeed(equilibrium) * depth);
      for (let k = 0; k < size * size; k++)
        fromLeft[k] += mixed * ((k % (size + 1) === 0 ? 0.5 : 0) - fromLeft[k]);
    }
    const profile = new Float64Array(size * terms);
    const jump = (k: number, term: number): number => right[k * terms + term] - left[k * terms + term];
    for (let k = 0; k < size; k++) {
      profile[k * terms] = equilibrium[k];
      for (let term = 1; term < terms; term++) {
        profile[k * terms + term] = right[k * terms + term];
        for (let c = 0; c < size; c++) profile[k * terms + term] -= fromLeft[k * size + c] * jump(c, term);
      }
      for (let a = 0; viscosity && a < dimension; a++) {
        const across = (PENALTY.jump / depth) * face.normal[a];
        profile[k * terms + 1 + a] += across * jump(k, 0);
        for (let b = 0; b < dimension; b++) {
          profile[k * terms + pair(a, b)] += across * jump(k, 1 + b);
          profile[k * terms + 1 + a] +=
            PENALTY.curvature * depth * (a === b ? 2 : 1) * jump(k, pair(a, b)) * face.normal[b];
        }
      }
    }
    // Where a vacuum opens, the little gas that is left cannot bear the slopes of either side.
    const thinning = Math.min(1, (2 * equilibrium[0]) / Math.min(left[0], right[0]));
    for (let k = 0; k < size; k++)
      for (let term = 1; term < terms; term++) profile[k * terms + term] *= thinning;
    return { profile, jumpFlux };
  });
}
