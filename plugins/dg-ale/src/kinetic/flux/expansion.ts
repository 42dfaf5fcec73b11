import { kernel, readRow, writeRow, type ConservationLaw, type Vec } from '@kinemesh/sdk';
import { evaluate, quadratics } from '../quadratics.js';
import { nonEquilibrium, setEquilibriumFluxes, type Maxwellian, type Parts } from './moments.js';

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
  /** The terms of an expansion that hold the time. */
  evolutionOf(expansion: Vec): Vec;
  /** The state and the flux along each axis at the point and the start alone, one number each. */
  startOf(profile: Vec): Vec;
  /** The terms' values at an offset from the point, after a time whose mean and mean square are given. */
  termsAt(offset: Vec, time: number, timeSquared: number): Vec;
  stateOf(expansion: Vec, terms: Vec): Vec;
  /** Adds F · normal - Q speed to a flux. The one term of a start is 1. */
  addFlux(expansion: Vec, terms: Vec, normal: Vec, speed: number, flux: Vec): void;
  /** The derivative of the state along an axis. */
  slopeOf(expansion: Vec, offset: Vec, time: number, axis: number): Vec;
}

/** A kernel function: the expansion of a profile's Maxwellian, to an order in time. */
function equilibriumOf(
  parts: Parts,
): (profile: Vec, source: Vec, order: 0 | 1 | 2) => { expansion: Vec; gas: Maxwellian } {
  const uses = { parts, space: quadratics(parts.dimension), setFluxes: setEquilibriumFluxes };
  return kernel(uses, ({ parts, space, setFluxes }, profile: Vec, source: Vec, order: 0 | 1 | 2) => {
    const { dimension, size, series, readRow } = parts;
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
        sum = series.plus(sum, series.derivative(readRow(expansion, (1 + i) * size + k, terms), i), 1);
      }
      return sum;
    };
    if (order > 0) setFluxes(parts, expansion);
    for (let k = 0; order > 0 && k < size; k++) {
      const outflow = divergence(k);
      expansion[k * terms + 1 + dimension] = source[k] - outflow[0];
      for (let a = 0; a < dimension; a++) expansion[k * terms + pair(a, dimension)] = -outflow[1 + a];
    }
    if (order > 1) setFluxes(parts, expansion);
    for (let k = 0; order > 1 && k < size; k++)
      expansion[k * terms + pair(dimension, dimension)] = -0.5 * divergence(k)[1 + dimension];
    return { expansion, gas: setFluxes(parts, expansion) };
  });
}

/** Unless the gas is `driven`, every source must be zero. */
export function expansionsOf(law: ConservationLaw, driven = false): Expansions {
  const { dimension, size } = law;
  const series = quadratics(dimension + 1);
  const parts = { dimension, size, series, kappa: law.perfectGas!.gamma - 1, readRow, writeRow };
  const uses = {
    ...parts,
    driven,
    equilibriumOf: equilibriumOf(parts),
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
    expand: kernel(uses, ({ size, driven, equilibriumOf, addNonEquilibrium }, profile: Vec, source: Vec) => {
      const whole = equilibriumOf(profile, source, 2);
      if (addNonEquilibrium) {
        // A source takes the gas from one Maxwellian to another, so it makes no stress.
        const { expansion, gas } = driven ? equilibriumOf(profile, new Float64Array(size), 2) : whole;
        addNonEquilibrium(expansion, gas, whole.expansion);
      }
      return whole.expansion;
    }),

    evolutionOf: kernel(uses, ({ dimension, series: { terms, pair } }, expansion: Vec) => {
      const evolution = new Float64Array(expansion.length);
      for (let first = 0; first < expansion.length; first += terms) {
        evolution[first + 1 + dimension] = expansion[first + 1 + dimension];
        for (let a = 0; a <= dimension; a++)
          evolution[first + pair(a, dimension)] = expansion[first + pair(a, dimension)];
      }
      return evolution;
    }),

    startOf: kernel(uses, ({ dimension, size, series, equilibriumOf, addNonEquilibrium }, profile: Vec) => {
      const { expansion, gas } = equilibriumOf(profile, new Float64Array(size), addNonEquilibrium ? 1 : 0);
      if (addNonEquilibrium) addNonEquilibrium(expansion, gas, expansion);
      const start = new Float64Array((1 + dimension) * size);
      for (let row = 0; row < start.length; row++) start[row] = expansion[row * series.terms];
      return start;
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
