import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cpus } from 'node:os';
import type { Backend } from '@kinemesh/compute';
import type { Outcome, Status } from '../contracts/hooks.js';
import type { Traffic } from '../ranks/ranks.js';
import type { Run } from '../run/run.js';

export const VERSION: string = createRequire(import.meta.url)('../../package.json').version;

/** The contents of summary.json. Times and rejections are those of the latest process to work on the run. */
export interface Summary {
  readonly format: 1;
  readonly status: Status;
  readonly message?: string;
  readonly time: number;
  readonly steps: number;
  readonly iterations: number;
  readonly rejectedSteps: number;
  readonly residual?: number;
  readonly wallSeconds: number;
  /** Without set-up, compilation, monitors and output. */
  readonly steppingSeconds: number;
  /** With that before each resumption. Absent if a process died, and its time with it. */
  readonly totalSteppingSeconds?: number;
  readonly compileSeconds: number;
  readonly backend: Backend;
  readonly threads: number;
  readonly ranks: number;
  /** Of several ranks: the most that any has sent while stepping, and the longest that any has spent on it. */
  readonly traffic?: Traffic;
  readonly processor: string;
  /** Of Kinemesh, Node, and the plugins that state one. */
  readonly versions: Readonly<Record<string, string>>;
  readonly domains: Readonly<Record<string, { nodes: number; unknowns: number; nsPerNodeStage: number }>>;
  readonly monitors: Readonly<Record<string, number>>;
}

/** The stepping that it took to reach a step, if the summary that was left there tells. */
export function secondsUpTo(step: number, file: string): number | undefined {
  if (step === 0) return 0;
  try {
    const { steps, totalSteppingSeconds }: Summary = JSON.parse(readFileSync(file, 'utf8'));
    return steps === step ? totalSteppingSeconds : undefined;
  } catch {
    return undefined;
  }
}

export function summarise(run: Run, outcome: Outcome, wallSeconds: number, earlierSeconds?: number): Summary {
  const { catalogue, compute, domains, monitors, ranks } = run.simulation;
  const pluginVersions = catalogue.plugins.flatMap(({ name, version }) => (version ? [[name, version]] : []));
  const domainSummaries = domains.map(({ name, mesh, partition, discretisation, stopwatch, stages }) => {
    const { nodes = partition.nodes.part?.total ?? mesh.nodeCount, unknowns = 0 } = discretisation ?? {};
    return [
      name,
      { nodes, unknowns, nsPerNodeStage: stages && (1e9 * stopwatch.seconds) / (nodes * stages) },
    ];
  });
  const columns = monitors.flatMap((monitor) => monitor.columns);
  return {
    format: 1,
    status: outcome.status,
    message: outcome.message,
    time: outcome.time,
    steps: outcome.step,
    ...run.counts,
    residual: outcome.residual,
    wallSeconds,
    steppingSeconds: run.stopwatch.seconds,
    totalSteppingSeconds: earlierSeconds === undefined ? undefined : earlierSeconds + run.stopwatch.seconds,
    compileSeconds: compute.compileSeconds,
    backend: compute.backend,
    threads: compute.threads,
    ranks: ranks.size,
    traffic:
      ranks.size > 1
        ? (Object.fromEntries(
            Object.entries(run.traffic).map(([key, own]) => [key, ranks.reduce('max', own)]),
          ) as Traffic)
        : undefined,
    processor: cpus()[0]?.model.trim() ?? process.arch,
    versions: { kinemesh: VERSION, node: process.versions.node, ...Object.fromEntries(pluginVersions) },
    domains: Object.fromEntries(domainSummaries),
    monitors: Object.fromEntries(columns.map((column) => [column, outcome.values[column]])),
  };
}
