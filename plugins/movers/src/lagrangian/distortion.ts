import { cofactors, determinant, jacobianAt, kernel, lagrangeElement, quadrature } from '@kinemesh/sdk';
import type { CellBlock, Mesh, Vec } from '@kinemesh/sdk';

/** A kernel function: for each of a cell's nodes, 1 if a step leaves it in shape there, down to 0 if it crushes it. */
export type Soundness = (cell: number, before: Float64Array, after: Float64Array, out: Vec) => void;

/** A kernel function: the Jacobian of a cell's map, at one of some reference points. */
function jacobians(
  { dimension, order }: Mesh,
  { shape, nodes, nodesPerCell }: CellBlock,
  reference: Float64Array,
): (cell: number, points: Float64Array, point: number) => Vec {
  const { gradients } = lagrangeElement(shape, order).tabulate(reference);
  return kernel({ dimension, nodes, nodesPerCell, gradients, jacobianAt }, (uses, cell, points, point) => {
    const { dimension, nodes, nodesPerCell, gradients } = uses;
    const jacobian = new Float64Array(dimension * dimension);
    uses.jacobianAt(dimension, nodesPerCell, nodes, cell, points, gradients, point, jacobian);
    return jacobian;
  });
}

export function cellVolume(mesh: Mesh, block: CellBlock): (cell: number, points: Float64Array) => number {
  const { dimension, order } = mesh;
  const simplex = block.shape === 'triangle' || block.shape === 'tetrahedron';
  const rule = quadrature(block.shape, dimension * order - (simplex ? dimension : 1));
  const uses = {
    dimension,
    weights: [...rule.weights],
    jacobianOf: jacobians(mesh, block, rule.points),
    determinant,
  };
  return kernel(uses, ({ dimension, weights, jacobianOf, determinant }, cell, points) => {
    let volume = 0;
    for (let q = 0; q < weights.length; q++)
      volume += weights[q] * determinant(dimension, jacobianOf(cell, points, q));
    return volume;
  });
}

/** Guermond, Popov and Saavedra (2020), (5.4): the ratio of the volumes. */
export function byVolume(mesh: Mesh, block: CellBlock): Soundness {
  return kernel({ volumeOf: cellVolume(mesh, block) }, ({ volumeOf }, cell, before, after, out) => {
    out.fill(Math.min(Math.max(volumeOf(cell, after) / volumeOf(cell, before), 0), 1));
  });
}

/** The least eigenvalue of a symmetric matrix over its greatest. A line counts as a strip of fixed width. */
function eigenvalueRatio(dimension: number, c: Vec): number {
  if (dimension === 1) return Math.min(c[0], 1 / c[0]);
  if (dimension === 2) {
    const radius = Math.sqrt((c[0] - c[3]) ** 2 + 4 * c[1] ** 2);
    return (c[0] + c[3] - radius) / (c[0] + c[3] + radius);
  }
  // Smith (1961), on the deviator.
  const mean = (c[0] + c[4] + c[8]) / 3;
  const [x, y, z] = [c[0] - mean, c[4] - mean, c[8] - mean];
  const size = Math.sqrt((x * x + y * y + z * z + 2 * (c[1] ** 2 + c[2] ** 2 + c[5] ** 2)) / 6);
  const volume = x * y * z + 2 * c[1] * c[2] * c[5] - x * c[5] ** 2 - y * c[2] ** 2 - z * c[1] ** 2;
  const angle = size > 0 ? Math.acos(Math.min(Math.max(volume / (2 * size ** 3), -1), 1)) / 3 : 0;
  return (mean + 2 * size * Math.cos(angle + (2 * Math.PI) / 3)) / (mean + 2 * size * Math.cos(angle));
}

/** Their (5.5), after Loubère and others (2010): that ratio for FᵀF, where F is the step's deformation gradient. */
export function byStrain(mesh: Mesh, block: CellBlock): Soundness {
  // A pyramid's map has no gradient at its apex, so each node is judged from just inside.
  const { nodes, count } = lagrangeElement(block.shape, mesh.order);
  const inside = nodes.map((x) => x + 1e-6 * (0.25 - x));
  const uses = {
    n: mesh.dimension,
    count,
    jacobianOf: jacobians(mesh, block, inside),
    cofactors,
    determinant,
    eigenvalueRatio,
  };
  return kernel(
    uses,
    ({ n, count, jacobianOf, cofactors, determinant, eigenvalueRatio }, cell, before, after, out) => {
      for (let node = 0; node < count; node++) {
        const old = jacobianOf(cell, before, node);
        const moved = jacobianOf(cell, after, node);
        const inverse = new Float64Array(n * n);
        cofactors(n, old, inverse);
        const scale = 1 / determinant(n, old);
        const strain = new Float64Array(n * n);
        for (let i = 0; i < n; i++) {
          const row = new Float64Array(n);
          for (let j = 0; j < n; j++)
            for (let r = 0; r < n; r++) row[j] += scale * moved[i * n + r] * inverse[j * n + r];
          for (let j = 0; j < n; j++) for (let k = 0; k < n; k++) strain[j * n + k] += row[j] * row[k];
        }
        out[node] = eigenvalueRatio(n, strain);
      }
    },
  );
}
