import { linearSolvers, movers, OptionError, z } from '@kinemesh/sdk';
import { continuumStiffness } from './structure/continuum.js';
import {
  PseudoStructure,
  STRUCTURE_OVERLAP,
  structureOptions,
  structureServices,
} from './structure/pseudo-structure.js';
import { stiffening, stiffeningKind } from './structure/stiffening.js';

export const elasticity = movers.entry({
  name: 'elasticity',
  description:
    'Deforms the mesh as an elastic solid that is stiff near the moving boundaries or in small cells',
  overlap: STRUCTURE_OVERLAP,
  guarantees: { exactBoundaries: true, translation: true, validCells: true, reversible: true },
  schema: z.object({
    stiffening: stiffeningKind
      .default('distance')
      .describe("What the modulus falls with: the distance from the moving boundaries, or the cell's size"),
    power: z.number().min(0).max(4).default(1).describe('The power by which it falls'),
    poisson: z.number().gt(-1).lt(0.5).optional().describe("Poisson's ratio, in plane strain in 2-D"),
    lame: z
      .number()
      .optional()
      .describe(
        "In its place, the ratio of Lamé's constants λ/μ. At the default, -2/dimension, only changes of shape cost energy",
      ),
    deform: structureOptions.deform.default('initial'),
    maxStrain: structureOptions.maxStrain.optional(),
    solver: linearSolvers.choice().describe('For the equilibrium of the nodes'),
  }),
  inject: structureServices,
  create(options, domain) {
    const { poisson, lame } = options;
    const lowest = -2 / Math.max(2, domain.mesh.dimension);
    if (poisson !== undefined && lame !== undefined)
      throw new OptionError('lame', 'give "poisson" or "lame", not both.');
    if (lame !== undefined && lame < lowest - 1e-12) {
      throw new OptionError(
        'lame',
        `below ${lowest.toPrecision(3)} the mesh would gain energy by collapsing.`,
      );
    }
    const dilation = poisson === undefined ? (lame ?? lowest) : (2 * poisson) / (1 - 2 * poisson);
    const moduli = stiffening(domain, options.stiffening, options.power);
    return new PseudoStructure(
      domain,
      continuumStiffness(domain, { transpose: 1, dilation, moduli }),
      options,
    );
  },
});
