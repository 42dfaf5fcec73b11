import { plannedFiles, resolvedText, type Ranks } from '@kinemesh/core';
import type { Command } from 'commander';
import { prepare, stderrLog } from '../api.js';
import { openWithFlags, withSetUpFlags, type SetUpFlags } from '../flags.js';
import { introduce } from './run.js';

async function checkCase(file: string, flags: SetUpFlags, ranks: Ranks): Promise<void> {
  const simulation = await prepare(
    openWithFlags(file, flags),
    {
      backend: flags.backend,
      threads: flags.threads,
      log: stderrLog(false),
    },
    ranks,
  );
  plannedFiles(simulation);
  if (ranks.isRoot) process.stdout.write(resolvedText(simulation));
  simulation.log.info(`${introduce(simulation)}\nThe case is ready to run.`);
}

export function addCheck(program: Command, ranks: Ranks): void {
  const command = program
    .command('check')
    .description('set a case up without running it, and print it with every default');
  withSetUpFlags(command).action((file: string, flags: SetUpFlags) => checkCase(file, flags, ranks));
}
