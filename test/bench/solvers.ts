import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { createCompute } from '@kinemesh/compute';
import {
  Algebra,
  AutomaticSolver,
  conjugateGradients,
  gmres,
  IncompleteLu,
  IterativeSolver,
  Multigrid,
  requireConverged,
} from '@kinemesh/linalg';
import { closedSquare, elasticity, randomVector } from '../../packages/linalg/test/systems.js';
import { suiteSparse } from '../../plugins/solvers/dist/suitesparse/index.js';
import { root } from '../support/cases.js';
import { atMost, median, within, type Study } from '../support/studies.js';

const compute = createCompute({ threads: 1 });
const algebra = new Algebra(compute);

/** The median time in milliseconds, without compilation. */
function milliseconds(runs: number, work: () => void): number {
  const now = () => performance.now() - 1000 * compute.compileSeconds;
  const times = Array.from({ length: runs }, () => {
    const start = now();
    work();
    return now() - start;
  });
  return median(times);
}

function solveFromZero(solver, b, options = {}) {
  const x = new Float64Array(b.length);
  const result = solver.solve(b, x, options);
  requireConverged(result, 'the benchmark');
  return { ...result, x };
}

function poisson(n: number, runs: number) {
  const matrix = closedSquare(n);
  const b = randomVector(n * n);
  const hints = { symmetric: true, constantNullSpace: true, repeated: true };
  const automatic = new AutomaticSolver(algebra);
  const multigrid = new IterativeSolver(algebra, conjugateGradients, new Multigrid(algebra));
  const figures = {
    'automatic (direct): first set-up, ms': milliseconds(1, () => automatic.setup(matrix, hints)),
    'automatic (direct): solve, ms': milliseconds(runs, () => solveFromZero(automatic, b)),
    'cg with amg: first set-up, ms': milliseconds(1, () => multigrid.setup(matrix, hints)),
    'cg with amg: later set-up, ms': milliseconds(runs, () => multigrid.setup(matrix, hints)),
    'cg with amg: solve, ms': milliseconds(runs, () => solveFromZero(multigrid, b)),
    'cg with amg: iterations': solveFromZero(multigrid, b).iterations,
  };
  return Object.entries(figures).map(([name, measured]) => ({ quantity: `${n}², ${name}`, measured }));
}

/** In a process of its own, as a user's run is: fresh memory and JavaScript that is not yet optimised. */
function cantilever(cells: number[], runs: number) {
  const script = join(root, 'test/bench/solvers/cantilever.ts');
  const results = Array.from({ length: runs }, () => {
    const command = [join(root, 'node_modules/.bin/jiti'), script, ...cells.map(String)];
    return JSON.parse(execFileSync(process.execPath, command, { encoding: 'utf8' }));
  });
  return { ...results[0], seconds: median(results.map(({ seconds }) => seconds)) };
}

/** Milliseconds for the first set-up, a later one and a solve, by our factorisation and by SuiteSparse's. */
function factorisations(cells: number[], symmetric: boolean) {
  const { matrix, left } = elasticity(cells, cells);
  algebra.constrain(matrix, left);
  const b = randomVector(left.length);
  const [own, theirs] = [undefined, suiteSparse].map((library) => {
    let solver;
    const setUp = () => solver.setup(matrix, { symmetric });
    const first = milliseconds(3, () => {
      solver = algebra.solver({ type: 'direct', library });
      setUp();
    });
    const times = [first, milliseconds(3, setUp), milliseconds(5, () => solveFromZero(solver, b))];
    return times.map((time) => Number(time.toPrecision(2))).join(', ');
  });
  const quantity = `${cells.join(' × ')} cells, ${b.length} unknowns, ${symmetric ? 'CHOLMOD' : 'UMFPACK'}`;
  return { quantity, measured: `ours ${own}; theirs ${theirs}` };
}

const studies: Study[] = [
  {
    id: 'solvers-suitesparse',
    title: 'Linear solvers: SuiteSparse beside our own',
    method:
      'Elasticity on squares and cubes, on one thread: milliseconds for the first set-up, for a later one, and for a solve. ' +
      'The rows of UMFPACK are of the same matrices, not said to be symmetric.',
    run: async () => [
      ...[
        [200, 200],
        [100, 8, 8],
        [10, 10, 10],
        [13, 13, 13],
        [18, 18, 18],
      ].map((cells) => factorisations(cells, true)),
      ...[
        [100, 100],
        [13, 13, 13],
      ].map((cells) => factorisations(cells, false)),
    ],
  },
  {
    id: 'solvers-poisson',
    title: 'Linear solvers: the pressure in a closed square',
    method:
      'The singular five-point Laplacian with a random right-hand side, solved from zero to 1e-8 on one thread.',
    run: async () => [...poisson(129, 51), ...poisson(1000, 3)],
  },
  {
    id: 'solvers-cantilever',
    title: 'Linear solvers: a cantilever of bricks',
    method:
      'A steel beam of 10 × 1 × 1 under its weight, in trilinear elements. The time is that of setting up the ' +
      'automatic solver (cg with amg) and solving to 1e-8, on one thread, in a fresh process; for the smaller, the median of three. ' +
      'The tip is compared with CalculiX 2.20.',
    async run() {
      const small = cantilever([200, 12, 12], 3);
      const large = cantilever([448, 27, 26], 1);
      return [
        atMost('101,400 unknowns: seconds', small.seconds, 1.5),
        { quantity: '101,400 unknowns: iterations', measured: small.iterations },
        within('101,400 unknowns: tip deflection', small.tip, 5.458e-3, 0.1),
        { quantity: '1,016,064 unknowns: iterations', measured: large.iterations },
        atMost('Time for ten times the unknowns, as a ratio', large.seconds / small.seconds, 15),
      ];
    },
  },
  {
    id: 'solvers-ilu',
    title: 'Linear solvers: GMRES with ILU on blocks of four',
    method: 'Five blocks a row on 71 × 71 nodes, as for a small flow case in two dimensions, on one thread.',
    async run() {
      const matrix = closedSquare(71, { size: 4 });
      algebra.constrain(matrix, new Uint8Array(4 * 71 * 71).fill(1, 0, 4 * 71));
      const b = randomVector(4 * 71 * 71);
      const solver = new IterativeSolver(algebra, gmres(), new IncompleteLu(compute));
      const twenty = () => solver.solve(b, new Float64Array(b.length), { maxIterations: 20 });
      return [
        { quantity: 'Factorisation, ms', measured: milliseconds(21, () => solver.setup(matrix)) },
        { quantity: 'Twenty iterations, ms', measured: milliseconds(21, twenty) },
      ];
    },
  },
];

export default studies;
