import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/cases.js';
import { mpirun, NEEDS_MPI, noMpi } from '../support/mpi.js';

const args = ['--expose-gc', join(root, 'test/ranks/holding.js')];

test.skipIf(noMpi)(
  `after set-up a rank has let go of the whole mesh, and holds about its share ${NEEDS_MPI}`,
  () => {
    const [alone] = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
    expect(alone.keepsWholeMesh).toBe(true);
    const ranks = JSON.parse(mpirun(4, args).stdout);
    expect(ranks.map(({ keepsWholeMesh }) => keepsWholeMesh)).toEqual([false, false, false, false]);
    // A quarter, and then the ghosts, the cells at the boundary and the tables for exchanges.
    expect(Math.max(...ranks.map(({ bytes }) => bytes)) / alone.bytes).toBeLessThan(0.4);
  },
);
