import { createCompute, denseInverse, denseSolve } from '@kinemesh/compute';
import { Algebra, directSolver, sparsePattern, slotOf } from '@kinemesh/linalg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { distance, elasticity, fromDense, randomMatrix, randomVector, times } from './systems.js';

const algebra = new Algebra(createCompute({ backend: 'js' }));

test('a pattern couples just the nodes that share a cell, in sorted rows', () => {
  const triangle = { nodes: Int32Array.of(3, 0, 1), nodesPerCell: 3 };
  const edges = { nodes: Int32Array.of(1, 0, 4, 3), nodesPerCell: 2 };
  const { rowStart, column, diagonal } = sparsePattern(5, [triangle, edges]);
  expect([...rowStart]).toEqual([0, 3, 6, 7, 11, 13]);
  expect([...column]).toEqual([0, 1, 3, 0, 1, 3, 2, 0, 1, 3, 4, 3, 4]);
  expect([...diagonal]).toEqual([0, 4, 6, 9, 12]);
  expect([2, 3, 4].map((j) => slotOf(rowStart, column, 1, j))).toEqual([-1, 5, -1]);
});

test('an edge has the slots ii, ij, ji and jj, and its nodes must exist', () => {
  const nodes = Int32Array.of(0, 1, 1, 2);
  const slots = sparsePattern(3, nodes).cellSlots({ nodes, nodesPerCell: 2 });
  expect([...slots]).toEqual([0, 1, 2, 3, 3, 4, 5, 6]);
  expect(() => sparsePattern(2, nodes)).toThrow('Node 2');
});

test.each([1, 2, 5])('the product with blocks of %d follows its definition', (size) => {
  const matrix = randomMatrix({ nodes: 30, size, seed: size });
  const x = randomVector(30 * size);
  const y = new Float64Array(x.length).fill(NaN);
  algebra.multiply(matrix, x, y);
  expect(distance(y, times(matrix, x))).toBeLessThan(1e-13);
});

test('single components can be prescribed: a bar on rollers stretches uniformly', () => {
  const { matrix, coordinates } = elasticity([4, 3], [2, 1], 1e9, 0.25);
  const exact = coordinates.map((position, k) => position * (k % 2 ? -0.01 / 3 : 0.01));
  const fixed = Uint8Array.from(coordinates, (position, k) =>
    Number(position === 0 || (k % 2 === 0 && position === 2)),
  );
  const [b, x] = [0, 1].map(() => new Float64Array(exact.length));
  algebra.constrain(
    matrix,
    fixed,
    b,
    exact.map((value, k) => (fixed[k] ? value : NaN)),
  );
  const solver = directSolver(algebra);
  solver.setup(matrix, { symmetric: true });
  expect(solver.solve(b, x).iterations).toBe(1);
  expect(distance(x, exact)).toBeLessThan(1e-15);
});

test('a small dense solve pivots, and gives the determinant', () => {
  const b = [4, 3];
  expect(denseSolve(2)([0, 2, 3, 0], b)).toBe(-6);
  expect(b).toEqual([1, 2]);
  expect(denseSolve(3)([1, 2, 3, 2, 4, 6, 0, 0, 1], [1, 1, 1])).toBeCloseTo(0, 15);
});

test('a small matrix times its inverse is the identity', () => {
  const property = fc.property(fc.integer({ min: 1, max: 6 }), fc.nat(), (n, seed) => {
    const values = randomVector(n * n, seed);
    const inverse = new Float64Array(n * n);
    denseInverse(n)(values.slice(), inverse);
    const matrix = fromDense(Array.from({ length: n }, (_, r) => [...values.subarray(r * n, r * n + n)]));
    const x = randomVector(n);
    expect(distance(times(matrix, times({ ...matrix, values: inverse }, x)), x)).toBeLessThan(1e-10);
  });
  fc.assert(property, { seed: 4 });
});
