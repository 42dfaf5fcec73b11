import { beforeAll, describe, expect, test } from 'vitest';
import { NEEDS_MPI, noMpi } from '../support/mpi.js';
import { solveOnRanks, SYSTEMS } from './systems.js';

const CELLS = [30, 24];

/** With the most iterations allowed. Without the coarse level, each of the symmetric systems takes more. */
const JOBS = [
  ['closed', 'automatic', undefined, 12],
  ['closed', 'cg', 'amg', 20],
  ['closed', 'cg', 'jacobi', 35],
  ['held', 'direct', undefined, 12],
  ['held', 'gmres', 'lu-sgs', 20],
  ['elastic', 'automatic', undefined, 12],
  ['elastic', 'cg', 'ilu', 25],
  ['convected', 'automatic', undefined, 20],
  ['convected', 'bicgstab', 'ilu', 30],
] as const;

describe.skipIf(noMpi)(`a matrix divided among 4 ranks ${NEEDS_MPI}`, () => {
  let outcomes;
  beforeAll(() => {
    const jobs = [...JOBS, ['loose', 'direct']].map(([system, type, preconditioner]) => ({
      system: SYSTEMS[system](CELLS),
      solver: { type, preconditioner },
    }));
    outcomes = solveOnRanks(4, CELLS, jobs);
  });

  JOBS.forEach(([system, type, preconditioner, most], j) => {
    test(`${system}, by ${type} ${preconditioner ?? 'alone'}`, () => {
      expect(outcomes[j].status).toBe('converged');
      expect(outcomes[j].error).toBeLessThan(1e-5);
      expect(outcomes[j].iterations).toBeLessThanOrEqual(most);
    });
  });

  test('is found singular, though each of its parts is regular', () => {
    expect(outcomes.at(-1).status).toBe('singular');
  });
});
