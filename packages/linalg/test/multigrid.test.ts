import { createCompute } from '@kinemesh/compute';
import { Algebra, conjugateGradients, IterativeSolver, Multigrid } from '@kinemesh/linalg';
import { expect, test } from 'vitest';
import { closedSquare, elasticity, laplacian, randomVector, recover } from './systems.js';

const compute = createCompute({ backend: 'js' });
const algebra = new Algebra(compute);
const create = () => new IterativeSolver(algebra, conjugateGradients, new Multigrid(algebra, 100));

function iterations({ matrix, left }, hints = {}, solver = create()) {
  if (!hints.constantNullSpace) algebra.constrain(matrix, left);
  solver.setup(matrix, { symmetric: true, ...hints });
  const result = solver.solve(randomVector(left.length), new Float64Array(left.length));
  expect(result.status).toBe('converged');
  return result.iterations;
}

test.each([false, true])('Poisson takes few iterations on any grid (closed: %s)', (constantNullSpace) => {
  for (const cells of [
    [20, 20],
    [160, 160],
    [20, 20, 20],
  ]) {
    expect(iterations(laplacian(cells), { constantNullSpace })).toBeLessThan(20);
  }
});

test.each([3, 10, 1000])('cells stretched %d times cost few more', (ratio) => {
  expect(iterations(laplacian([60, 60], [ratio, 1]))).toBeLessThan(30);
});

test.each([
  ['a boundary layer', (i, j) => (1e-4 * 1.12 ** Math.floor(i / 100)) ** (j - i === 1 ? 1 : -1)],
  ['islands of a millionfold conductivity', (i) => (i % 20 < 9 && Math.floor(i / 100) % 20 < 9 ? 1e6 : 1)],
])('Poisson takes few iterations with %s', (_name, weight) => {
  const square = { matrix: closedSquare(100, { weight }), left: new Uint8Array(100 * 100) };
  expect(iterations(square, { constantNullSpace: true })).toBeLessThan(30);
});

test('rigid motions make a slender beam easy', () => {
  for (const beam of [elasticity([160, 8], [20, 1]), elasticity([40, 4, 4], [10, 1, 1])]) {
    const guided = iterations(beam, { coordinates: beam.coordinates });
    expect(guided).toBeLessThan(30);
    expect(iterations(beam)).toBeGreaterThan(1.5 * guided);
  }
});

test('a near null space serves as coordinates do', () => {
  const beam = elasticity([160, 8], [20, 1]);
  const { coordinates } = beam;
  const nearNullSpace = [
    coordinates.map((_, k) => k % 2),
    coordinates.map((_, k) => 1 - (k % 2)),
    coordinates.map((_, k) => (k % 2 ? coordinates[k - 1] : -coordinates[k + 1])),
  ];
  expect(iterations(beam, { nearNullSpace })).toBeLessThan(30);
});

test('a new set-up follows new values and new constraints on the same pattern', () => {
  const solver = create();
  const square = laplacian([40, 40]);
  const { pattern } = square.matrix;
  iterations(square, {}, solver);
  const moved = laplacian([40, 40], [1.2, 1]);
  moved.matrix = { pattern, blockSize: 1, values: moved.matrix.values.map((value) => 1e6 * value) };
  expect(iterations(moved, {}, solver)).toBeLessThan(20);
  const turned = { matrix: { ...laplacian([40, 40]).matrix, pattern }, left: square.left.toReversed() };
  expect(iterations(turned, {}, solver)).toBeLessThan(20);
});

test('a floating body is reported as singular', () => {
  const { matrix, coordinates } = elasticity([30, 10], [3, 1]);
  expect(recover(create(), matrix, { symmetric: true, coordinates }).status).toBe('singular');
});

test('a matrix whose unknowns are all prescribed needs no coarse level', () => {
  const { matrix, left } = laplacian([20, 20]);
  expect(iterations({ matrix, left: left.fill(1) })).toBe(1);
});
