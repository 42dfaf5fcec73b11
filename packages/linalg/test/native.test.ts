import { createCompute } from '@kinemesh/compute';
import {
  Algebra,
  conjugateGradients,
  directSolver,
  gmres,
  IncompleteLu,
  IterativeSolver,
  Multigrid,
} from '@kinemesh/linalg';
import { expect, test } from 'vitest';
import { elasticity, randomMatrix, recover } from './systems.js';

const algebras = [1, 3].map((threads) => new Algebra(createCompute({ threads })));
const { matrix: beam, left, coordinates } = elasticity([200, 50], [4, 1]);
new Algebra(createCompute({ backend: 'js' })).constrain(beam, left);
const general = randomMatrix({ nodes: 400, size: 2, seed: 1, dominance: 0.5 });
const definite = { symmetric: true, coordinates };

test.each([
  [
    'multigrid',
    beam,
    definite,
    (algebra) => new IterativeSolver(algebra, conjugateGradients, new Multigrid(algebra)),
  ],
  [
    'ILU',
    general,
    {},
    (algebra) => new IterativeSolver(algebra, gmres(), new IncompleteLu(algebra.compute, 1)),
  ],
  ['L D Lᵀ', beam, definite, directSolver],
  ['L D U', general, {}, directSolver],
])('%s gives the same bits on any number of threads', (_name, matrix, hints, create) => {
  const [one, three] = algebras.map((algebra) => recover(create(algebra), matrix, hints));
  expect(one.error).toBeLessThan(1e-7);
  expect(one.iterations).toBeLessThan(create === directSolver ? 2 : 30);
  expect(three).toEqual(one);
});
