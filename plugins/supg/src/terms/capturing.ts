import { directional, kernel, readRow, type ConservationLaw, type Vec } from '@kinemesh/sdk';
import type { Site } from '../integrals/sites.js';
import type { Problem } from '../problem.js';
import type { Scales } from '../scales.js';
import { faceAcross } from './fluxes.js';
import type { Waves } from './waves.js';

/** Parts of the waves' rate. Compression below `onset` is smooth flow, and the viscosity sets in over `ramp` more. */
const SHOCKS = { strength: 3, onset: 0.01, ramp: 0.02 };
/**
 * The residual holds du/dt, which the viscosity itself changes, so a strength near 1 slows Newton's method. Steps below
 * `flat` of the solution's range count as none. At an inflow, upwinding cancels most of a node's mass, and du/dt answers so
 * strongly that the viscosity would feed itself. So an unsteady run leaves it out of the cells at the boundary.
 */
const LAYERS = { strength: 0.5, ramp: 0.05, flat: 0.01 };

/** A kernel function: the rate which, times the squared lengths between nodes, is an artificial diffusivity. */
type Smearing = (jet: Vec, site: Site, waves: Waves, residual: Vec) => number;

/**
 * The viscosity of von Neumann and Richtmyer (1950), where characteristics converge: for a gas, on -div v. As in Moro,
 * Nguyen and Peraire (2016) it starts from a threshold, and with a continuous slope for Newton's sake.
 */
function atShocks({ size, dimension, waveSpeeds }: ConservationLaw): Smearing {
  const uses = { size, dimension, waveSpeeds, ...SHOCKS, faceAcross, directional, readRow };
  return kernel(uses, (uses, jet, site, { rate }) => {
    const { size, readRow } = uses;
    let excess = -uses.onset * rate;
    for (let i = 0; i < uses.dimension; i++) {
      const slopes = new Float64Array(2);
      const speeds = (u: Vec, out: Vec): void => uses.waveSpeeds(u, uses.faceAcross(site, i), out);
      uses.directional(speeds, readRow(jet, 0, size), readRow(jet, 1 + i, size), new Float64Array(2), slopes);
      excess -= 0.5 * (slopes[0] + slopes[1]);
    }
    excess = Math.max(excess, 0);
    return (uses.strength * excess * excess) / (excess + uses.ramp * rate);
  });
}

/**
 * A scalar's jumps need not steepen, so they are found by the residual over the gradient, as in Tezduyar and Senga
 * (2006) with β = 1. Where that ratio is small this falls with its square, and costs no order. As in Codina
 * (1993), the law's own diffusion is taken off: a layer that it resolves needs no more.
 */
function atLayers({ dimension, diffusion }: ConservationLaw, { perRange }: Scales): Smearing {
  return kernel(
    { dimension, diffusion, perRange, ...LAYERS },
    (uses, jet, site, { rate, lengths }, residual) => {
      const { dimension, perRange } = uses;
      if (site.atBoundary[0] > 0 && site.lead[0] > 0) return 0;
      let jumpSquared = uses.flat ** 2;
      for (let i = 0; i < dimension; i++) {
        for (let j = 0; j < dimension; j++)
          jumpSquared += jet[1 + i] * perRange[0] * lengths[i * dimension + j] * jet[1 + j] * perRange[0];
      }
      const squared = (residual[0] * perRange[0]) ** 2 / jumpSquared;
      const wanted = (uses.strength * squared) / Math.sqrt(squared + (uses.ramp * rate) ** 2);
      if (!uses.diffusion) return wanted;
      let own = 0;
      for (let i = 0; i < dimension; i++)
        own += uses.diffusion.diffusivity(jet) * site.metric[i * dimension + i];
      return wanted > own ? (wanted - own) ** 2 / wanted : 0;
    },
  );
}

export function capturingRate({ law, capturing }: Problem, scales: Scales): Smearing | undefined {
  if (capturing === 0) return undefined;
  const uses = {
    factor: Float64Array.of(capturing),
    atShocks: atShocks(law),
    atLayers: law.size === 1 ? atLayers(law, scales) : undefined,
  };
  return kernel(uses, ({ factor, atShocks, atLayers }, jet, site, waves, residual) => {
    return factor[0] * (atShocks(jet, site, waves, residual) + (atLayers?.(jet, site, waves, residual) ?? 0));
  });
}
