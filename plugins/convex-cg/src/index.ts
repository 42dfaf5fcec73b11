import { definePlugin, discretisations, lawToken, tokens } from '@kinemesh/sdk';
import { constraintEntries } from './limiting/constraints.js';
import { convex } from './limiting/convex.js';
import { unlimited } from './limiting/registry.js';
import { zalesak } from './limiting/zalesak.js';
import { schema } from './options.js';
import { convexScheme, type Services } from './scheme.js';
import { entropyCommutator } from './viscosity/commutator.js';
import { entropyResidual } from './viscosity/entropy-residual.js';
import { fct, greedy } from './viscosity/greedy.js';
import { galerkin, guaranteed, led } from './viscosity/simple.js';
import { smoothness } from './viscosity/smoothness.js';

const { compute, components, state, time, mesh, partition, conditions, geometry } = tokens;

const convexCg = discretisations.entry({
  name: 'convex-cg',
  description:
    'Continuous linear elements with graph viscosity and convex limiting, which never leave the physical states.',
  supports: { materialWithout: ['turbulence'], periodic: ['translation'] },
  needs: {
    material: ['waveFan'],
    inWords: 'a conservation law with a bound on its waves',
    integratorOrder: 2,
  },
  overlap: 2,
  offers: ['eulerStep'],
  guarantees: { order: 2, conservation: true, geometricConservation: true, positivity: true },
  schema,
  inject: { compute, components, state, time, mesh, partition, conditions, geometry, law: lawToken },
  create: (options, services) => convexScheme(options, services as Services),
});

const viscosities = [guaranteed, entropyCommutator, smoothness, entropyResidual, greedy, fct, led, galerkin];

export default definePlugin({
  name: 'convex-cg',
  entries: [convexCg, ...viscosities, convex, zalesak, unlimited, ...constraintEntries],
});
