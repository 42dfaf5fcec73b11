import { createCompute } from '@kinemesh/compute';
import { Algebra } from '@kinemesh/sdk';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  closedSquare,
  elasticity,
  fromDense,
  laplacian,
  randomMatrix,
  randomVector,
  recover,
} from '../../../packages/linalg/test/systems.js';
import { box, probe, solve } from '../../../test/solids/cases.js';
import { scratch } from '../../../test/support/cases.js';
import { requiredSuiteSparse, suiteSparse } from '../src/suitesparse/index.js';

const algebra = new Algebra(createCompute({ backend: 'js' }));
const fresh = () => algebra.solver({ type: 'direct', library: suiteSparse });
const BULKY = { unknowns: 3e4, dimension: 3, symmetric: true, section: 1400 };
afterEach(() => vi.unstubAllEnvs());

function isInstalled() {
  try {
    return Boolean(requiredSuiteSparse());
  } catch {
    return false;
  }
}

/** A bar that hangs under its weight stretches by ρ g L² / 2 E. */
const hangingBar = (solver) =>
  solve(
    {
      mesh: box([2, 1], [4, 2]),
      discretisation: { type: 'fe-solid', solver },
      bodyForce: [1e-3, 0],
      boundaries: { xmin: 'fixed' },
    },
    { monitors: { tip: probe([2, 0.5]) } },
  );

describe.skipIf(!isInstalled())('(needs SuiteSparse)', () => {
  test('one substitution solves any dominant system, whatever its graph and blocks', () => {
    const solver = fresh();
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
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  test.each([true, false])('singular matrices are told from hard ones (symmetric: %s)', (symmetric) => {
    const status = (matrix, hints = {}) => recover(fresh(), matrix, { symmetric, ...hints }).status;
    const slender = elasticity([1000, 2], [1000, 1]);
    algebra.constrain(slender.matrix, slender.left);
    const pair = (a, b) =>
      fromDense([
        [a, b],
        [b, a],
      ]);
    const hard = [status(slender.matrix), status(pair(0, 1)), status(pair(1, 2))];
    expect([...hard, status(closedSquare(20), { constantNullSpace: true })]).toEqual(
      Array(4).fill('converged'),
    );
    const free = [laplacian([20, 20]).matrix, elasticity([6, 3, 3], [5, 1, 1]).matrix, pair(1, 1)];
    expect(free.map((matrix) => status(matrix))).toEqual(Array(3).fill('singular'));
    expect(status(pair(1, NaN))).toBe('not-finite');
  });

  test.each([true, false])('no earlier matrix changes a bit of a solution (symmetric: %s)', (symmetric) => {
    const { matrix, left } = elasticity([6, 5, 5], [1, 1, 1]);
    algebra.constrain(matrix, left);
    const seasoned = fresh();
    for (const sign of [1, -1]) {
      seasoned.setup({ ...matrix, values: matrix.values.map((value) => sign * 3 * value) }, { symmetric });
    }
    const [first, second] = [seasoned, fresh()].map((solver) => {
      const x = new Float64Array(left.length);
      solver.setup(matrix, { symmetric });
      expect(solver.solve(randomVector(x.length), x).converged).toBe(true);
      return x;
    });
    expect(first).toEqual(second);
  });

  test('a case can name it, as a solver or a preconditioner', async () => {
    for (const solver of ['suitesparse', { type: 'gmres', preconditioner: 'suitesparse' }]) {
      expect((await hangingBar(solver)).values['tip.x']).toBeCloseTo(2e-3, 9);
    }
  });
});

test('automatic factorises with a library just where that says that it is faster', () => {
  const tasks = [];
  const library = {
    outruns: (task) => tasks.push(task) > 1,
    analyse: () => {
      throw new Error('The library was called');
    },
  };
  const solver = algebra.solver({ type: 'automatic', library });
  const matrix = closedSquare(10);
  const hints = { symmetric: true, constantNullSpace: true };
  expect(recover(solver, matrix, hints).error).toBeLessThan(1e-10);
  expect(tasks).toMatchObject([{ unknowns: 100, symmetric: true, section: 100 / 19 }]);
  expect(() => solver.setup(matrix, hints)).toThrow('The library was called');
});

test('without the library it is never chosen, and naming it is a clear error', async () => {
  vi.stubEnv('KINEMESH_SUITESPARSE', scratch());
  expect(suiteSparse.outruns(BULKY)).toBe(false);
  await expect(hangingBar('suitesparse')).rejects.toThrow(
    /solver.*SuiteSparse is not available.*libsuitesparse-dev/s,
  );
});
