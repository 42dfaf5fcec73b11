import { createCompute, type Backend } from '@kinemesh/compute';
import { CaseDocument, Ranks, runToFolder, setUp } from '@kinemesh/core';
import type { Hooks, Log, Plugin, RunRequest, RunResult, Setting, Simulation } from '@kinemesh/core';
import { REPORT, reportHtml } from '@kinemesh/report';
import { originOf } from './plugins/modules.js';
import { loadCatalogue } from './plugins.js';
import { defaultThreads } from './ranks.js';

/** A case file's path, or the data that such a file would hold. */
export type CaseSource = string | object;

export interface SetUpOptions {
  /** Changes to the case by path, as in `{ 'time.end': 2 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  readonly backend?: Backend;
  readonly threads?: number;
  /** Counts and times the calls of every kernel. */
  readonly profile?: boolean;
  /** Besides the bundled ones and those that the case lists. */
  readonly plugins?: readonly Plugin[];
  /** By default warnings go to standard error, and nothing else is said. */
  readonly log?: Log;
}

export interface RunOptions extends SetUpOptions {
  /** By default `results/<name>`. */
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly resume?: boolean;
  readonly stopAfter?: number;
  /** Aborting ends the run with a checkpoint and the status `interrupted`. */
  readonly signal?: AbortSignal;
  /** Called before the first step, to tap the run's hooks. */
  readonly hooks?: (hooks: Hooks) => void;
}

export function stderrLog(quiet: boolean): Log {
  const say = (message: string): void => void process.stderr.write(`${message}\n`);
  return { info: quiet ? () => {} : say, warn: (message) => say(`Warning: ${message}`) };
}

export function settingsOf(values: Readonly<Record<string, unknown>> = {}): Setting[] {
  return Object.entries(values).map(([path, value]) => ({ path, value }));
}

export function openCase(source: CaseSource, settings: readonly Setting[] = []): CaseDocument {
  if (source instanceof CaseDocument) return source.with(settings);
  return (typeof source === 'string' ? CaseDocument.fromFile(source) : CaseDocument.fromContent(source)).with(
    settings,
  );
}

/** Checks and wires a case, without taking a step. */
export async function prepare(
  source: CaseSource,
  options: SetUpOptions = {},
  ranks = new Ranks(),
): Promise<Simulation> {
  const { set, backend, threads = defaultThreads(ranks), profile, plugins } = options;
  const log = ranks.isRoot ? (options.log ?? stderrLog(true)) : { info(): void {}, warn(): void {} };
  const document = openCase(source, settingsOf(set));
  const catalogue = await loadCatalogue(document, plugins);
  const compute = createCompute({
    backend,
    threads,
    profile,
    origin: originOf,
    notify: (message) => log.warn(message),
  });
  return setUp(document, { catalogue, compute, log, ranks });
}

export function runWithReport(simulation: Simulation, request: RunRequest): Promise<RunResult> {
  return runToFolder(simulation, { ...request, derived: { [REPORT]: reportHtml } });
}

/** Runs a case into a folder of results. Bad input throws an `InputError`; failed numerics are the summary's status. */
export async function run(source: CaseSource, options: RunOptions = {}): Promise<RunResult> {
  const startedAt = performance.now();
  const simulation = await prepare(source, options);
  options.hooks?.(simulation.hooks);
  return runWithReport(simulation, { ...options, startedAt });
}
