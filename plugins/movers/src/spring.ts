import { linearSolvers, movers, z } from '@kinemesh/sdk';
import { boundsOf } from './bounds.js';
import {
  PseudoStructure,
  STRUCTURE_OVERLAP,
  structureOptions,
  structureServices,
} from './structure/pseudo-structure.js';
import { springStiffness } from './structure/springs.js';

export const spring = movers.entry({
  name: 'spring',
  description: 'Springs along the edges and in the corners of the cells, which stiffen as a cell flattens',
  overlap: STRUCTURE_OVERLAP,
  guarantees: { exactBoundaries: true, translation: true, validCells: true },
  schema: z.object({
    torsion: z
      .boolean()
      .default(true)
      .describe('Add the corner springs of Farhat et al. to those along the edges'),
    length: z
      .number()
      .positive()
      .optional()
      .describe("The unit of length in which the two kinds are added; by default the mesh's largest extent"),
    deform: structureOptions.deform.default('previous'),
    maxStrain: structureOptions.maxStrain.default(0.25),
    solver: linearSolvers.choice().describe('For the equilibrium of the nodes'),
  }),
  inject: structureServices,
  create(options, domain) {
    const length = options.length ?? Math.max(...boundsOf(domain).sides);
    return new PseudoStructure(domain, springStiffness(domain, options.torsion, length), options);
  },
});
