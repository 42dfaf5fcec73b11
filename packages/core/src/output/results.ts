import { join } from 'node:path';
import { InputError } from '@kinemesh/compute';
import { stringify } from 'yaml';
import { Run, type RunLimits } from '../run/run.js';
import type { Simulation } from '../setup/simulation.js';
import { brief } from '../text/format.js';
import { CHECKPOINT_NAME, Checkpoints } from './checkpoints.js';
import { FIELD_FILE, fieldWriter } from './field-files.js';
import { FILES, fileStem, OutputError, OutputFolder, type FolderRequest } from './folder.js';
import { History } from './history.js';
import { secondsUpTo, summarise, type Summary } from './summary.js';

export interface RunRequest extends FolderRequest, RunLimits {
  /** When the work began, by `performance.now()`, if set-up is to count in the wall time. */
  readonly startedAt?: number;
  /** Files to make from the finished folder, by name. */
  readonly derived?: Readonly<Record<string, (folder: string) => string>>;
}

export interface RunResult {
  readonly folder: string;
  readonly summary: Summary;
}

/** Runs a simulation into a folder of results, or takes up the run that the folder holds. */
export async function runToFolder(simulation: Simulation, request: RunRequest = {}): Promise<RunResult> {
  const { hooks, store, ranks, document } = simulation;
  const { startedAt = performance.now(), derived = {} } = request;
  const planned = plannedFiles(simulation, Object.keys(derived));
  const run = new Run(simulation);
  const own = ranks.isRoot ? OutputFolder.open(document.name, request) : undefined;
  let history: History | undefined;
  try {
    const path = ranks.fromRoot(() => own!.path);
    const folder = own ?? OutputFolder.visit(path, ranks.rank);
    history = new History(folder, run.columns, store.scope('output'));
    const checkpoints = new Checkpoints(simulation, folder);
    hooks.output.tap('fields', fieldWriter(simulation, folder));
    const resumed = request.resume === true && ranks.together(() => checkpoints.resume());
    if (ranks.gather(run.record.step).some((step) => step !== run.record.step))
      throw new InputError(
        `The ranks do not all see the same files in ${path}. It must be on a shared file system.`,
      );
    const earlierSeconds = secondsUpTo(run.record.step, join(path, FILES.summary));
    if (own && resumed) takeUp(run, own, history, Object.keys(derived));
    else if (own) makeWay(simulation, own, request, planned);

    if (!resumed) hooks.start.tap('checkpoint', () => checkpoints.write(0));
    if (own) recordAtRoot(simulation, own, history);
    hooks.checkpoint.tap('checkpoint', ({ step }) => checkpoints.write(step));

    const outcome = await run.complete(request, resumed).catch((error: unknown) => {
      // The last rows are those that explain a fault.
      if (!(error instanceof OutputError)) history?.flush();
      throw error;
    });
    const summary = summarise(run, outcome, (performance.now() - startedAt) / 1000, earlierSeconds);
    own?.write(FILES.summary, [`${JSON.stringify(summary, undefined, 2)}\n`]);
    for (const [name, make] of Object.entries(derived)) own?.write(name, [make(path)]);
    return { folder: path, summary };
  } finally {
    history?.close();
    own?.release();
  }
}

function takeUp(run: Run, folder: OutputFolder, history: History, derived: readonly string[]): void {
  checkEnd(run);
  history.checkContinues(run.record);
  run.simulation.log.info(`Resuming ${folder.path} from step ${run.record.step}.`);
  // Until this process writes its own, the folder must not claim an outcome.
  for (const name of folder.filesWhere((file) => file === FILES.summary || derived.includes(file)))
    folder.remove(name);
}

function makeWay(
  { log }: Simulation,
  folder: OutputFolder,
  request: RunRequest,
  planned: (name: string) => boolean,
): void {
  // Every run saves its first state, so one without a checkpoint has nothing to lose, unless it has a history.
  const unborn = request.resume === true && !folder.files.includes(FILES.history);
  if (request.resume && !unborn) throw new InputError(`${folder.path} holds no checkpoint to resume from.`);
  if (unborn) log.warn(`${folder.path} holds no checkpoint yet; starting from the beginning.`);
  folder.clear(request.overwrite === true, planned);
}

function recordAtRoot(simulation: Simulation, folder: OutputFolder, history: History): void {
  const { hooks } = simulation;
  hooks.start.tap('history', (record) => {
    folder.write(FILES.resolvedCase, [resolvedText(simulation)]);
    history.open(record);
  });
  hooks.step.tap('history', (record) => history.add(record));
  hooks.checkpoint.tap('history', () => history.flush({ durable: true }));
}

export function resolvedText({ resolved }: Simulation): string {
  return stringify(resolved, { aliasDuplicateObjects: false });
}

/** Puts a simulation in the last state that a folder has saved. */
export function loadLastState(simulation: Simulation, path: string): void {
  const folder = OutputFolder.open('', { out: path, resume: true });
  try {
    if (!new Checkpoints(simulation, folder).resume()) throw new InputError(`${path} holds no checkpoint.`);
  } finally {
    folder.release();
  }
}

function checkEnd({ record, simulation }: Run): void {
  if (record.time <= simulation.time.end) return;
  throw new InputError(
    `The run has already reached t = ${brief(record.time)}, past time.end = ${simulation.time.end}.`,
  );
}

/** Recognises the names that a run will write, having made sure that no two things want the same. */
export function plannedFiles(
  { domains, monitors }: Simulation,
  derived: readonly string[] = [],
): (name: string) => boolean {
  const stems = domains.map(({ name }) => fileStem(name));
  const tables = monitors.filter(({ monitor }) => monitor.table).map(({ name }) => `${fileStem(name)}.csv`);
  const names = [...Object.values(FILES), ...derived, ...stems.map((stem) => `${stem}.pvd`), ...tables];
  // Some file systems ignore letter case.
  const twice = names.find(
    (name, i) => names.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < i,
  );
  if (twice) throw new InputError(`Two results would be written to ${twice}. Rename the monitor or domain.`);
  return (name) =>
    names.includes(name) || CHECKPOINT_NAME.test(name) || stems.includes(FIELD_FILE.exec(name)?.[1] ?? '');
}
