import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, scratch } from '../../support/cases.js';
import { bin } from '../../support/command.js';
import { timed } from '../../support/openfoam.js';
import type { Finding } from '../../support/studies.js';

/** Processor seconds of some work in this process. */
export async function processorSeconds(work: () => unknown): Promise<number> {
  const started = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(started);
  return (user + system) / 1e6;
}

/** The whole of `kinemesh run` on one thread, for a case's file or data. */
export function command(source: string | object, flags: readonly string[] = [], env = {}) {
  const folder = scratch();
  const file = typeof source === 'string' ? source : join(folder, 'case.yaml');
  if (file !== source) writeFileSync(file, JSON.stringify(source));
  const run = [process.execPath, bin, 'run', file, '--out', 'out', '--threads', '1', '--quiet', ...flags];
  const { seconds, wall, log } = timed(run, folder, env);
  const out = join(folder, 'out');
  return { seconds, wall, log, out, summary: JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) };
}

/** What `--profile` printed of the phases, the solvers and the dearest kernels, as rows of a table. */
export function profileRows(log: string, label = 'Profile'): Finding[] {
  const sections = log
    .split(/^(?=Phases|Solvers|Kernels)/m)
    .filter((text) => /^(Phases|Solvers|Kernels)/.test(text));
  return sections.map((text) => {
    const heading = text.slice(0, text.indexOf('\n')).trim().toLowerCase();
    const shares = [...text.matchAll(/^ {2}(\S.*?) +\S+ s +([\d.]+)%/gm)]
      .map(
        ([, name, share]) =>
          `${name
            .replace(/^\S+ at (\S+)\.solver,/, '$1,')
            .replace(/\.discretisation[\w.]*/, '')
            .replaceAll('|', '/')} ${Math.round(Number(share))}%`,
      )
      .slice(0, 5);
    return { quantity: `${label}: ${heading}`, measured: shares.join('; ') };
  });
}

/** Runs a module's text in a process of its own, where `input` is defined and `gc` exposed. It prints JSON. */
export function elsewhere(program: string, input: unknown) {
  const flags = [
    '--expose-gc',
    '--input-type=module',
    '--eval',
    `const input = ${JSON.stringify(input)};${program}`,
  ];
  return JSON.parse(execFileSync(process.execPath, flags, { cwd: root, encoding: 'utf8' }));
}
