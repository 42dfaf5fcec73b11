import { createCompute } from '@kinemesh/compute';
import { Algebra, blockMatrix, directSolver, sparsePattern, patternFromRows } from '@kinemesh/linalg';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyse } from '../src/direct/supernodes.js';
import { elasticity, fromDense, laplacian, randomMatrix, recover } from './systems.js';

const algebra = new Algebra(createCompute({ backend: 'js' }));
const solver = directSolver(algebra);

test('one substitution solves any dominant system, whatever its graph and blocks', () => {
  const systems = fc.record({
    nodes: fc.integer({ min: 1, max: 150 }),
    size: fc.integer({ min: 1, max: 3 }),
    seed: fc.nat(),
    symmetric: fc.boolean(),
  });
  const property = fc.property(systems, (system) => {
    const result = recover(solver, randomMatrix(system), { symmetric: system.symmetric });
    expect(result.iterations).toBe(1);
    expect(result.error).toBeLessThan(1e-13);
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
});

test('rows are exchanged within a panel where the diagonal is weak', () => {
  for (let seed = 1; seed <= 10; seed++) {
    const result = recover(solver, randomMatrix({ nodes: 70, size: 3, seed, dominance: 1e-3 }));
    expect(result.status).toBe('converged');
    expect(result.error).toBeLessThan(1e-6);
  }
  expect(
    recover(
      solver,
      fromDense([
        [0, 1],
        [1, 0],
      ]),
    ),
  ).toMatchObject({ iterations: 1, error: 0 });
});

test.each([true, false])('a diagonal of zeros is overcome by refinement (symmetric: %s)', (symmetric) => {
  const edges = Int32Array.from({ length: 2 * 39 }, (_, k) => (k + 1) >> 1);
  const matrix = blockMatrix(sparsePattern(40, edges), 1);
  matrix.values.fill(1);
  for (const slot of matrix.pattern.diagonal) matrix.values[slot] = 0;
  expect(recover(solver, matrix, { symmetric }).error).toBeLessThan(1e-9);
});

test('the pattern need not be symmetric', () => {
  const pattern = patternFromRows(Int32Array.of(0, 2, 4, 6), Int32Array.of(0, 1, 1, 2, 0, 2));
  const values = Float64Array.of(2, 1, 3, 1, 1, 4);
  expect(recover(solver, { pattern, blockSize: 1, values }).error).toBeLessThan(1e-15);
});

test('rows in very different units are neither lost nor taken for singular', () => {
  const matrix = fromDense([
    [1e-30, 2e-30],
    [3e20, 1e20],
  ]);
  expect(recover(solver, matrix).error).toBeLessThan(1e-14);
});

test.each([true, false])('a body that can move freely is singular (symmetric: %s)', (symmetric) => {
  const pinned = elasticity([30, 6], [10, 1]);
  algebra.constrain(pinned.matrix, new Uint8Array(pinned.left.length).fill(1, 0, 2));
  const singular = [laplacian([40, 40]), elasticity([6, 3, 3], [5, 1, 1]), pinned].map(
    ({ matrix }) => matrix,
  );
  for (const matrix of [
    ...singular,
    fromDense([
      [1, 1],
      [1, 1],
    ]),
    fromDense([
      [1, 0],
      [0, 0],
    ]),
  ]) {
    expect(recover(solver, matrix, { symmetric }).status).toBe('singular');
  }
});

test('a beam a thousand times as long as it is deep is not taken for singular', () => {
  const { matrix, left } = elasticity([1000, 2], [1000, 1]);
  algebra.constrain(matrix, left);
  expect(recover(solver, matrix, { symmetric: true }).status).toBe('converged');
});

test("the order leaves less fill on a grid than George's (1973) bound for nested dissection", () => {
  const { pattern } = laplacian([127, 127]).matrix;
  expect(analyse(pattern, 1).entries).toBeLessThan((31 / 4) * 128 ** 2 * Math.log2(128));
});
