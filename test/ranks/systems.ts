import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { createCompute } from '@kinemesh/compute';
import { Algebra } from '@kinemesh/linalg';
import { elasticity, laplacian, randomVector, times } from '../../packages/linalg/test/systems.js';
import { root, scratch } from '../support/cases.js';
import { mpirun } from '../support/mpi.js';

const algebra = new Algebra(createCompute({ backend: 'js' }));

/** The solution is smooth, with some noise, and has no mean where its level is free. */
function withSolution({ matrix, coordinates, left }, hints) {
  const { pattern, blockSize, values } = matrix;
  const dimension = coordinates.length / pattern.rows;
  if (!hints.constantNullSpace) algebra.constrain(matrix, left);
  const wave = randomVector(left.length).map((noise, k) => {
    const [x, y] = coordinates.subarray(Math.floor(k / blockSize) * dimension);
    return Math.sin(3 * x + (k % blockSize)) * Math.cos(2 * y) + 0.01 * noise;
  });
  const mean = hints.constantNullSpace ? wave.reduce((sum, value) => sum + value) / wave.length : 0;
  const exact = wave.map((value) => value - mean);
  const { rowStart, column } = pattern;
  return { rowStart, column, blockSize, values, hints, exact, b: times(matrix, exact) };
}

export const SYSTEMS = {
  closed: (cells) => withSolution(laplacian(cells), { symmetric: true, constantNullSpace: true }),
  held: (cells) => withSolution(laplacian(cells), { symmetric: true }),
  elastic(cells) {
    const body = elasticity(
      cells,
      cells.map(() => 1),
    );
    return withSolution(body, { symmetric: true, coordinates: body.coordinates });
  },
  convected(cells) {
    const diffusion = laplacian(cells);
    const { pattern, values } = diffusion.matrix;
    pattern.diagonal.forEach((slot, i) => {
      if (pattern.column[slot - 1] !== i - 1) return;
      values[slot] += 2;
      values[slot - 1] -= 2;
    });
    return withSolution(diffusion, {});
  },
  /** It is as singular as `closed`, but does not say so. */
  loose: (cells) => ({ ...SYSTEMS.closed(cells), hints: { symmetric: true } }),
};

/** Each job has a system and a solver. Its outcome has the largest error on any rank, ghosts included. */
export function solveOnRanks(ranks: number, cells: number[], jobs: object[], backend = 'js') {
  const [jobsFile, outcomesFile] = ['jobs', 'outcomes.json'].map((name) => join(scratch(), name));
  writeFileSync(jobsFile, serialize({ cells, backend, jobs }));
  const driver = join(root, 'test/ranks/solvers-driver.js');
  const { status, stderr } = mpirun(ranks, [driver, jobsFile, outcomesFile]);
  if (status !== 0) throw new Error(`mpirun ended with ${status}:\n${stderr}`);
  return JSON.parse(readFileSync(outcomesFile, 'utf8'));
}
