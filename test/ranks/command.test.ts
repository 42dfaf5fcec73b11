import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { runToDisk, scratch } from '../support/cases.js';
import { bin, kinemesh } from '../support/command.js';
import { launch, mpich, mpirun, NEEDS_MPI, noMpi } from '../support/mpi.js';
import { gapsBetween, ROUND_OFF, runOnRanks } from '../support/ranks.js';
import { BLAST } from './cases.js';

function folderWith(files: Record<string, string>) {
  const cwd = scratch();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return cwd;
}

const RUN = [bin, 'run', 'case.yaml', '--backend', 'js', '--out', 'out'];
const errorsIn = (stderr: string) => stderr.split('\n').filter((line) => line.startsWith('Error:'));
const summaryIn = (cwd: string) => JSON.parse(readFileSync(join(cwd, 'out/summary.json'), 'utf8'));

async function expectSerialResult(cwd: string) {
  const { folder } = await runToDisk(BLAST, { backend: 'js' });
  expect(Math.max(...Object.values(gapsBetween(join(cwd, 'out'), folder)))).toBeLessThan(ROUND_OFF);
}

/** A monitor that fails on the last rank alone, in the manner that the case asks, while the others are summing. */
const TRIPWIRE = `
import { definePlugin, InputError, monitors, movers, NumericalError, StepRejected, tokens, z } from 'kinemesh';
const tripwire = monitors.entry({
  name: 'tripwire',
  description: 'Fails on one rank.',
  overlap: 0,
  schema: z.object({ by: z.string() }),
  inject: { ranks: tokens.communicator },
  create({ by }, { ranks }) {
    const isLast = ranks.rank === ranks.size - 1;
    if (isLast && by === 'input') throw new InputError('it cannot be set up here.');
    return {
      columns: [''],
      measure(time) {
        if (isLast && time > 0 && by === 'numerics') throw new NumericalError('it has diverged here.');
        if (isLast && time > 0 && by === 'fault') throw new TypeError('a slip');
        if (isLast && time > 0 && by === 'crash') process.kill(process.pid, 'SIGKILL');
        return [ranks.sum(1)];
      },
    };
  },
});
const whole = monitors.entry({
  name: 'cell-count',
  description: 'Knows nothing of ranks.',
  schema: z.object({}),
  inject: { mesh: tokens.mesh },
  create: (_, { mesh }) => ({ columns: [''], measure: () => [mesh.cellCount] }),
});
const fussy = movers.entry({
  name: 'fussy',
  description: 'Refuses long steps, on the rank that holds the far corner.',
  overlap: 0,
  schema: z.object({}),
  inject: { mesh: tokens.mesh },
  create: (_, { mesh: { points } }) => ({
    kind: 'velocities',
    velocities({ step }, out) {
      if (step > 1e-3 && points.some((x, k) => x === 2 && points[k + 1] === 1)) throw new StepRejected('too long.', 9e-4);
      out.fill(0);
    },
  }),
});
export default definePlugin({ name: 'tripwire', entries: [tripwire, whole, fussy] });
`;
const withMonitor = (monitor: string) =>
  folderWith({ 'case.yaml': `plugins: [./plugin.js]${BLAST}  wire: ${monitor}\n`, 'plugin.js': TRIPWIRE });

describe.skipIf(noMpi)(`kinemesh under mpirun ${NEEDS_MPI}`, () => {
  test('speaks once, and writes one folder with a piece of each frame from each rank', async () => {
    const cwd = folderWith({ 'case.yaml': BLAST });
    const { status, stderr } = mpirun(3, RUN, { cwd });
    expect(status).toBe(0);
    expect(stderr.match(/3 ranks of|1024 cells|Completed/g)).toEqual([
      '3 ranks of',
      '1024 cells',
      'Completed',
    ]);
    expect(readdirSync(join(cwd, 'out')).filter((name) => name.startsWith('fluid'))).toEqual([
      'fluid-0000.pvtu',
      ...[0, 1, 2].map((rank) => `fluid-0000.r${rank}.vtu`),
      'fluid.pvd',
    ]);
    expect(existsSync(join(cwd, 'out/report.html'))).toBe(true);
    expect(summaryIn(cwd).traffic.bytes).toBeGreaterThan(0);
    await expectSerialResult(cwd);
  });

  test.skipIf(!mpich)(
    'runs under MPICH, and divides by coordinates without METIS (needs MPICH)',
    async () => {
      const cwd = folderWith({ 'case.yaml': BLAST });
      const { status, stderr } = mpirun(2, RUN, {
        cwd,
        launcher: mpich,
        env: { KINEMESH_METIS_LIBRARY: 'none' },
      });
      expect([status, stderr]).toEqual([0, expect.stringContaining('divided by coordinates')]);
      await expectSerialResult(cwd);
    },
  );

  test.each([
    ['input', 2, /monitors\.wire: it cannot be set up here/],
    ['numerics', 3, /At step 1 .* it has diverged here/],
    ['fault', 1, /TypeError: a slip/],
  ])('an error of %s on one rank ends all, with one message', (by, code, message) => {
    const { status, stderr } = mpirun(3, RUN, { cwd: withMonitor(`{type: tripwire, by: ${by}}`) });
    expect([status, errorsIn(stderr).length]).toEqual([code, 1]);
    expect(stderr).toMatch(message);
  });

  test('a rank that is killed leaves none waiting, and no summary', () => {
    const cwd = withMonitor('{type: tripwire, by: crash}');
    expect(mpirun(2, RUN, { cwd }).status).toBeGreaterThan(0);
    expect(existsSync(join(cwd, 'out/summary.json'))).toBe(false);
  });

  test('without a usable library it says so, once, and runs nothing', () => {
    const cwd = folderWith({ 'case.yaml': BLAST });
    const { status, stderr } = mpirun(2, RUN, { cwd, env: { KINEMESH_MPI_LIBRARY: join(cwd, 'libmpi.so') } });
    expect([status, errorsIn(stderr)]).toEqual([
      2,
      [expect.stringMatching(/one of 2 processes.*KINEMESH_MPI_LIBRARY/)],
    ]);
    expect(existsSync(join(cwd, 'out'))).toBe(false);
  });

  test('a command that would run once on each rank is refused', () => {
    const { status, stderr } = mpirun(2, [bin, 'compare', 'case.yaml'], {
      cwd: folderWith({ 'case.yaml': BLAST }),
    });
    expect([status, errorsIn(stderr)]).toEqual([2, [expect.stringContaining('without mpirun')]]);
  });

  test('a signal to any one rank stops all at a checkpoint', async () => {
    const cwd = folderWith({ 'case.yaml': BLAST.replace(/end: [\d.]+/, 'end: 1e6') });
    const { command, args, env } = launch(2, RUN);
    const child = spawn(command, args, { cwd, env, stdio: 'ignore' });
    const ended = new Promise((resolve) => child.on('close', resolve));
    try {
      while (!existsSync(join(cwd, 'out/history.csv')) && child.exitCode === null) await setTimeout(50);
      const ranks = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').trim().split(' ');
      // With no child left the number would be 0, which names our own process group.
      expect(ranks).toHaveLength(2);
      process.kill(Number(ranks.at(-1)), 'SIGTERM');
      expect(await ended).toBe(130);
    } finally {
      child.kill();
    }
    const { status, steps } = summaryIn(cwd);
    expect([status, existsSync(join(cwd, `out/checkpoint-${String(steps).padStart(8, '0')}.bin`))]).toEqual([
      'interrupted',
      true,
    ]);
  });

  test('local faults, rejected steps and plugins that know nothing of ranks end as on one process', async () => {
    const initial = (pressure) => ({ 'domains.fluid.initial.pressure': pressure });
    const blocked = scratch();
    mkdirSync(join(blocked, 'fluid-0000.r2.vtu'));
    const options = { backend: 'js' as const };
    const plugged = join(withMonitor('{type: range, field: density}'), 'case.yaml');
    const fussy = { ...options, set: { 'domains.fluid.mover': 'fussy', 'time.end': 4e-3 } };
    const [negative, rejected, whole, unwritable] = runOnRanks(3, [
      { source: BLAST, options: { ...options, set: initial('x > 1.9 ? -1 : 1') } },
      { source: plugged, options: fussy },
      { source: join(withMonitor('cell-count'), 'case.yaml'), options },
      { source: BLAST, options: { ...options, out: blocked } },
    ]);
    expect(negative.error).toMatch(/initial\.pressure: pressure is -1 at \((1\.9|2)/);

    const alone = await runToDisk(plugged, fussy);
    expect(alone.summary.rejectedSteps).toBeGreaterThan(0);
    expect(rejected.summary).toMatchObject({
      steps: alone.summary.steps,
      rejectedSteps: alone.summary.rejectedSteps,
    });
    expect(Math.max(...Object.values(gapsBetween(rejected.folder, alone.folder)))).toBeLessThan(ROUND_OFF);

    expect(whole).toMatchObject({
      divided: [],
      warnings: [expect.stringMatching(/whole of "fluid".*"cell-count"/)],
      summary: { monitors: { wire: 1024 } },
    });
    expect(unwritable.error).toMatch(/already holds results, such as fluid-0000.r2.vtu/);
  });
});

test('a launcher whose library is not installed is an error, and one rank needs none', () => {
  const cwd = folderWith({ 'case.yaml': BLAST });
  const under = (size: string) =>
    kinemesh(['check', 'case.yaml', '--backend', 'js'], {
      cwd,
      env: { PMI_RANK: '0', PMI_SIZE: size, KINEMESH_MPI_LIBRARY: join(cwd, 'none.so') },
    });
  expect(under('4')).toMatchObject({ status: 2, stderr: expect.stringContaining('one of 4 processes') });
  expect(under('1').status).toBe(0);
});
