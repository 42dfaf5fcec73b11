import {
  directional,
  kernel,
  type ConservationLaw,
  type readRow,
  type Vec,
  type writeRow,
} from '@kinemesh/sdk';
import type { Quadratics } from '../quadratics.js';

/** What the moments are made of. */
export interface Maxwellian {
  readonly volume: Vec;
  readonly pressure: Vec;
  readonly enthalpy: Vec;
  velocity(axis: number): Vec;
}

export interface Parts {
  readonly dimension: number;
  readonly size: number;
  readonly series: Quadratics;
  readonly kappa: number;
  readonly readRow: typeof readRow;
  readonly writeRow: typeof writeRow;
}

/** Sets the fluxes to <u ψ g>, for the Maxwellian g of the expansion's state. */
export function setEquilibriumFluxes(
  { dimension, size, series, kappa, readRow, writeRow }: Parts,
  expansion: Vec,
): Maxwellian {
  const { terms, plus, times } = series;
  const row = (k: number): Vec => readRow(expansion, k, terms);
  const volume = series.reciprocal(row(0));
  const velocities = new Float64Array(dimension * terms);
  const velocity = (axis: number): Vec => readRow(velocities, axis, terms);
  let internal = row(size - 1);
  for (let i = 0; i < dimension; i++) {
    writeRow(velocities, i, terms, times(row(1 + i), volume));
    internal = plus(internal, times(row(1 + i), velocity(i)), -0.5);
  }
  const pressure = plus(new Float64Array(terms), internal, kappa);
  const enthalpy = plus(row(size - 1), pressure, 1);
  for (let i = 0; i < dimension; i++) {
    const first = (1 + i) * size;
    writeRow(expansion, first, terms, row(1 + i));
    for (let j = 0; j < dimension; j++) {
      const carried = times(row(1 + Math.min(i, j)), velocity(Math.max(i, j)));
      writeRow(expansion, first + 1 + j, terms, i === j ? plus(carried, pressure, 1) : carried);
    }
    writeRow(expansion, first + size - 1, terms, times(enthalpy, velocity(i)));
  }
  return { volume, pressure, enthalpy, velocity };
}

/** The collision time τ = μ / p, to first order. */
function collisionTime(law: ConservationLaw): (series: Quadratics, gas: Maxwellian) => Vec {
  const { gasConstant, transport } = law.perfectGas!;
  const uses = { perGasConstant: 1 / gasConstant, viscosity: transport!.viscosity, directional };
  return kernel(uses, ({ perGasConstant, viscosity, directional }, series: Quadratics, gas: Maxwellian) => {
    const theta = series.times(gas.pressure, gas.volume);
    const [value, slope] = [new Float64Array(1), new Float64Array(1)];
    const atTheta = (x: Vec, y: Vec): void => {
      y[0] = viscosity(perGasConstant * x[0]);
    };
    directional(atTheta, [theta[0]], [1], value, slope);
    const mu = series.plus(new Float64Array(series.terms), theta, slope[0]);
    mu[0] = value[0];
    return series.times(mu, series.reciprocal(gas.pressure));
  });
}

/**
 * Adds -τ <u ψ (∂g/∂t + u · grad g)> to a target's fluxes. The BGK gas has a bulk viscosity and a Prandtl number of 1,
 * so its stress is then relieved of the first, and its heat flux scaled to the material's.
 */
export function nonEquilibrium(
  law: ConservationLaw,
  parts: Parts,
): (expansion: Vec, gas: Maxwellian, target: Vec) => void {
  const uses = {
    ...parts,
    collisionTime: collisionTime(law),
    conduction: 1 / law.perfectGas!.transport!.prandtl,
  };
  return kernel(uses, (uses, expansion: Vec, gas: Maxwellian, target: Vec) => {
    const { dimension, size, series, readRow } = uses;
    const { terms, plus, times, derivative } = series;
    const { pressure, velocity } = gas;
    const zero = new Float64Array(terms);
    const tau = uses.collisionTime(series, gas);
    let dilatation: Vec = zero;
    for (let i = 0; i < dimension; i++) dilatation = plus(dilatation, derivative(velocity(i), i), 1);

    for (let k = 0; k < dimension; k++) {
      const row = (equation: number): number => (1 + k) * size + equation;
      const flux = (equation: number): Vec => readRow(expansion, row(equation), terms);
      const subtract = (equation: number, departure: Vec): void => {
        const viscous = times(tau, departure);
        // A derivative of a series is right only to first order.
        for (let j = 0; j <= dimension + 1; j++) target[row(equation) * terms + j] -= viscous[j];
      };
      const push = times(pressure, velocity(k));

      // <u_k u_i ψ g> for the energy is (F_k + p v_k) v_i, and (E + p) p / ρ more where i is k.
      let heat = plus(
        derivative(flux(size - 1), dimension),
        derivative(times(gas.enthalpy, times(pressure, gas.volume)), k),
        1,
      );
      for (let i = 0; i < dimension; i++)
        heat = plus(heat, derivative(times(plus(flux(size - 1), push, 1), velocity(i)), i), 1);

      let work: Vec = zero;
      for (let j = 0; j < dimension; j++) {
        // For the momentum it is F_k v_i + p (v_k δ_ij + v_j δ_ik).
        let stress = plus(derivative(push, j), derivative(times(pressure, velocity(j)), k), 1);
        stress = plus(stress, derivative(flux(1 + j), dimension), 1);
        for (let i = 0; i < dimension; i++)
          stress = plus(stress, derivative(times(flux(1 + j), velocity(i)), i), 1);
        heat = plus(heat, times(stress, velocity(j)), -1);
        if (j === k) stress = plus(stress, times(pressure, dilatation), uses.kappa - 2 / 3);
        work = plus(work, times(stress, velocity(j)), 1);
        subtract(1 + j, stress);
      }
      subtract(size - 1, plus(work, heat, uses.conduction));
    }
  });
}
