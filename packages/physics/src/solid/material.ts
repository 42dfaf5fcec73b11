import { directional, InputError, kernel, type Vec } from '@kinemesh/compute';
import { OptionError, type Field, type Material } from '@kinemesh/core';
import { givenNames } from '../field-values.js';
import { solidBoundaries } from './boundary.js';

/** An isotropic law in three dimensions. Tensors are stored by rows. */
export interface ElasticLaw {
  /** Whether the strain is Green's and the stress the second Piola-Kirchhoff one; otherwise both are small. */
  readonly finiteStrain: boolean;
  /** Whether the stress is proportional to the strain. */
  readonly proportional: boolean;
  /** A kernel function. Tangents come from differentiating it. */
  stress(strain: Vec, out: Vec): void;
}

interface SolidProperties {
  readonly dimension: number;
  readonly density: number;
  /** At small strain. */
  readonly poisson: number;
  /** In 2-D, which of the two vanishes across the plane. */
  readonly plane?: 'strain' | 'stress';
  /** Rayleigh's factors: the damping matrix is `mass` M + `stiffness` K. */
  readonly damping: { readonly mass: number; readonly stiffness: number };
}

/** A law in a domain's own dimension. It is isotropic, so schemes may use any orthonormal frame. */
export interface SolidMaterial extends Material, ElasticLaw, SolidProperties {
  /** From a strain in the domain's dimension, the strain and the stress in three. */
  inSpace(strain: Vec, fullStrain: Vec, fullStress: Vec): void;
}

const FIELDS: readonly Field[] = [
  { name: 'displacement', kind: 'vector' },
  { name: 'velocity', kind: 'vector' },
  { name: 'stress', kind: 'tensor' },
  { name: 'vonMises', kind: 'scalar' },
  { name: 'reaction', kind: 'vector' },
];

/** Sets the strain across the plane so that the stress there vanishes, by Newton's method. */
function thinning({ stress, proportional }: ElasticLaw): (strain: Vec) => void {
  const across = kernel({ stress, proportional }, ({ stress, proportional }, strain: Vec, out: Vec) => {
    const s = new Float64Array(9);
    stress(strain, s);
    // The Kirchhoff stress is the better behaved of the two under large stretches.
    out[0] = proportional ? s[8] : s[8] * (1 + 2 * strain[8]);
  });
  return kernel(
    { across, proportional, directional },
    ({ across, proportional, directional }, strain: Vec) => {
      const value = [0];
      const slope = [0];
      const correct = (): number => {
        directional((x, y) => across(x, y), strain, [0, 0, 0, 0, 0, 0, 0, 0, 1], value, slope);
        const change = -value[0] / slope[0];
        // The square of the thickness, 1 + 2 E, at most halves.
        strain[8] += proportional ? change : Math.max(change, -0.25 - 0.5 * strain[8]);
        return change;
      };
      if (proportional) correct();
      else
        for (let k = 0; k < 50; k++) if (!(Math.abs(correct()) > 1e-9 * (Math.abs(strain[8]) + 1e-6))) break;
    },
  );
}

/** Makes a material of a law. */
export function solidMaterial(law: ElasticLaw, properties: SolidProperties): SolidMaterial {
  const { dimension: d, plane } = properties;
  if (plane && d !== 2) throw new OptionError('plane', 'only a solid in 2-D takes this. Remove it.');
  const inSpace = kernel(
    { d, stress: law.stress, thin: plane === 'stress' ? thinning(law) : undefined },
    ({ d, stress, thin }, strain: Vec, fullStrain: Vec, fullStress: Vec) => {
      for (let i = 0; i < 3; i++)
        for (let j = 0; j < 3; j++) fullStrain[3 * i + j] = i < d && j < d ? strain[d * i + j] : 0;
      if (thin) thin(fullStrain);
      stress(fullStrain, fullStress);
    },
  );
  return {
    ...law,
    ...properties,
    equations: 'elasticity',
    fields: FIELDS,
    takesBodyForce: true,
    boundaries: solidBoundaries,
    defaultBoundary: 'free',
    inSpace,
    stress: kernel({ d, inSpace }, ({ d, inSpace }, strain: Vec, out: Vec) => {
      const stress = new Float64Array(9);
      inSpace(strain, new Float64Array(9), stress);
      for (let i = 0; i < d; i++) for (let j = 0; j < d; j++) out[d * i + j] = stress[3 * i + j];
    }),
    checkInitial(values) {
      const derived = givenNames(values).find((name) => name !== 'displacement' && name !== 'velocity');
      if (derived)
        throw new InputError(
          `A solid starts from a displacement and a velocity; its ${derived} follows from them.`,
        );
    },
  };
}
