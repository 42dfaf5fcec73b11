import { createCompute } from '@kinemesh/compute';
import {
  Algebra,
  AutomaticSolver,
  biCgStab,
  blockMatrix,
  conjugateGradients,
  directSolver,
  gmres,
  IncompleteLu,
  IterativeSolver,
  luSgs,
  Multigrid,
  sparsePattern,
} from '@kinemesh/linalg';
import { expect, test } from 'vitest';
import { distance, randomVector } from './systems.js';

// One of two ranks that hold identical halves of a ring: each one's ghosts mirror its own ends.
const NODES = 40;
const twin = {
  rank: 0,
  size: 2,
  sum: (value) => 2 * value,
  min: (value) => value,
  max: (value) => value,
  exchange: (field) => field.set([field[0], field[NODES - 1]], NODES),
};
const compute = createCompute({ backend: 'js' });
const algebra = new Algebra(compute, twin);

function ring(reaction) {
  const nodes = Int32Array.from({ length: 2 * NODES + 2 }, (_, k) => (k + 1) >> 1);
  nodes[2 * NODES] = 0;
  const matrix = blockMatrix(sparsePattern(NODES, nodes, NODES + 2), 1);
  matrix.pattern.cellSlots({ nodes, nodesPerCell: 2 }).forEach((slot, k) => {
    if (slot >= 0) matrix.values[slot] += [1 + reaction / 2, -1, -1, 1 + reaction / 2][k % 4];
  });
  return matrix;
}

test.each([
  ['cg with amg', new IterativeSolver(algebra, conjugateGradients, new Multigrid(algebra, 5))],
  ['gmres with ilu', new IterativeSolver(algebra, gmres(), new IncompleteLu(compute))],
  ['bicgstab with lu-sgs', new IterativeSolver(algebra, biCgStab, luSgs(compute))],
  ['direct', directSolver(algebra)],
  ['automatic', new AutomaticSolver(algebra)],
])('%s solves across ghosts, and leaves them filled', (_name, solver) => {
  const noise = randomVector(NODES);
  const mean = noise.reduce((sum, value) => sum + value) / NODES;
  const exact = noise.map((value) => value - mean);
  for (const reaction of [0.1, 0]) {
    const b = exact.map((value, i) => (2 + reaction) * value - exact.at(i - 1) - exact[(i + 1) % NODES]);
    const x = new Float64Array(NODES + 2);
    solver.setup(ring(reaction), { symmetric: true, constantNullSpace: reaction === 0 });
    expect(solver.solve(b, x, { tolerance: 1e-12 }).status).toBe('converged');
    expect(distance(x, [...exact, exact[0], exact.at(-1)])).toBeLessThan(1e-9);
  }
});
