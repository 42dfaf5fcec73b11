import { definePlugin, discretisations, OptionError, structure, z } from '@kinemesh/sdk';
import { continuum, inject } from './continuum/continuum.js';
import { finiteElements } from './elements/finite-elements.js';
import { finiteVolumes } from './volumes/finite-volumes.js';

const supports = { equations: ['elasticity'], dimensions: [2, 3], periodic: [], motion: false };

const hybridSolid = discretisations.entry({
  name: 'hybrid-solid',
  description: 'Edge-based finite volumes for solids, free of shear locking (Suliman et al.)',
  supports,
  offers: ['secondOrder'],
  guarantees: { order: 2, conservation: true },
  schema: z.object({
    strains: z
      .enum(['hybrid', 'node', 'element'])
      .default('hybrid')
      .describe('Normal strains from the nodes and shear from the elements; or, as baselines, all from one.'),
    forces: z
      .enum(['auto', 'fluxes', 'energy'])
      .default('auto')
      .describe(
        "The paper's fluxes, or slopes of the energy, which differ off rectangular grids. By default hybrid strains take the energy in time, where fluxes can be unstable.",
      ),
    ...structure.options,
  }),
  inject,
  create({ strains, forces, ...options }, services) {
    if (forces === 'energy' && strains !== 'hybrid')
      throw new OptionError('forces', 'only hybrid strains have an energy.');
    const automatic = strains === 'hybrid' && !services.time.steady ? 'energy' : 'fluxes';
    return continuum(
      (mesh) => finiteVolumes(mesh, strains, forces === 'auto' ? automatic : forces, services),
      options,
      services,
    );
  },
});

const feSolid = discretisations.entry({
  name: 'fe-solid',
  description: 'Standard isoparametric finite elements for solids, fully integrated',
  supports,
  offers: ['secondOrder'],
  guarantees: { order: 3, conservation: true },
  schema: z.object({
    degree: z.int().min(1).max(2).default(2).describe('Linear cells lock in bending; quadratic ones do not.'),
    ...structure.options,
  }),
  inject,
  create: ({ degree, ...options }, services) =>
    continuum((mesh) => finiteElements(mesh, degree, services), options, services),
});

export default definePlugin({ name: 'hybrid-solid', entries: [hybridSolid, feSolid] });
