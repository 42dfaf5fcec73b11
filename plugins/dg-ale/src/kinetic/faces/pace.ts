import { kernel, type ConservationLaw, type Face, type Vec } from '@kinemesh/sdk';
import { signalSpeed } from '../../faces.js';

/** Reciprocal stable steps on a line of unit cells, for unit speed and diffusivity, found from the growth of noise. */
const FREQUENCY = { convective: 7, diffusive: 60 };

/**
 * A kernel function: a speed for a face between two means, given its area over its cell's volume. A stable step is
 * the time in which all of a cell's faces, at these speeds, would sweep its volume.
 */
export function paceOf(
  law: ConservationLaw,
): (own: Vec, beyond: Vec, face: Face, perDepth: number) => number {
  const uses = { speedBetween: signalSpeed(law), diffusivity: law.diffusion?.diffusivity, FREQUENCY };
  return kernel(uses, (uses, own: Vec, beyond: Vec, face: Face, perDepth: number) => {
    const { diffusivity, FREQUENCY } = uses;
    const convective = FREQUENCY.convective * uses.speedBetween(own, beyond, face);
    const diffusive = diffusivity ? FREQUENCY.diffusive * Math.max(diffusivity(own), diffusivity(beyond)) : 0;
    return 0.5 * (convective + diffusive * perDepth);
  });
}
