import { solveOnRanks, SYSTEMS } from '../ranks/systems.js';
import type { Study } from '../support/studies.js';

const CELLS = [160, 160];
const RANKS = [2, 4, 8];
const JOBS = [
  ['Pressure in a closed square', 'closed', 'automatic'],
  ['The same, by cg with amg', 'closed', 'cg', 'amg'],
  ['Plane elasticity', 'elastic', 'automatic'],
  ['Convection and diffusion', 'convected', 'automatic'],
] as const;

export default [
  {
    id: 'solvers-ranks',
    title: 'Linear solvers on several ranks',
    method:
      'Systems with known solutions on 160² cells, solved from zero to 1e-8 by `automatic` unless the row says otherwise, ' +
      'on 2, 4 and 8 ranks of one machine. A row holds if every solve converges to within 1e-4 of the solution.',
    async run() {
      const jobs = JOBS.map(([, system, type, preconditioner]) => ({
        system: SYSTEMS[system](CELLS),
        solver: { type, preconditioner },
      }));
      const outcomes = RANKS.map((ranks) => solveOnRanks(ranks, CELLS, jobs, 'native'));
      return JOBS.map(([name], j) => ({
        quantity: `${name}: iterations`,
        measured: outcomes.map((each) => each[j].iterations).join(', '),
        holds: outcomes.every((each) => each[j].status === 'converged' && each[j].error < 1e-4),
      }));
    },
  },
] satisfies Study[];
