import { createCompute, NumericalError } from '@kinemesh/compute';
import {
  Algebra,
  AutomaticSolver,
  biCgStab,
  blockJacobi,
  conjugateGradients,
  directSolver,
  Factorisation,
  gmres,
  IncompleteLu,
  IterativeSolver,
  luSgs,
  Multigrid,
  noPreconditioner,
  patternFromRows,
  requireConverged,
} from '@kinemesh/linalg';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  distance,
  elasticity,
  fromDense,
  laplacian,
  randomMatrix,
  randomVector,
  recover,
  times,
} from './systems.js';

const compute = createCompute({ backend: 'js' });
const algebra = new Algebra(compute);
const methods = { cg: conjugateGradients, gmres: gmres(5), bicgstab: biCgStab };
const preconditioners = {
  none: noPreconditioner,
  jacobi: () => blockJacobi(compute),
  'lu-sgs': () => luSgs(compute),
  ilu: () => new IncompleteLu(compute),
  amg: () => new Multigrid(algebra, 10),
  direct: () => new Factorisation(compute),
};
const solver = (method, preconditioner = noPreconditioner(), settings = {}) =>
  new IterativeSolver(algebra, method, preconditioner, settings);
const systems = fc.record({
  nodes: fc.integer({ min: 1, max: 60 }),
  size: fc.integer({ min: 1, max: 3 }),
  seed: fc.nat(),
});

describe.each(Object.keys(methods))('%s', (name) => {
  const method = methods[name];

  test.each(Object.keys(preconditioners))('with %s recovers a known solution', (kind) => {
    const symmetric = name === 'cg';
    const reused = solver(method, preconditioners[kind]());
    const property = fc.property(systems, (system) => {
      const result = recover(reused, randomMatrix({ ...system, symmetric }), { symmetric });
      expect(result.status).toBe('converged');
      expect(result.error).toBeLessThan(1e-8);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test.each(Object.keys(preconditioners))('with %s solves a closed Poisson problem', (kind) => {
    for (const cells of [[8, 6], [20]]) {
      const hints = { symmetric: true, constantNullSpace: true };
      const result = recover(solver(method, preconditioners[kind]()), laplacian(cells).matrix, hints);
      expect(result.status).toBe('converged');
      expect(result.error).toBeLessThan(1e-8);
    }
  });

  test('reports the true residual when it runs out of iterations', () => {
    const { matrix, left } = laplacian([12, 12]);
    algebra.constrain(matrix, left);
    const [b, x] = [randomVector(169), new Float64Array(169)];
    const limited = solver(method, undefined, { maxIterations: 3 });
    limited.setup(matrix);
    const result = limited.solve(b, x, { maxIterations: 100 });
    expect(result).toMatchObject({ converged: false, status: 'max-iterations', iterations: 3 });
    const residual = times(matrix, x).map((value, k) => b[k] - value);
    expect(result.residual).toBeCloseTo(Math.hypot(...residual) / Math.hypot(...b), 12);
    expect(() => requireConverged(result, 'the pressure')).toThrow(NumericalError);
  });

  test.each(Object.keys(preconditioners))('with %s tells a NaN from other failures', (kind) => {
    const matrix = randomMatrix({ nodes: 30, size: 2, seed: 3, symmetric: true });
    const checked = solver(method, preconditioners[kind]());
    checked.setup(matrix);
    const b = randomVector(60);
    expect(checked.solve(b.with(5, NaN), new Float64Array(60)).status).toBe('not-finite');
    matrix.values[5] = NaN;
    checked.setup(matrix);
    expect(checked.solve(b, new Float64Array(60)).status).toBe('not-finite');
  });

  test('never calls an insoluble system converged', () => {
    const { matrix, weights } = laplacian([6, 6]);
    for (const create of Object.values(preconditioners)) {
      const checked = solver(method, create());
      checked.setup(matrix, { symmetric: true });
      expect(checked.solve(weights, new Float64Array(49)).converged).toBe(false);
    }
  });

  test('takes no iteration from the solution, or for a right-hand side of zero', () => {
    const matrix = randomMatrix({ nodes: 9, size: 2, seed: 3, symmetric: true });
    const x = randomVector(18);
    const idle = solver(method);
    idle.setup(matrix);
    expect(idle.solve(times(matrix, x), x)).toMatchObject({ converged: true, iterations: 0 });
    expect(idle.solve(new Float64Array(18), x)).toMatchObject({ converged: true, residual: 0 });
    expect(x).toEqual(new Float64Array(18));
  });
});

test('Krylov methods end after as many iterations as there are distinct eigenvalues', () => {
  const rows = Array.from({ length: 12 }, (_, i) =>
    Array.from({ length: 12 }, (_entry, j) => (i === j ? 1 + (i % 4) : 0)),
  );
  for (const method of Object.values(methods))
    expect(recover(solver(method), fromDense(rows)).iterations).toBe(4);
});

test('conjugate gradients report an indefinite matrix as a breakdown', () => {
  const matrix = fromDense([
    [1, 0],
    [0, -1],
  ]);
  const cg = solver(conjugateGradients);
  cg.setup(matrix);
  expect(cg.solve(Float64Array.of(1, 1), new Float64Array(2)).status).toBe('breakdown');
});

test('an operator is what is solved with, while the matrix only preconditions', () => {
  const matrix = randomMatrix({ nodes: 40, size: 2, seed: 5 });
  const other = { ...matrix, values: matrix.values.map((value, k) => value * (1 + 0.2 * Math.sin(k))) };
  const operator = (x, y) => y.set(times(matrix, x));
  const exact = randomVector(80);
  for (const each of [solver(gmres(), new IncompleteLu(compute)), directSolver(algebra)]) {
    const x = new Float64Array(80);
    each.setup(other);
    expect(each.solve(times(matrix, exact), x, { operator, tolerance: 1e-12 }).converged).toBe(true);
    expect(distance(x, exact)).toBeLessThan(1e-10);
  }
});

test('a tolerance below round-off is met as nearly as round-off allows', () => {
  const { matrix, left, coordinates } = elasticity([60, 2], [100, 1]);
  const b = new Float64Array(left.length).fill(1);
  algebra.constrain(matrix, left, b);
  for (const each of [directSolver(algebra), solver(conjugateGradients, new Multigrid(algebra, 50))]) {
    each.setup(matrix, { symmetric: true, coordinates });
    const result = each.solve(b, new Float64Array(b.length), { tolerance: 1e-15 });
    expect(result.converged).toBe(true);
    expect(result.residual).toBeLessThan(1e-6);
  }
});

test('the level of a guess does not matter where a constant may be added', () => {
  const { matrix } = laplacian([8, 8]);
  const direct = directSolver(algebra);
  direct.setup(matrix, { symmetric: true, constantNullSpace: true });
  const b = randomVector(81).map((value) => 1e-12 * value);
  const result = direct.solve(b, new Float64Array(81).fill(1e5));
  expect(result.residual).toBeLessThan(1e-8);
});

describe('incomplete LU', () => {
  const matrix = randomMatrix({ nodes: 80, size: 2, seed: 2, dominance: 0.5 });
  const errorWith = (preconditioner, of = matrix) => {
    const x = randomVector(of.pattern.rows * of.blockSize);
    const z = new Float64Array(x.length);
    preconditioner.setup(of, {});
    preconditioner.apply(times(of, x), z);
    return distance(x, z);
  };

  test('approaches the inverse as fill is allowed', () => {
    const errors = [0, 1, 2, 80].map((fill) => errorWith(new IncompleteLu(compute, fill)));
    expect(errors).toEqual(errors.toSorted((a, b) => b - a));
    expect(errors[0]).toBeGreaterThan(1e-3);
    expect(errors[3]).toBeLessThan(1e-6);
  });

  test('works in any units, though it is stored in single precision', () => {
    const scaled = (factor) => ({ ...matrix, values: matrix.values.map((value) => value * factor) });
    for (const factor of [1e-60, 1e60])
      expect(errorWith(new IncompleteLu(compute, 80), scaled(factor))).toBeLessThan(1e-6);
  });

  test("stays definite on Kershaw's matrix, where a pivot turns negative", () => {
    const pattern = patternFromRows(
      Int32Array.of(0, 3, 6, 9, 12),
      Int32Array.of(0, 1, 3, 0, 1, 2, 1, 2, 3, 0, 2, 3),
    );
    const values = Float64Array.of(3, -2, 2, -2, 3, -2, -2, 3, -2, 2, -2, 3);
    const cg = solver(conjugateGradients, new IncompleteLu(compute));
    expect(recover(cg, { pattern, blockSize: 1, values }, { symmetric: true }).error).toBeLessThan(1e-9);
  });
});

test('LU-SGS inverts (L + D) D⁻¹ (D + U)', () => {
  const sweep = luSgs(compute);
  sweep.setup(
    fromDense([
      [2, 1],
      [3, 4],
    ]),
    {},
  );
  const z = new Float64Array(2);
  sweep.apply(
    times(
      fromDense([
        [2, 1],
        [3, 5.5],
      ]),
      [1, 2],
    ),
    z,
  );
  expect(distance(z, [1, 2])).toBeLessThan(1e-15);
});

test('the automatic choice factorises where its iteration breaks down', () => {
  const { matrix, left } = laplacian([50, 50]);
  algebra.constrain(matrix, left);
  for (const slot of matrix.pattern.diagonal) matrix.values[slot] *= 0.3;
  const ilu = recover(solver(gmres(), new IncompleteLu(compute)), matrix, {}, { maxIterations: 300 });
  expect(ilu.converged).toBe(false);
  expect(recover(new AutomaticSolver(algebra), matrix).error).toBeLessThan(1e-7);
  expect(recover(new AutomaticSolver(algebra), matrix, {}, { maxIterations: 2 }).status).toBe(
    'max-iterations',
  );
});
