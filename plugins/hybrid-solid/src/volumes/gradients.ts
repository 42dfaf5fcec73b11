import { cofactors, cross, determinant, kernel } from '@kinemesh/sdk';
import type { Compute, MedianDual, Vec } from '@kinemesh/sdk';

// Set-up works in three dimensions throughout.
export const dot = (a: Vec, b: Vec): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const scaled = (s: number, a: Vec): number[] => [s * a[0], s * a[1], s * a[2]];
export const unit = kernel({ dot, scaled }, ({ dot, scaled }, a: Vec): number[] =>
  scaled(1 / Math.sqrt(dot(a, a)), a),
);
export const row = (d: number, values: Float64Array, k: number): number[] => [
  values[k * d],
  values[k * d + 1],
  d === 3 ? values[k * d + 2] : 0,
];

/**
 * Equation (14) as Σ (u_k - u_m) c_k over a node's neighbours; this returns the c. Dividing by Σ l Cᵀ in place of
 * twice the volume is the same on a regular grid, boundaries included, and exact for linear fields on any other.
 */
export function nodalGradients(
  compute: Compute,
  d: number,
  dual: MedianDual,
  { normals, edgeVectors }: ReturnType<MedianDual['measure']>,
): Float64Array {
  const { start, edge, sign } = dual.nodeEdges;
  const coefficients = new Float64Array(edge.length * d);
  const uses = { d, start, edge, sign, normals, edgeVectors, coefficients, cofactors, determinant };
  const atNode = kernel(uses, (uses, node: number) => {
    const { d, start, edge, sign, normals, edgeVectors, coefficients, cofactors, determinant } = uses;
    const moments = new Float64Array(d * d);
    const minors = new Float64Array(d * d);
    for (let k = start[node]; k < start[node + 1]; k++) {
      for (let i = 0; i < d; i++)
        for (let j = 0; j < d; j++)
          moments[i * d + j] += edgeVectors[edge[k] * d + i] * normals[edge[k] * d + j];
    }
    cofactors(d, moments, minors);
    for (let k = start[node]; k < start[node + 1]; k++) {
      for (let i = 0; i < d; i++) {
        let sum = 0;
        for (let j = 0; j < d; j++) sum += minors[i * d + j] * normals[edge[k] * d + j];
        coefficients[k * d + i] = (sign[k] * sum) / determinant(d, moments);
      }
    }
  });
  compute.forEach(atNode, { vectorise: false, name: 'solid nodal gradients' })(dual.nodeCount);
  return coefficients;
}

/** The plane of an element m-n-p-q: its unit normal, the unit vector in it across the edge, and its dual basis. */
export const elementPlane = kernel(
  { dot, cross, scaled, unit, row },
  (uses, d: number, points: Float64Array, corners: Vec, along: Vec) => {
    const { dot, cross, scaled, unit, row } = uses;
    const [m, n, p, q] = [
      row(d, points, corners[0]),
      row(d, points, corners[1]),
      row(d, points, corners[2]),
      row(d, points, corners[3]),
    ];
    // Its two diagonals span it, and the differences along them give the gradient (17).
    const first = [p[0] - m[0], p[1] - m[1], p[2] - m[2]];
    const second = [q[0] - n[0], q[1] - n[1], q[2] - n[2]];
    const area = cross(first, second);
    const normal = unit(area);
    const perArea = 1 / dot(area, normal);
    return {
      normal,
      across: unit(cross(normal, along)),
      duals: [scaled(perArea, cross(second, normal)), scaled(perArea, cross(normal, first))],
    };
  },
);
