import { quadrature } from '@kinemesh/sdk';

/** Polynomials on [0, 1] by their values at the Legendre-Gauss-Lobatto points. Matrices run row by row. */
export interface Lobatto {
  readonly degree: number;
  readonly points: Float64Array;
  readonly weights: Float64Array;
  /** D, which with the weights sums by parts: W D + (W D)ᵀ = diag(-1, 0, ..., 0, 1). */
  readonly derivative: Float64Array;
}

export function lobatto(degree: number): Lobatto {
  const n = degree + 1;
  const { points, weights } = quadrature('line', 2 * degree - 1, 'lobatto');
  const barycentric = points.map((x, i) => points.reduce((w, y, j) => (i === j ? w : w / (x - y)), 1));
  const derivative = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      if (i === j) continue;
      derivative[i * n + j] = barycentric[j] / barycentric[i] / (points[i] - points[j]);
      derivative[i * n + i] -= derivative[i * n + j];
    }
  }
  return { degree, points, weights, derivative };
}

/** The Lagrange polynomials of some nodes, at x. */
export function lagrangeValues(nodes: ArrayLike<number>, x: number): number[] {
  return Array.from(nodes, (own, i) => {
    let value = 1;
    for (let j = 0; j < nodes.length; j++) if (j !== i) value *= (x - nodes[j]) / (own - nodes[j]);
    return value;
  });
}

/** What to multiply the nodal values by for the coefficient of one orthonormal Legendre polynomial. */
export function modeFilter({ points, weights }: Lobatto, mode: number): number[] {
  const legendre = Array.from(points, (point) => {
    const x = 2 * point - 1;
    let [previous, current] = [0, 1];
    for (let k = 1; k <= mode; k++)
      [previous, current] = [current, ((2 * k - 1) * x * current - (k - 1) * previous) / k];
    return current;
  });
  const norm = legendre.reduce((sum, value, i) => sum + weights[i] * value * value, 0);
  return legendre.map((value, i) => (weights[i] * value) / (norm * Math.sqrt(2 * mode + 1)));
}

export function evenlySpaced(degree: number): number[] {
  return Array.from({ length: degree + 1 }, (_, i) => i / degree);
}

/** Every choice of one entry from each list. The first list's entry changes fastest, as in an element's nodes. */
function tensorGrid(lists: readonly ArrayLike<number>[]): number[][] {
  return lists.reduce<number[][]>(
    (grid, list) => Array.from(list).flatMap((entry) => grid.map((point) => [...point, entry])),
    [[]],
  );
}

export function cubeGrid(list: ArrayLike<number>, dimension: number): number[][] {
  return tensorGrid(Array.from({ length: dimension }, () => list));
}

export function product(factors: readonly number[]): number {
  return factors.reduce((all, factor) => all * factor, 1);
}

/** The shape functions of a tensor grid of nodes, at a point. */
export function tensorValues(nodes: ArrayLike<number>, point: readonly number[]): number[] {
  return tensorGrid(point.map((x) => lagrangeValues(nodes, x))).map(product);
}

/**
 * The nodes along each line of an element, at `[line * points + place]`. The lines along the first axis come
 * first. Line l ends at the two faces across its axis, in the ends numbered 2 l and 2 l + 1.
 */
export function nodeLines(points: number, dimension: number): Int32Array {
  const nodes = Array.from({ length: points ** dimension }, (_, node) => node);
  const lines = Array.from({ length: dimension }, (_, axis) => points ** axis).flatMap((stride) =>
    nodes
      .filter((node) => Math.floor(node / stride) % points === 0)
      .flatMap((first) => Array.from({ length: points }, (_, place) => first + place * stride)),
  );
  return Int32Array.from(lines);
}

/** Where each node stands in `nodeLines` for each axis, at `[node * dimension + axis]`. */
export function nodeRows(points: number, dimension: number): Int32Array {
  const lines = nodeLines(points, dimension);
  const rows = new Int32Array(lines.length);
  lines.forEach((node, row) => (rows[node * dimension + Math.floor(row / points ** dimension)] = row));
  return rows;
}
