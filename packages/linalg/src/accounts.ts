import type { Compute } from '@kinemesh/compute';
import type { LinearSolver } from './solver.js';

/** What some solver has spent on one task, without compilation. */
export class Account {
  calls = 0;
  iterations = 0;
  seconds = 0;

  constructor(private readonly compute: Compute) {}

  charge<Result>(work: () => Result): Result {
    const now = (): number => performance.now() / 1000 - this.compute.compileSeconds;
    const start = now();
    const result = work();
    this.seconds += now() - start;
    this.calls++;
    return result;
  }
}

const ledgers = new WeakMap<Compute, Map<string, Account>>();

/** The accounts of a run's solvers, by name. */
export function solverAccounts(compute: Compute): Map<string, Account> {
  if (!ledgers.has(compute)) ledgers.set(compute, new Map());
  return ledgers.get(compute)!;
}

export function accountOf(compute: Compute, name: string): Account {
  const accounts = solverAccounts(compute);
  if (!accounts.has(name)) accounts.set(name, new Account(compute));
  return accounts.get(name)!;
}

/** The same solver, keeping accounts under a name. */
export function accounted(solver: LinearSolver, compute: Compute, name: string): LinearSolver {
  const [setUps, solves] = ['set-up', 'solves'].map((task) => accountOf(compute, `${name}, ${task}`));
  return {
    setup: (matrix, hints) => setUps.charge(() => solver.setup(matrix, hints)),
    solve(b, x, options) {
      const result = solves.charge(() => solver.solve(b, x, options));
      solves.iterations += result.iterations;
      return result;
    },
  };
}
