import { directional, kernel, readRow, writeRow, type ConservationLaw, type Vec } from '@kinemesh/sdk';
import { evaluate, quadratics, type Quadratics } from '../quadratics.js';

/**
 * The moments of the distribution f = g - τ (∂g/∂t + u · grad g), as Taylor series in space and time about a point
 * (Ren, Xu and Shyy 2016, eq. 15 to 19). A moment of a derivative of the Maxwellian g is that derivative of g's
 * moment, so the paper's coefficients are found by arithmetic on the series of the moments themselves.
 *
 * An expansion holds one series for each conserved variable, and then as many for the flux along each axis.
 * These are kernel functions.
 */
export interface Expansions {
  /** From series in space of the conserved variables, and the source at the point. */
  expand(profile: Vec, source: Vec): Vec;
  /** An expansion less what the Maxwellian of its profile gives at the start: what time and collisions add. */
  evolutionOf(expansion: Vec): Vec;
  /** The terms' values at an offset from the point, after a time whose mean and mean square are given. */
  termsAt(offset: Vec, time: number, timeSquared: number): Vec;
  stateOf(expansion: Vec, terms: Vec): Vec;
  /** Adds F · normal - Q speed to a flux. */
  addFlux(expansion: Vec, terms: Vec, normal: Vec, speed: number, flux: Vec): void;
  /** The derivative of the state along an axis. */
  slopeOf(expansion: Vec, offset: Vec, time: number, axis: number): Vec;
}

/** What the moments are made of. */
interface Maxwellian {
  readonly volume: Vec;
  readonly pressure: Vec;
  readonly enthalpy: Vec;
  velocity(axis: number): Vec;
}

interface Parts {
  readonly dimension: number;
  readonly size: number;
  readonly series: Quadratics;
  readonly kappa: number;
  readonly readRow: typeof readRow;
  readonly writeRow: typeof writeRow;
}

/** Sets the fluxes to <u ψ g>, for the Maxwellian g of the expansion's state. */
function setEquilibriumFluxes(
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
 * Adds -τ <u ψ (∂g/∂t + u · grad g)> to the fluxes. The BGK gas has a bulk viscosity and a Prandtl number of 1, so its
 * stress is then relieved of the first, and its heat flux scaled to the material's.
 */
function nonEquilibrium(law: ConservationLaw, parts: Parts): (expansion: Vec, gas: Maxwellian) => void {
  const uses = {
    ...parts,
    collisionTime: collisionTime(law),
    conduction: 1 / law.perfectGas!.transport!.prandtl,
  };
  return kernel(uses, (uses, expansion: Vec, gas: Maxwellian) => {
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
        for (let j = 0; j <= dimension + 1; j++) expansion[row(equation) * terms + j] -= viscous[j];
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

export function expansionsOf(law: ConservationLaw): Expansions {
  const { dimension, size } = law;
  const series = quadratics(dimension + 1);
  const parts = { dimension, size, series, kappa: law.perfectGas!.gamma - 1, readRow, writeRow };
  const uses = {
    ...parts,
    space: quadratics(dimension),
    setEquilibriumFluxes: kernel({ parts, set: setEquilibriumFluxes }, ({ parts, set }, expansion: Vec) =>
      set(parts, expansion),
    ),
    addNonEquilibrium: law.diffusion && nonEquilibrium(law, parts),
    evaluate,
  };
  const instant = kernel({ dimension }, ({ dimension }, offset: Vec, time: number) => {
    const point = new Float64Array(dimension + 1);
    for (let d = 0; d < dimension; d++) point[d] = offset[d];
    point[dimension] = time;
    return point;
  });

  return {
    expand: kernel(uses, (uses, profile: Vec, source: Vec) => {
      const { dimension, size, series, space, addNonEquilibrium } = uses;
      const { terms, pair } = series;
      const expansion = new Float64Array((1 + dimension) * size * terms);
      for (let k = 0; k < size; k++) {
        for (let j = 0; j <= dimension; j++) expansion[k * terms + j] = profile[k * space.terms + j];
        for (let a = 0; a < dimension; a++) {
          for (let b = 0; b <= a; b++)
            expansion[k * terms + pair(a, b)] = profile[k * space.terms + space.pair(a, b)];
        }
      }

      // Collisions conserve ψ, so <ψ (∂g/∂t + u · grad g)> = 0. Each use of that gives one more order in time.
      const divergence = (k: number): Vec => {
        let sum: Vec = new Float64Array(terms);
        for (let i = 0; i < dimension; i++) {
          sum = series.plus(sum, series.derivative(uses.readRow(expansion, (1 + i) * size + k, terms), i), 1);
        }
        return sum;
      };
      uses.setEquilibriumFluxes(expansion);
      for (let k = 0; k < size; k++) {
        const outflow = divergence(k);
        expansion[k * terms + 1 + dimension] = source[k] - outflow[0];
        for (let a = 0; a < dimension; a++) expansion[k * terms + pair(a, dimension)] = -outflow[1 + a];
      }
      uses.setEquilibriumFluxes(expansion);
      for (let k = 0; k < size; k++)
        expansion[k * terms + pair(dimension, dimension)] = -0.5 * divergence(k)[1 + dimension];

      const gas = uses.setEquilibriumFluxes(expansion);
      if (addNonEquilibrium) addNonEquilibrium(expansion, gas);
      return expansion;
    }),

    evolutionOf: kernel(uses, (uses, expansion: Vec) => {
      const { dimension, size, series, addNonEquilibrium } = uses;
      const { terms, pair } = series;
      const equilibrium = uses.readRow(expansion, 0, expansion.length);
      uses.setEquilibriumFluxes(equilibrium);
      const evolution = new Float64Array(expansion.length);
      for (let row = 0; row < (1 + dimension) * size; row++) {
        const first = row * terms;
        for (let j = 0; addNonEquilibrium && row > size && j <= dimension; j++)
          evolution[first + j] = expansion[first + j] - equilibrium[first + j];
        evolution[first + 1 + dimension] = expansion[first + 1 + dimension];
        for (let a = 0; a <= dimension; a++)
          evolution[first + pair(a, dimension)] = expansion[first + pair(a, dimension)];
      }
      return evolution;
    }),

    termsAt: kernel(
      { series, dimension, instant },
      ({ series, dimension, instant }, offset: Vec, time: number, timeSquared: number) => {
        const values = series.monomials(instant(offset, time));
        values[series.pair(dimension, dimension)] = timeSquared;
        return values;
      },
    ),

    stateOf: kernel(uses, ({ size, evaluate }, expansion: Vec, terms: Vec) =>
      evaluate(expansion, 0, size, terms),
    ),

    addFlux: kernel(
      uses,
      ({ dimension, size, evaluate }, expansion: Vec, terms: Vec, normal: Vec, speed: number, flux: Vec) => {
        const state = evaluate(expansion, 0, size, terms);
        for (let k = 0; k < size; k++) flux[k] -= speed * state[k];
        for (let d = 0; d < dimension; d++) {
          const along = evaluate(expansion, (1 + d) * size, size, terms);
          for (let k = 0; k < size; k++) flux[k] += normal[d] * along[k];
        }
      },
    ),

    slopeOf: kernel(
      { ...uses, instant },
      ({ size, series, instant, evaluate }, expansion: Vec, offset: Vec, time: number, axis: number) =>
        evaluate(expansion, 0, size, series.slopes(instant(offset, time), axis)),
    ),
  };
}
