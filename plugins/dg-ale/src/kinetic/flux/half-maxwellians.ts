import { dot, kernel, type ConservationLaw, type Face, type TwoPointFlux, type Vec } from '@kinemesh/sdk';
import { erfc } from './erfc.js';

/**
 * τ_n = τ + Δt (C1 + C2 |pL - pR| / (pL + pR)). With C1 under 0.035 the flux would destroy entropy at some jumps. C2 is
 * above the customary 1 because quadratics leave only a part of a shock's strength at the faces.
 */
const NUMERICAL_COLLISION = { smooth: 0.05, perJump: 5 };

/**
 * A kernel function: the moments of those particles of a Maxwellian that cross a moving face forwards (`side` 1)
 * or backwards (-1). With `power` 0 they are their share of the state, and with 1 their flux through the face.
 * Particles are counted in the face's frame, and what they carry in the frame at rest (Ren, Xu and Shyy, eq. 35).
 */
export function halfMoments(law: ConservationLaw): (u: Vec, face: Face, side: number, power: number) => Vec {
  const { dimension, toPrimitive } = law;
  const uses = { dimension, toPrimitive, otherEnergy: 1 / (law.perfectGas!.gamma - 1) - 0.5, erfc, dot };
  return kernel(uses, (uses, u: Vec, { normal, speed }: Face, side: number, power: number) => {
    const { dimension, dot } = uses;
    const w = new Float64Array(dimension + 2);
    uses.toPrimitive(u, w);
    const theta = w[dimension + 1] / w[0];
    const along = new Float64Array(dimension);
    for (let d = 0; d < dimension; d++) along[d] = w[1 + d];
    const across = dot(dimension, along, normal);
    for (let d = 0; d < dimension; d++) along[d] -= across * normal[d];

    // m[k] is the mean over all particles of the k-th power of their speed through the face, or zero on the wrong side.
    const drift = across - speed;
    const spread = Math.sqrt(2 * theta);
    const gaussian = Math.exp(-((drift / spread) ** 2));
    const m = new Float64Array(4);
    m[0] = 0.5 * uses.erfc(-side * (drift / spread), gaussian);
    m[1] = drift * m[0] + side * (0.5 / Math.sqrt(Math.PI)) * spread * gaussian;
    for (let k = 2; k < 4; k++) m[k] = drift * m[k - 1] + (k - 1) * theta * m[k - 2];

    const out = new Float64Array(dimension + 2);
    const forward = m[power + 1] + speed * m[power];
    out[0] = w[0] * m[power];
    for (let d = 0; d < dimension; d++) out[1 + d] = w[0] * (forward * normal[d] + m[power] * along[d]);
    const forwardEnergy = 0.5 * (m[power + 2] + speed * (m[power + 1] + forward));
    const restEnergy = 0.5 * dot(dimension, along, along) + uses.otherEnergy * theta;
    out[dimension + 1] = w[0] * (forwardEnergy + m[power] * restEnergy);
    return out;
  });
}

/** What sets how fast two half Maxwellians settle, besides themselves. */
export interface Pacing {
  readonly step: number;
  /** The largest relative jump in pressure around the two cells. Without it the faces that cross a shock would let it wrinkle. */
  readonly shock: number;
}

/** What two states make where they meet. */
export interface Meeting {
  /** The equilibrium g0, which has the moments of the two half Maxwellians g*. */
  readonly equilibrium: Vec;
  /** The flux of (g* - g0) exp(-t / τ_n), averaged over the step: eq. 33. */
  readonly jumpFlux: Vec;
}

/** A kernel function. Unless the gas counts as `viscous`, τ is zero and the step plays no part. */
export function meetingOf(
  law: ConservationLaw,
  viscous = true,
): (left: Vec, right: Vec, face: Face, pacing: Pacing) => Meeting {
  const uses = {
    size: law.size,
    flux: law.flux,
    pressure: law.gas!.pressure,
    temperature: law.gas!.temperature,
    viscosity: viscous ? law.perfectGas!.transport?.viscosity : undefined,
    half: halfMoments(law),
    ...NUMERICAL_COLLISION,
  };
  return kernel(uses, (uses, left: Vec, right: Vec, face: Face, pacing: Pacing) => {
    const { size, half, pressure, viscosity } = uses;
    const both = (power: number): Vec => {
      const [sum, backward] = [half(left, face, 1, power), half(right, face, -1, power)];
      for (let k = 0; k < size; k++) sum[k] += backward[k];
      return sum;
    };
    const [equilibrium, jumpFlux] = [both(0), both(1)];
    // Between two streams that part fast enough there would be no gas at all.
    for (let k = 0; k < size; k++) equilibrium[k] += 1e-14 * (0.5 * (left[k] + right[k]) - equilibrium[k]);
    const settled = new Float64Array(size);
    uses.flux(equilibrium, face, settled);

    const jump = Math.abs(pressure(left) - pressure(right)) / (pressure(left) + pressure(right));
    const collisionTime = viscosity ? viscosity(uses.temperature(equilibrium)) / pressure(equilibrium) : 0;
    const relaxation =
      collisionTime / pacing.step + uses.smooth + uses.perJump * Math.max(jump, pacing.shock);
    const unsettled = relaxation * (1 - Math.exp(-1 / relaxation));
    for (let k = 0; k < size; k++) jumpFlux[k] = unsettled * (jumpFlux[k] - settled[k]);
    return { equilibrium, jumpFlux };
  });
}

/** The kinetic flux between two uniform states of an inviscid gas. */
export function uniformKineticFlux(law: ConservationLaw): TwoPointFlux {
  const uses = { size: law.size, flux: law.flux, meet: meetingOf(law, false) };
  return kernel(uses, ({ size, flux, meet }, left: Vec, right: Vec, face: Face, out: Vec) => {
    const { equilibrium, jumpFlux } = meet(left, right, face, { step: 1, shock: 0 });
    flux(equilibrium, face, out);
    for (let k = 0; k < size; k++) out[k] += jumpFlux[k];
  });
}
