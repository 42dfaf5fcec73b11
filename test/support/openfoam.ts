import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './cases.js';
import { medianRun } from './studies.js';

const TUTORIALS = '/usr/share/doc/openfoam-examples/examples';

/** Runs a command to its end. Its processor time, unlike the clock's, changes little on a busy machine. */
export function timed(command: readonly string[], cwd: string, env: Record<string, string> = {}) {
  const script = 'TIMEFORMAT="%U %S %R"; time "$@" > log 2>&1';
  const { status, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], {
    cwd,
    env: { ...process.env, LC_ALL: 'C', ...env },
    encoding: 'utf8',
  });
  const log = readFileSync(join(cwd, 'log'), 'utf8');
  if (status !== 0) throw new Error(`${command[0]} failed:\n${log.slice(-2000)}`);
  const [user, system, wall] = stderr.trim().split(' ').map(Number);
  return { seconds: user + system, wall, log };
}

/** A scratch copy of one of the installed tutorials. */
export function tutorial(path: string) {
  const folder = scratch();
  cpSync(join(TUTORIALS, path), folder, { recursive: true });
  return {
    folder,
    /** Replaces the value of a key in one of its files. */
    set(file: string, key: string, value: string | number) {
      const text = readFileSync(join(folder, file), 'utf8');
      writeFileSync(
        join(folder, file),
        text.replace(new RegExp(`^(\\s*${key}\\s+)[^;]*;`, 'm'), `$1${value};`),
      );
    },
    run: (...command: string[]) =>
      timed(command, folder, { WM_PROJECT_DIR: process.env.WM_PROJECT_DIR ?? '/usr/share/openfoam' }),
  };
}

function runForwardStep() {
  const foam = tutorial('compressible/rhoCentralFoam/forwardStep');
  foam.set('system/controlDict', 'writeInterval', 4);
  const cells = Number(/nCells: (\d+)/.exec(foam.run('blockMesh').log)![1]);
  const { seconds, log } = foam.run('rhoCentralFoam');
  if (!readdirSync(foam.folder).includes('4')) throw new Error('rhoCentralFoam did not reach t = 4.');
  const steps = log.match(/^Time = /gm)!.length;
  return { seconds, steps, cells, nsPerCellStep: (1e9 * seconds) / (steps * cells) };
}

let forwardStep: ReturnType<typeof runForwardStep> | undefined;

/** The Mach 3 forward step under rhoCentralFoam. Its cost of a cell and step is the benchmarks' unit F. */
export const rhoCentralFoam = () => (forwardStep ??= medianRun(runForwardStep));
