import {
  blockMatrix,
  denseInverse,
  jacobianAt,
  kernel,
  lagrangeElement,
  quadrature,
  referenceCell,
  slotOf,
  sparsePattern,
  type BlockMatrix,
  type CellBlock,
} from '@kinemesh/sdk';
import { anywhere, type Domain } from '../domain.js';
import type { Stiffness } from './pseudo-structure.js';

/** The energy density is E (|∇u|² + transpose ∇u:∇uᵀ + dilation (∇·u)²) / 2. Elasticity has μ = 1 and λ = dilation. */
export interface Medium {
  readonly transpose: 0 | 1;
  readonly dilation: number;
  /** Writes E for each cell of the mesh at these positions. */
  readonly moduli: (points: Float64Array, out: Float64Array) => void;
}

/** Isoparametric elements, which carry any rigid or affine motion exactly however curved the cells are. */
function blockAssembler({ compute, mesh }: Domain, block: CellBlock, matrix: BlockMatrix, medium: Medium) {
  const { shape, nodes, nodesPerCell: size } = block;
  const d = mesh.dimension;
  const simplex = referenceCell(shape).vertices.length === d + 1;
  const { points, weights } = quadrature(shape, 2 * mesh.order - (simplex ? 2 : 0));
  const { gradients } = lagrangeElement(shape, mesh.order).tabulate(points);
  const constants = Float64Array.of(medium.transpose, medium.dilation);
  const uses = {
    d,
    size,
    nodes,
    weights,
    gradients,
    matrix,
    constants,
    invert: denseInverse(d),
    jacobianAt,
    slotOf,
  };
  return compute.serial(
    kernel(uses, (uses, positions: Float64Array, moduli: Float64Array) => {
      const { d, size, nodes, weights, gradients, constants } = uses;
      const { pattern, blockSize: n, values } = uses.matrix;
      const slots = new Float64Array(size * size);
      const slopes = new Float64Array(size * d);
      for (let cell = 0; cell < moduli.length; cell++) {
        for (let a = 0; a < size; a++) {
          for (let b = 0; b < size; b++) {
            const [i, j] = [nodes[cell * size + a], nodes[cell * size + b]];
            slots[a * size + b] = uses.slotOf(pattern.rowStart, pattern.column, i, j);
          }
        }
        for (let q = 0; q < weights.length; q++) {
          const jacobian = new Float64Array(d * d);
          const inverse = new Float64Array(d * d);
          uses.jacobianAt(d, size, nodes, cell, positions, gradients, q, jacobian);
          const weight = weights[q] * moduli[cell] * Math.abs(uses.invert(jacobian, inverse));
          for (let a = 0; a < size; a++) {
            for (let c = 0; c < d; c++) {
              let slope = 0;
              for (let k = 0; k < d; k++) slope += gradients[(q * size + a) * d + k] * inverse[k * d + c];
              slopes[a * d + c] = slope;
            }
          }
          for (let a = 0; a < size; a++) {
            for (let b = 0; b < size; b++) {
              let inner = 0;
              for (let k = 0; k < d; k++) inner += slopes[a * d + k] * slopes[b * d + k];
              const at = slots[a * size + b] * n * n;
              for (let r = 0; r < n; r++) {
                for (let c = 0; c < n; c++) {
                  const shear = constants[0] * slopes[a * d + c] * slopes[b * d + r];
                  const swelling = constants[1] * slopes[a * d + r] * slopes[b * d + c];
                  values[at + r * n + c] += weight * ((r === c ? inner : 0) + shear + swelling);
                }
              }
            }
          }
        }
      }
    }),
  );
}

export function continuumStiffness(domain: Domain, medium: Medium): Stiffness {
  const { mesh, constraints } = domain;
  // Laplace's equation treats the axes apart, unless a boundary ties them together.
  const apart =
    medium.transpose === 0 &&
    medium.dilation === 0 &&
    !anywhere(domain, constraints.sliding) &&
    !mesh.periodicity?.rotational;
  const matrix = blockMatrix(sparsePattern(mesh.nodeCount, mesh.blocks), apart ? 1 : mesh.dimension);
  const moduli = new Float64Array(mesh.cellCount);
  const assemblers = mesh.blocks.map((block) => blockAssembler(domain, block, matrix, medium));
  return {
    matrix,
    assemble(points) {
      medium.moduli(points, moduli);
      matrix.values.fill(0);
      mesh.blocks.forEach(({ first, count }, b) =>
        assemblers[b](points, moduli.subarray(first, first + count)),
      );
    },
  };
}
