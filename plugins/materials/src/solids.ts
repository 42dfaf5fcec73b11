import { cofactors, determinant, kernel, materials, solidMaterial, tokens, z } from '@kinemesh/sdk';
import type { Entry, Material, SolidMaterial, Vec } from '@kinemesh/sdk';

type ElasticLaw = Pick<SolidMaterial, 'finiteStrain' | 'proportional' | 'stress'>;

interface Lame {
  readonly lambda: number;
  readonly mu: number;
}

/** In an array, so that whole numbers do not compile a kernel of their own. */
const asData = ({ lambda, mu }: Lame): Float64Array => Float64Array.of(lambda, mu);

/** S = λ tr E I + 2 μ E. */
function hooke(lame: Lame): SolidMaterial['stress'] {
  return kernel({ moduli: asData(lame) }, ({ moduli }, strain: Vec, out: Vec) => {
    for (let k = 0; k < 9; k++) out[k] = 2 * moduli[1] * strain[k];
    for (let k = 0; k < 9; k += 4) out[k] += moduli[0] * (strain[0] + strain[4] + strain[8]);
  });
}

/** S = μ (I - C⁻¹) + λ ln J C⁻¹ (Bonet and Wood 2008), as C⁻¹ (2 μ E + λ ln J I) to keep small strains' digits. */
function neoHooke(lame: Lame): SolidMaterial['stress'] {
  const uses = { moduli: asData(lame), cofactors, determinant };
  return kernel(uses, ({ moduli, cofactors, determinant }, strain: Vec, out: Vec) => {
    const minors = new Float64Array(9);
    cofactors(3, strain, minors);
    // det C - 1, from the invariants of E.
    const swelling =
      2 * (strain[0] + strain[4] + strain[8]) +
      4 * (minors[0] + minors[4] + minors[8]) +
      8 * determinant(3, strain);
    const c = new Float64Array(9);
    for (let k = 0; k < 9; k++) c[k] = 2 * strain[k] + (k % 4 === 0 ? 1 : 0);
    cofactors(3, c, minors);
    const volumetric = 0.5 * moduli[0] * Math.log1p(swelling);
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        let sum = volumetric * minors[3 * i + j];
        for (let k = 0; k < 3; k++) sum += 2 * moduli[1] * minors[3 * i + k] * strain[3 * k + j];
        out[3 * i + j] = sum / (1 + swelling);
      }
    }
  });
}

const schema = z.object({
  density: z.number().positive(),
  young: z.number().positive().describe("Young's modulus."),
  poisson: z.number().gt(-1).lt(0.5).describe("Poisson's ratio."),
  plane: z
    .enum(['strain', 'stress'])
    .optional()
    .describe('In 2-D, which vanishes across the plane; by default the strain.'),
  damping: z
    .object({ mass: z.number().min(0).default(0), stiffness: z.number().min(0).default(0) })
    .prefault({})
    .describe("Rayleigh's factors on the mass (per unit time) and on the stiffness (a time)."),
});

const SAMPLE = { density: 1, young: 2.5, poisson: 0.3 };

function solid(name: string, description: string, law: (lame: Lame) => ElasticLaw): Entry<Material> {
  return materials.entry({
    name,
    description,
    supports: { dimensions: [2, 3] },
    // A small strain takes a finite rotation for a deformation.
    guarantees: { derivatives: true, objectivity: law({ lambda: 1, mu: 1 }).finiteStrain },
    samples: [{ options: SAMPLE }, { options: { ...SAMPLE, plane: 'stress' } }],
    schema,
    inject: { dimension: tokens.dimension },
    create({ young, poisson, plane, ...properties }, { dimension }) {
      const mu = young / (2 * (1 + poisson));
      const lambda = (2 * mu * poisson) / (1 - 2 * poisson);
      return solidMaterial(law({ lambda, mu }), { ...properties, dimension, poisson, plane });
    },
  });
}

export const solids = [
  solid('linear-elastic', "Hooke's law, for small strains and rotations.", (lame) => ({
    finiteStrain: false,
    proportional: true,
    stress: hooke(lame),
  })),
  solid(
    'st-venant-kirchhoff',
    "Hooke's law on Green's strain, for large rotations with small strains.",
    (lame) => ({
      finiteStrain: true,
      proportional: true,
      stress: hooke(lame),
    }),
  ),
  solid('neo-hookean', 'A compressible rubber, for large strains.', (lame) => ({
    finiteStrain: true,
    proportional: false,
    stress: neoHooke(lame),
  })),
];
