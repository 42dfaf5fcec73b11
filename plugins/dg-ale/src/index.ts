import { definePlugin, discretisations } from '@kinemesh/sdk';
import { kineticSchema, kineticScheme } from './kinetic/scheme.js';
import { inject } from './services.js';
import { spectralSchema } from './spectral/options.js';
import { spectralScheme } from './spectral/scheme.js';

const dgAle = discretisations.entry({
  name: 'dg-ale',
  description: 'Discontinuous Galerkin spectral elements of any degree, on curved and moving meshes.',
  supports: { materialWithout: ['turbulence'] },
  needs: { material: ['flux'], inWords: 'a gas or another conservation law', integratorOrder: 2 },
  offers: ['rate', { name: 'ownStep', time: 'steady' }],
  guarantees: { order: 4, conservation: true, geometricConservation: true, positivity: true },
  // The gradient at a node of a face is lifted only from faces that hold the node, so diffusion needs no more.
  overlap: 1,
  schema: spectralSchema,
  inject,
  create: spectralScheme,
});

const gasKineticDg = discretisations.entry({
  name: 'gas-kinetic-dg',
  description:
    "Ren's third-order discontinuous Galerkin scheme with gas-kinetic fluxes, in one stage a step.",
  supports: { materialWithout: ['turbulence'], periodic: ['translation'] },
  needs: { material: ['perfectGas'], inWords: 'an ideal gas' },
  offers: ['ownStep'],
  guarantees: { order: 3, conservation: true, geometricConservation: true, positivity: true },
  overlap: 1,
  schema: kineticSchema,
  inject,
  create: kineticScheme,
});

export default definePlugin({ name: 'dg-ale', entries: [dgAle, gasKineticDg] });
