import { kernel, type Vec } from '@kinemesh/compute';
import { defineRegistry, OptionError } from '@kinemesh/core';
import type { ConservationLaw, Face } from './law.js';

/** The flux per unit area between two conserved states, through a face whose unit normal points to the right. */
export type TwoPointFlux = (left: Vec, right: Vec, face: Face, out: Vec) => void;

/** The same from four states in a line, the face lying between the second and the third. */
export type FourPointFlux = (states: readonly Vec[], face: Face, out: Vec) => void;

interface WideFlux {
  /** The outer states are those of the best-aligned neighbours, or continue each node's mean curvature. */
  readonly outer: 'aligned' | 'laplacian';
  readonly evaluate: FourPointFlux;
}

/** A flux for gases may ignore the face's speed: schemes call it in the face's own frame. */
export interface NumericalFlux {
  /** For a wide flux, the first-order flux that it falls back on. */
  readonly evaluate: TwoPointFlux;
  /** Declares a flux without dissipation, which takes no reconstructed states. This one serves on boundaries. */
  readonly upwind?: TwoPointFlux;
  /** Declares a flux that gets its accuracy from a wider stencil, and takes no reconstructed states. */
  readonly wide?: WideFlux;
}

export const fluxes = defineRegistry<NumericalFlux>('fluxes', 'flux');

/**
 * Makes a flux of any number of states right on a moving face, by evaluating it in the frame where the face is
 * at rest (Muffo, Quaranta, Guardone and Mantegazza, eq. 28). Laws without such frames pass the speed on.
 */
function inFaceFrame(law: ConservationLaw, flux: FourPointFlux): FourPointFlux {
  const { size, dimension, changeFrame } = law;
  if (!changeFrame) return flux;
  const uses = { size, dimension, changeFrame, flux };
  return kernel(
    uses,
    ({ size, dimension, changeFrame, flux }, states: readonly Vec[], face: Face, out: Vec) => {
      const seenAt = (speed: number, u: Vec): Vec => {
        const velocity = new Float64Array(dimension);
        for (let d = 0; d < dimension; d++) velocity[d] = speed * face.normal[d];
        const seen = new Float64Array(size);
        changeFrame(u, velocity, seen);
        return seen;
      };
      const state = (k: number): Vec => seenAt(face.speed, states[k]);
      const atRest = new Float64Array(size);
      const relative = states.length === 2 ? [state(0), state(1)] : [state(0), state(1), state(2), state(3)];
      flux(relative, { normal: face.normal, speed: 0, at: face.at }, atRest);
      const result = seenAt(-face.speed, atRest);
      for (let k = 0; k < size; k++) out[k] = result[k];
    },
  );
}

/** A gas's flux need not know of turbulence: its variables go with the mass, from upwind (Larrouturou 1991). */
function carryingTurbulence(
  { size, dimension, turbulence }: ConservationLaw,
  flux: TwoPointFlux,
): TwoPointFlux {
  if (!turbulence) return flux;
  return kernel(
    { size, first: dimension + 2, flux },
    ({ size, first, flux }, left: Vec, right: Vec, face: Face, out: Vec) => {
      flux(left, right, face, out);
      for (let k = first; k < size; k++)
        out[k] = out[0] * (out[0] > 0 ? left[k] / left[0] : right[k] / right[0]);
    },
  );
}

/** What a scheme calls on its faces, for the flux that its option `flux` names. It refuses a wide one. */
export function faceFlux(law: ConservationLaw, flux: NumericalFlux, moving: boolean): TwoPointFlux;
/** The same for the `wide` part of a flux, in a scheme that has the stencil. */
export function faceFlux(law: ConservationLaw, wide: WideFlux, moving: boolean): FourPointFlux;
export function faceFlux(
  law: ConservationLaw,
  flux: NumericalFlux | WideFlux,
  moving: boolean,
): TwoPointFlux | FourPointFlux {
  if ('outer' in flux) return moving ? inFaceFrame(law, flux.evaluate) : flux.evaluate;
  if (flux.wide) {
    throw new OptionError(
      'flux',
      'This flux needs a wider stencil than two states, which this scheme lacks.',
    );
  }
  const evaluate = carryingTurbulence(law, flux.evaluate);
  if (!moving) return evaluate;
  const ofPair = kernel({ flux: evaluate }, ({ flux }, pair: readonly Vec[], face: Face, out: Vec) => {
    flux(pair[0], pair[1], face, out);
  });
  return kernel(
    { flux: inFaceFrame(law, ofPair) },
    ({ flux }, left: Vec, right: Vec, face: Face, out: Vec) => {
      flux([left, right], face, out);
    },
  );
}
