import { determinant, InputError, kernel } from '@kinemesh/sdk';
import type { Compute, SolidMaterial, Structure, View } from '@kinemesh/sdk';
import { elementOf, type SolidOperator } from './operator.js';

type Values = Float64Array;

/** Cauchy's stress F S Fᵀ / J at each node, as xx, yy, zz, xy, yz and xz, and its von Mises measure. */
function stressLoop(compute: Compute, { dimension: d, finiteStrain, inSpace }: SolidMaterial) {
  const uses = {
    d,
    finiteStrain,
    inSpace,
    determinant,
    pairs: [
      [0, 0],
      [1, 1],
      [2, 2],
      [0, 1],
      [1, 2],
      [0, 2],
    ],
  };
  const atNode = kernel(
    uses,
    (uses, node: number, gradients: Values, strains: Values, stress: Values, vonMises: Values) => {
      const { d, finiteStrain, inSpace, determinant, pairs } = uses;
      const strain = new Float64Array(d * d);
      for (let k = 0; k < d * d; k++) strain[k] = strains[node * d * d + k];
      const e = new Float64Array(9);
      const s = new Float64Array(9);
      inSpace(strain, e, s);

      const f = [1, 0, 0, 0, 1, 0, 0, 0, 1];
      if (finiteStrain) {
        for (let i = 0; i < d; i++)
          for (let j = 0; j < d; j++) f[3 * i + j] += gradients[(node * d + i) * d + j];
        if (d === 2) f[8] = Math.sqrt(1 + 2 * e[8]);
      }
      const cauchy = new Float64Array(6);
      for (let k = 0; k < 6; k++) {
        for (let a = 0; a < 3; a++) {
          for (let b = 0; b < 3; b++)
            cauchy[k] += f[3 * pairs[k][0] + a] * s[3 * a + b] * f[3 * pairs[k][1] + b];
        }
        cauchy[k] /= determinant(3, f);
        stress[6 * node + k] = cauchy[k];
      }
      let square = 0;
      for (let k = 0; k < 3; k++)
        square += 0.5 * (cauchy[k] - cauchy[(k + 1) % 3]) ** 2 + 3 * cauchy[3 + k] ** 2;
      vonMises[node] = Math.sqrt(square);
    },
  );
  return compute.forEach(atNode, { name: 'solid nodal stress' });
}

/** The shape functions that are not zero at each of some points: at a node, only one. */
function termsAt(values: Values, size: number): { start: Int32Array; places: Int32Array; weights: Values } {
  const kept = [...values.keys()].filter((k) => values[k] !== 0);
  const start = new Int32Array(values.length / size + 1);
  kept.forEach((k, term) => (start[Math.floor(k / size) + 1] = term + 1));
  return {
    start,
    places: Int32Array.from(kept, (k) => k % size),
    weights: Float64Array.from(kept, (k) => values[k]),
  };
}

function interpolate(
  k: number,
  cells: Int32Array,
  nodes: Int32Array,
  size: number,
  start: Int32Array,
  places: Int32Array,
  weights: Values,
  width: number,
  nodal: Values,
  out: Values,
): void {
  const points = start.length - 1;
  for (let q = 0; q < points; q++) {
    for (let c = 0; c < width; c++) {
      let sum = 0;
      for (let t = start[q]; t < start[q + 1]; t++)
        sum += weights[t] * nodal[nodes[cells[k] * size + places[t]] * width + c];
      out[(k * points + q) * width + c] = sum;
    }
  }
}

/** Every field is known at the nodes, and interpolated between them. */
export function solidView(
  operator: SolidOperator,
  form: Structure,
  material: SolidMaterial,
  compute: Compute,
  forcesOn: View['forcesOn'],
): View {
  const { mesh, degree, blocks } = operator;
  const { displacement, velocity, reaction } = form;
  const count = operator.pattern.rows;
  const sample = compute.forEach(interpolate, { vectorise: false, name: 'solid sampler' });
  const findStress = stressLoop(compute, material);

  let known: { displacement: Values; stress: Values; vonMises: Values } | undefined;
  function stresses(): NonNullable<typeof known> {
    if (known?.displacement.every((u, k) => u === displacement[k])) return known;
    const [gradients, strains] = [0, 1].map(() => new Float64Array(count * mesh.dimension ** 2));
    known = {
      displacement: displacement.slice(),
      stress: new Float64Array(6 * count),
      vonMises: new Float64Array(count),
    };
    operator.nodalStrains(displacement, gradients, strains);
    findStress(count, gradients, strains, known.stress, known.vonMises);
    return known;
  }

  function nodalValues(field: string): Values {
    if (field === 'stress' || field === 'vonMises') return stresses()[field];
    const values = { displacement, velocity, reaction }[field] ?? form.modeShape(field);
    if (!values) throw new InputError(`A solid has no field "${field}".`);
    return values;
  }

  /** By the nodes' volumes, under which the momentum of a free body stays. */
  function lumpedIntegral(field: string): number[] {
    const nodal = nodalValues(field);
    const width = nodal.length / count;
    return Array.from({ length: width }, (_, c) =>
      operator.lumpedMass.reduce(
        (sum, mass, node) => sum + (mass / material.density) * nodal[node * width + c],
        0,
      ),
    );
  }

  return {
    mesh,
    degree,
    continuous: true,
    get fields() {
      return [...material.fields, ...form.modeFields];
    },
    sampler(field, { block, cells, reference }) {
      const { nodes, nodesPerCell } = blocks[block];
      const { start, places, weights } = termsAt(
        elementOf(operator, block).tabulate(reference).values,
        nodesPerCell,
      );
      return (out) => {
        const nodal = nodalValues(field);
        sample(
          cells.length,
          cells,
          nodes,
          nodesPerCell,
          start,
          places,
          weights,
          nodal.length / count,
          nodal,
          out,
        );
      };
    },
    forcesOn,
    integral: operator.consistentMass ? undefined : lumpedIntegral,
  };
}
