import { join } from 'node:path';
import {
  brief,
  type Domain,
  type Ranks,
  type RunResult,
  type Simulation,
  type Summary,
} from '@kinemesh/core';
import { REPORT } from '@kinemesh/report';
import type { Command } from 'commander';
import { prepare, runWithReport, stderrLog } from '../api.js';
import { EXIT, openWithFlags, withRunFlags, type RunFlags } from '../flags.js';
import { interruptibly } from '../interrupts.js';
import { profileOf } from '../profile.js';
import { showDuration, showProgress } from '../progress.js';
import { alignColumns } from '../table.js';

function exitCodeOf(status: Summary['status']): number {
  if (status === 'failed') return EXIT.numerics;
  return status === 'interrupted' ? EXIT.interrupted : EXIT.done;
}

function describeDomain({ mesh, partition, division, discretisation, geometry }: Domain): string {
  const cells = partition.cells.part?.total ?? mesh.cellCount;
  return [
    `${cells > 0 ? `${cells} cells` : 'a body'} in ${mesh.dimension}-D`,
    geometry.moving && 'moving',
    `${discretisation?.unknowns ?? 'no'} unknowns`,
    division && `divided by ${division.method}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** A few lines on what was wired. */
export function introduce({ title, domains, compute, ranks }: Simulation): string {
  const rows = domains.map((domain) => [`  ${domain.name}:`, describeDomain(domain)]);
  const threads = compute.threads === 1 ? '1 thread' : `${compute.threads} threads`;
  return `${title} (${compute.backend}, ${ranks.size > 1 ? `${ranks.size} ranks of ` : ''}${threads})\n${alignColumns(rows, 1)}`;
}

function conclude({ summary, folder }: RunResult, steady: boolean): string {
  const { status, steps, time, wallSeconds, monitors, message } = summary;
  const where = steady ? `${steps} steps` : `${steps} steps, at t = ${brief(time)}`;
  const resumable = status === 'stopped' || status === 'interrupted';
  return [
    `${status[0].toUpperCase()}${status.slice(1)} after ${where}, in ${showDuration(wallSeconds)}.`,
    status === 'failed' ? '' : message,
    alignColumns(Object.entries(monitors).map(([column, value]) => [`  ${column}`, brief(value)])),
    `Results are in ${folder}; open ${join(folder, REPORT)}`,
    resumable ? 'The same command with --resume continues the run.' : '',
  ]
    .filter(Boolean)
    .join('\n');
}

async function runCase(file: string, flags: RunFlags & { profile?: boolean }, ranks: Ranks): Promise<number> {
  const simulation = await prepare(
    openWithFlags(file, flags),
    {
      backend: flags.backend,
      threads: flags.threads,
      profile: flags.profile,
      log: stderrLog(flags.quiet === true),
    },
    ranks,
  );
  const { log } = simulation;
  const setUpSeconds = performance.now() / 1000 - simulation.compute.compileSeconds;
  return interruptibly(async (signal) => {
    log.info(introduce(simulation));
    const endProgress = flags.quiet || !ranks.isRoot ? undefined : showProgress(simulation);
    const result = await runWithReport(simulation, { ...flags, signal, startedAt: 0 }).finally(endProgress);
    const { status, message } = result.summary;
    if (!ranks.isRoot) return EXIT.done;
    log.info(conclude(result, simulation.time.steady));
    if (flags.profile) process.stderr.write(`${profileOf(simulation, result.summary, setUpSeconds)}\n`);
    if (status === 'failed') process.stderr.write(`Error: ${message}\n`);
    return exitCodeOf(status);
  });
}

export function addRun(program: Command, ranks: Ranks): void {
  withRunFlags(program.command('run').description('run a case'))
    .option('--profile', 'print the time by phase, domain, solver and kernel')
    .action(async (file: string, flags: RunFlags) => {
      process.exitCode = await runCase(file, flags, ranks);
    });
}
