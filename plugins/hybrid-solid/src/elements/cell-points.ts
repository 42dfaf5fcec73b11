import { cofactors, determinant, jacobianAt, kernel, lagrangeElement, referenceCell } from '@kinemesh/sdk';
import type { CellBlock, Compute, SolidMaterial, Vec } from '@kinemesh/sdk';
import type { Space } from '../continuum/operator.js';
import { pointKinematics } from './point-kinematics.js';

type Values = Float64Array;

/** Kernel functions at some reference points of a block's cells. */
export function pointsOf(
  { mesh: { dimension: d }, degree, positions }: Space,
  { shape, nodes, nodesPerCell: size }: CellBlock,
  reference: Values,
) {
  const { values, gradients } = lagrangeElement(shape, degree).tabulate(reference);
  const uses = { d, size, nodes, positions, gradients, jacobianAt, cofactors, determinant };
  return {
    d,
    size,
    nodes,
    values,
    gradients,
    /** Writes ∂ξ_k/∂x_j at `[j * d + k]`, and returns the ratio of the volumes. */
    measure: kernel(uses, (uses, cell: number, q: number, inverse: Vec): number => {
      const { d, size, nodes, positions, gradients, jacobianAt, cofactors, determinant } = uses;
      const forwards = new Float64Array(d * d);
      jacobianAt(d, size, nodes, cell, positions, gradients, q, forwards);
      cofactors(d, forwards, inverse);
      const ratio = determinant(d, forwards);
      for (let k = 0; k < d * d; k++) inverse[k] *= 1 / ratio;
      return ratio;
    }),
    gradientOf: kernel(
      uses,
      (
        { d, size, nodes, gradients, jacobianAt },
        cell: number,
        q: number,
        inverse: Vec,
        field: Values,
      ): Vec => {
        const local = new Float64Array(d * d);
        const gradient = new Float64Array(d * d);
        jacobianAt(d, size, nodes, cell, field, gradients, q, local);
        for (let i = 0; i < d; i++) {
          for (let j = 0; j < d; j++)
            for (let k = 0; k < d; k++) gradient[i * d + j] += local[i * d + k] * inverse[j * d + k];
        }
        return gradient;
      },
    ),
  };
}

/** Adds to each node its cells' gradients and strains there, each times its `share` of the node. */
export function strainLoop(compute: Compute, material: SolidMaterial, space: Space, block: CellBlock) {
  const { centre } = referenceCell(block.shape);
  // Just inside the cell, since a pyramid's gradients have no one value at its apex.
  const inside = lagrangeElement(block.shape, space.degree).nodes.map(
    (x, k) => x + 1e-6 * (centre[k % centre.length] - x),
  );
  const uses = { ...pointsOf(space, block, inside), strainAt: pointKinematics(material).strain };
  const loop = kernel(
    uses,
    (uses, count: number, size: number, u: Values, share: Values, gradients: Values, strains: Values) => {
      const { d, nodes, measure, gradientOf, strainAt } = uses;
      for (let cell = 0; cell < count; cell++) {
        for (let a = 0; a < size; a++) {
          const inverse = new Float64Array(d * d);
          const strain = new Float64Array(d * d);
          measure(cell, a, inverse);
          const gradient = gradientOf(cell, a, inverse, u);
          strainAt(gradient, inverse, strain);
          const node = nodes[cell * size + a];
          for (let k = 0; k < d * d; k++) {
            gradients[node * d * d + k] += share[node] * gradient[k];
            strains[node * d * d + k] += share[node] * strain[k];
          }
        }
      }
    },
  );
  const compiled = compute.serial(loop, { name: 'solid cell strains' });
  return (u: Values, share: Values, gradients: Values, strains: Values): void =>
    compiled(block.count, block.nodesPerCell, u, share, gradients, strains);
}
