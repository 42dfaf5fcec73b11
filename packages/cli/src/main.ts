import { InputError, NumericalError } from '@kinemesh/compute';
import { OutputError, VERSION, type Ranks } from '@kinemesh/core';
import { Command, CommanderError } from 'commander';
import { addCheck } from './commands/check.js';
import { addCompare } from './commands/compare.js';
import { addList } from './commands/list.js';
import { addMesh } from './commands/mesh.js';
import { addNew } from './commands/new.js';
import { addReport } from './commands/report.js';
import { addRun } from './commands/run.js';
import { addSchema } from './commands/schema.js';
import { addVerify } from './commands/verify.js';
import { EXIT } from './flags.js';
import { onRanks } from './ranks.js';

const COMMANDS = [addRun, addCheck, addCompare, addReport, addMesh, addList, addSchema, addNew, addVerify];

/** Tells the user of an error, and gives its exit code. Only a fault in the code earns a stack trace. */
function report(error: unknown): number {
  const expected =
    error instanceof InputError || error instanceof NumericalError || error instanceof OutputError;
  const text = expected
    ? error.message
    : `a fault in Kinemesh or a plugin, not in your input.\n${(error as Error).stack ?? error}`;
  process.stderr.write(`Error: ${text}\n`);
  if (error instanceof InputError) return EXIT.input;
  return error instanceof NumericalError ? EXIT.numerics : EXIT.fault;
}

async function obey(args: readonly string[], ranks: Ranks): Promise<void> {
  const program = new Command('kinemesh')
    .description('Flow, solids and their interaction on moving meshes')
    .version(VERSION)
    .exitOverride()
    .hook('preAction', (_, command) => {
      if (ranks.size === 1 || ['run', 'check'].includes(command.name())) return;
      throw new InputError('Only "run" and "check" work on several ranks. Give this command without mpirun.');
    });
  if (!ranks.isRoot) program.configureOutput({ writeOut() {}, writeErr() {} });
  for (const add of COMMANDS) add(program, ranks);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    // It has said what it had to, and every rank has been given the same words.
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.input;
  }
}

/** The `kinemesh` command. It sets `process.exitCode`. */
export async function main(args: readonly string[]): Promise<void> {
  // A reader that leaves early, as `head` does, must not cost a run.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') process.exitCode ||= EXIT.fault;
    });
  }
  try {
    await onRanks((ranks) => obey(args, ranks));
  } catch (error) {
    process.exitCode = report(error);
  }
}
