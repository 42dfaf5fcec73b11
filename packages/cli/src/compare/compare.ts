import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '@kinemesh/compute';
import {
  CaseChanged,
  fileStem,
  loadLastState,
  OutputError,
  OutputFolder,
  plannedFiles,
} from '@kinemesh/core';
import type { CaseDocument, Hooks, Log, Simulation } from '@kinemesh/core';
import {
  COMPARISON,
  PICTURES,
  readComparison,
  REPORT,
  reportHtml,
  runLabel,
  type Comparison,
} from '@kinemesh/report';
import { openCase, prepare, settingsOf, stderrLog, type CaseSource, type RunOptions } from '../api.js';
import { showDuration } from '../progress.js';
import { analyse } from './analysis.js';
import { combinationsOf, documentOf, type Values, type Variations } from './combinations.js';
import { EndedEarly, runApart, runHere, settledSummary, type JobContext } from './job.js';
import { refinementsOf, resolutionOf, spacingOf } from './orders.js';
import { csvOf, rowOf, type Trial } from './rows.js';

const TABLE = 'comparison.csv';

export interface CompareOptions extends Omit<RunOptions, 'hooks'>, Variations {
  /** Runs at a time, each in a process of its own. Above 1 their times are not comparable. */
  readonly jobs?: number;
  /** Called before each run's first step, to tap its hooks. */
  readonly hooks?: (hooks: Hooks, settings: Values) => void;
}

export interface CompareResult extends Comparison {
  readonly folder: string;
}

/** Says each warning once, however many runs and checks meet it. */
function withoutRepeats(log: Log): Log {
  const said = new Set<string>();
  return { info() {}, warn: (message) => void (said.size < said.add(message).size && log.warn(message)) };
}

class Comparer {
  private readonly axes: string[];
  private readonly trials: Trial[];
  private readonly log: Log;
  private readonly context: Pick<JobContext, 'log' | 'plugins'> & Pick<RunOptions, 'backend' | 'threads'>;
  private readonly jobs: number;

  constructor(
    private readonly document: CaseDocument,
    private readonly options: CompareOptions,
    private readonly watch?: JobContext['watch'],
  ) {
    const { log = stderrLog(true), jobs = 1, backend, plugins, hooks } = options;
    if (!Number.isInteger(jobs) || jobs < 1)
      throw new InputError(`jobs must be a whole number, 1 or more, not ${jobs}.`);
    if (jobs > 1 && (plugins || hooks)) {
      throw new InputError(
        'Hooks and plugin objects cannot pass to other processes. Use one job, or list the plugins in the case.',
      );
    }
    const { axes, combinations } = combinationsOf(document, options);
    const threads =
      options.threads ?? (jobs > 1 ? Math.max(1, Math.floor(availableParallelism() / jobs)) : undefined);
    this.axes = axes;
    this.log = log;
    this.jobs = jobs;
    this.context = { backend, threads, plugins, log: withoutRepeats(log) };
    this.trials = combinations.map((combination, i) => {
      const label = runLabel(axes, combination.labels);
      const words = fileStem(label.replaceAll(/[^\p{L}\p{N}.+]+/gu, '-').replace(/-$/, ''));
      return { ...combination, label, name: `${String(i + 1).padStart(2, '0')}-${words}` };
    });
  }

  async complete(): Promise<CompareResult> {
    const { options, trials } = this;
    const ours = new Set([COMPARISON, TABLE, REPORT, ...trials.map(({ name }) => name)]);
    // Nothing is created or removed until the combinations are known to be worth it.
    const earlier = options.resume ? OutputFolder.open(this.document.name, options) : undefined;
    let folder = earlier;
    try {
      await this.check(earlier);
      folder ??= OutputFolder.open(this.document.name, options);
      if (!earlier) folder.clear(options.overwrite === true, (name) => ours.has(name));
      const stranger = folder.files.find((name) => !ours.has(name) && name !== PICTURES);
      if (stranger)
        throw new InputError(
          `Cannot resume ${folder.path}: its ${stranger} is not among these runs. Vary the same things, or start anew.`,
        );
      // Runs that shared the machine before an interruption still stand in the table.
      const jobs = Math.max(this.jobs, (earlier && readComparison(earlier.path)?.jobs) ?? 1);
      await this.runAll(folder);
      return await this.conclude(folder, jobs);
    } finally {
      folder?.release();
    }
  }

  private wire(trial: Trial): Promise<Simulation> {
    return prepare(documentOf(this.document, trial), this.context);
  }

  private async check(earlier?: OutputFolder): Promise<void> {
    const { trials, log } = this;
    log.info(`Checking ${trials.length} combinations.`);
    for (const trial of trials) {
      await setImmediate();
      if (this.options.signal?.aborted && !earlier) return;
      try {
        const simulation = await this.wire(trial);
        trial.resolution = resolutionOf(simulation);
        plannedFiles(simulation);
        if (earlier) trial.summary = settledSummary(simulation, join(earlier.path, trial.name));
      } catch (error) {
        // Going on would replace the table of the runs that have ended.
        if (error instanceof CaseChanged) throw error;
        this.note(trial, error);
      }
    }
    const unfit = trials.filter(({ reason }) => reason);
    if (unfit.length === trials.length)
      throw new InputError([...new Set(unfit.map(({ reason }) => reason))].slice(0, 5).join('\n'));
    for (const { label, reason = '' } of unfit) log.info(`  ${label} cannot run: ${reason.split('\n')[0]}`);
  }

  /** Whatever goes wrong with one run becomes its row, unless it would stop all the others too. */
  private note(trial: Trial, error: unknown): void {
    if (error instanceof OutputError || !(error instanceof Error)) throw error;
    const refused = error instanceof InputError || undefined;
    Object.assign(trial, {
      summary: undefined,
      reason: refused ? error.message : (error.stack ?? error.message),
      refused,
    });
  }

  private async runAll(folder: OutputFolder): Promise<void> {
    const { trials, log, jobs, context } = this;
    const { signal, stopAfter, hooks } = this.options;
    const waiting = trials.filter(({ summary, reason }) => !summary && !reason);
    const done = trials.filter(({ summary }) => summary).length;
    if (done > 0) log.info(`${done} of ${trials.length} runs had already ended.`);
    if (jobs > 1) log.warn(`${jobs} runs share the machine at a time, so their times are not comparable.`);

    const work = async (): Promise<void> => {
      for (let trial = waiting.shift(); trial && !signal?.aborted; trial = waiting.shift()) {
        const { settings, name, label } = trial;
        const { recipe } = documentOf(this.document, trial);
        const job = {
          recipe,
          out: folder.claim(name),
          stopAfter,
          backend: context.backend,
          threads: context.threads,
        };
        const watch: JobContext['watch'] = (simulation) => {
          hooks?.(simulation.hooks, settings);
          return this.watch?.(simulation);
        };
        try {
          trial.summary = await (jobs > 1 ? runApart : runHere)(job, { ...context, signal, watch });
        } catch (error) {
          // Ctrl-C kills a process that is still starting, which is no failure of its run.
          if (error instanceof EndedEarly && signal?.aborted) return;
          this.note(trial, error);
        }
        const outcome = trial.summary
          ? `${trial.summary.status} in ${showDuration(trial.summary.wallSeconds)}`
          : 'failed';
        log.info(`[${trials.indexOf(trial) + 1}/${trials.length}] ${label}: ${outcome}`);
      }
    };
    const results = await Promise.allSettled(Array.from({ length: jobs }, work));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  private async conclude(folder: OutputFolder, jobs: number): Promise<CompareResult> {
    const { axes, document } = this;
    const resolutions = this.trials.flatMap(({ resolution }) => resolution ?? []);
    const members = this.trials.map((trial) => ({
      run: rowOf(trial, trial.resolution && spacingOf(trial.resolution, resolutions)),
      resolution: trial.resolution,
      reopen: async (): Promise<Simulation> => {
        const simulation = await this.wire(trial);
        loadLastState(simulation, join(folder.path, trial.name));
        return simulation;
      },
    }));
    const refinements = refinementsOf(members, axes.length);
    await analyse(members, refinements);

    const runs = members.map(({ run }) => run);
    const title = String(document.data.title ?? document.name);
    const comparison: Comparison = { format: 1, title, axes, refinement: refinements[0], jobs, runs };
    folder.write(COMPARISON, [`${JSON.stringify(comparison, undefined, 2)}\n`]);
    folder.write(TABLE, csvOf(comparison));
    folder.write(REPORT, [reportHtml(folder.path)]);
    return { ...comparison, folder: folder.path };
  }
}

export function compareDocument(
  document: CaseDocument,
  options: CompareOptions,
  watch?: JobContext['watch'],
): Promise<CompareResult> {
  return new Comparer(document, options, watch).complete();
}

/** Runs every combination into a folder of its own. One that is refused or fails is a row with its reason. */
export async function compare(source: CaseSource, options: CompareOptions = {}): Promise<CompareResult> {
  return compareDocument(openCase(source, settingsOf(options.set)), options);
}
