import { kernel, type ConservationLaw, type EntropyPair, type Vec } from '@kinemesh/sdk';
import { TINY, type GasConstants } from './gas-side.js';

type SpecificEntropy = NonNullable<ConservationLaw['specificEntropy']>;

interface GasEntropies {
  readonly specificEntropy: SpecificEntropy;
  readonly entropies: Readonly<Record<string, EntropyPair>>;
}

/** Guermond, Nazarov, Popov and Tomas (2018), §3.4 and §4.6. */
export function gasEntropies({ gamma, covolume, stiffness }: GasConstants, dimension: number): GasEntropies {
  /** ρe less what the gas would hold at zero temperature. */
  const heat = kernel({ covolume, stiffness, dimension }, ({ covolume, stiffness, dimension }, u: Vec) => {
    let momentum = 0;
    for (let d = 1; d <= dimension; d++) momentum += u[d] * u[d];
    return u[dimension + 1] - (0.5 * momentum) / u[0] - stiffness * (1 - covolume * u[0]);
  });
  /** How that varies along an isentrope: ρ^γ / (1 - bρ)^(γ - 1), which is convex. */
  const isentrope = kernel({ gamma, covolume, TINY }, ({ gamma, covolume, TINY }, density: number) => {
    if (covolume === 0) return Math.pow(density, gamma);
    const free = 1 - covolume * density;
    return free > 0 ? free * Math.pow(density / free, gamma) : 1 / TINY;
  });
  const level = kernel({ heat, isentrope }, ({ heat, isentrope }, u: Vec) => heat(u) / isentrope(u[0]));
  const excess = kernel({ heat, isentrope }, ({ heat, isentrope }, u: Vec, level: number) =>
    level === 0 ? heat(u) : heat(u) - level * isentrope(u[0]),
  );

  /** Density times any function of the specific entropy is carried with the gas. */
  const carried = (value: (u: Vec) => number): EntropyPair => ({
    value,
    flux: kernel({ value, dimension }, ({ value, dimension }, u: Vec, _: Vec, out: Vec) => {
      const specific = value(u) / u[0];
      for (let d = 0; d < dimension; d++) out[d] = specific * u[1 + d];
    }),
  });
  return {
    specificEntropy: { level, excess },
    entropies: {
      // p^(1/γ) in an ideal gas, and so blind to contacts.
      harten: carried(
        kernel({ gamma, covolume, heat }, ({ gamma, covolume, heat }, u: Vec) => {
          const free = 1 - covolume * u[0];
          return free * Math.pow(heat(u) / free, 1 / gamma);
        }),
      ),
      physical: carried(
        kernel({ gamma, level }, ({ gamma, level }, u: Vec) => (u[0] * Math.log(level(u))) / (gamma - 1)),
      ),
    },
  };
}
