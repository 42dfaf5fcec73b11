import { linearSolvers, movers, z } from '@kinemesh/sdk';
import { continuumStiffness } from './structure/continuum.js';
import {
  PseudoStructure,
  STRUCTURE_OVERLAP,
  structureOptions,
  structureServices,
} from './structure/pseudo-structure.js';
import { stiffening, stiffeningKind } from './structure/stiffening.js';

export const laplace = movers.entry({
  name: 'laplace',
  description: "Diffuses the boundaries' displacements into the mesh, with a variable diffusivity",
  overlap: STRUCTURE_OVERLAP,
  guarantees: { exactBoundaries: true, translation: true, validCells: true, reversible: true },
  schema: z.object({
    stiffening: stiffeningKind
      .default('distance')
      .describe(
        "What the diffusivity falls with: the distance from the moving boundaries, or the cell's size",
      ),
    power: z.number().min(0).max(4).default(1).describe('The power by which it falls'),
    deform: structureOptions.deform.default('initial'),
    maxStrain: structureOptions.maxStrain.optional(),
    solver: linearSolvers.choice().describe('For the equilibrium of the nodes'),
  }),
  inject: structureServices,
  create(options, domain) {
    const moduli = stiffening(domain, options.stiffening, options.power);
    return new PseudoStructure(
      domain,
      continuumStiffness(domain, { transpose: 0, dilation: 0, moduli }),
      options,
    );
  },
});
