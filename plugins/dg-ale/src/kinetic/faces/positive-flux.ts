import { kernel, type ConservationLaw, type Vec } from '@kinemesh/sdk';
import { signalSpeed, type UnitFace } from '../../faces.js';
import { positiveScaling } from '../../positivity.js';
import type { KineticSpace } from '../space.js';
import { paceOf } from './pace.js';

/** A flux that is safe, and the share of the scheme's own that may stand beside it. */
interface Fallback {
  readonly share: number;
  readonly flux: Vec;
}

/** Kernel functions that keep the cells' means physical through a step (Hu, Adams and Shu 2013). */
export interface FluxLimiter {
  /** Given the means on both sides, the face as the step saw it on average, and the outflow from the first. */
  judge(own: Vec, beyond: Vec, face: UnitFace, perDepth: number, outflow: Vec): Fallback;
  /** Applies the verdict to an outflow, given the basis functions at the face's centre and its signed area. */
  apply(fallback: Fallback, outflow: Vec, functions: Vec, area: number): void;
}

/** A kernel function: the law's flux through a face. */
function fluxOf({ size, flux }: ConservationLaw): (u: Vec, face: UnitFace) => Vec {
  return kernel({ size, flux }, ({ size, flux }, u: Vec, face: UnitFace) => {
    const out = new Float64Array(size);
    flux(u, face, out);
    return out;
  });
}

/**
 * After a stable step a cell's mean is a convex combination of its old one, u, and of u - (F - f(u)) / pace for each
 * face's flux F. Those states are physical for Rusanov's flux, so F is drawn towards that until they are for it too.
 */
export function fluxLimiter({ law, basis }: KineticSpace): FluxLimiter {
  const uses = {
    size: law.size,
    terms: basis.terms,
    fluxOf: fluxOf(law),
    speedBetween: signalSpeed(law),
    paceBetween: paceOf(law),
    scaling: positiveScaling(law),
  };
  return {
    judge: kernel(uses, (uses, own: Vec, beyond: Vec, face: UnitFace, perDepth: number, outflow: Vec) => {
      const { size, terms } = uses;
      const [ofOwn, ofBeyond] = [uses.fluxOf(own, face), uses.fluxOf(beyond, face)];
      const speed = uses.speedBetween(own, beyond, face);
      const pace = uses.paceBetween(own, beyond, face, perDepth);
      const [safe, wanted] = [new Float64Array(size), new Float64Array(size)];
      for (let k = 0; k < size; k++) {
        safe[k] = 0.5 * (ofOwn[k] + ofBeyond[k] - speed * (beyond[k] - own[k]));
        wanted[k] = outflow[k * terms] / face.area;
      }
      const shareFor = (u: Vec, ofU: Vec, sign: number): number => {
        const after = (flux: Vec): Vec => {
          const state = new Float64Array(size);
          for (let k = 0; k < size; k++) state[k] = u[k] - (sign / pace) * (flux[k] - ofU[k]);
          return state;
        };
        return uses.scaling(after(safe), 1, () => after(wanted));
      };
      const share = Math.max(0, Math.min(shareFor(own, ofOwn, 1), shareFor(beyond, ofBeyond, -1)));
      return { share, flux: safe };
    }),
    apply: kernel(
      uses,
      ({ size, terms }, { share, flux }: Fallback, outflow: Vec, functions: Vec, area: number) => {
        for (let k = 0; k < size; k++) {
          for (let j = 0; j < terms; j++)
            outflow[k * terms + j] =
              share * outflow[k * terms + j] + (1 - share) * area * flux[k] * functions[j];
        }
      },
    ),
  };
}
