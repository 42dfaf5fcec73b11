import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/cases.js';

export const KINDS = readdirSync(join(root, 'packages/cli/templates'));

/** What npm and the test runner tell their children, and a user's shell would not have. */
const INHERITED = /^(npm_(package|lifecycle|config_local_prefix)|NODE_PATH|NODE_ENV|VITEST)/;

/** Runs programs as a user's shell would, with some more variables. They throw on failure. */
export const shellWith =
  (variables: NodeJS.ProcessEnv) =>
  (cwd: string, command: string, ...args: string[]): string => {
    const usual = Object.entries(process.env).filter(([name]) => !INHERITED.test(name));
    const { status, stdout, stderr, error } = spawnSync(command, args, {
      cwd,
      env: { ...Object.fromEntries(usual), ...variables },
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    if (status !== 0)
      throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${error ?? stdout + stderr}`);
    return stdout;
  };

export const shell = shellWith({});

export const typeCheck = (folder: string) => shell(folder, join(root, 'node_modules/.bin/tsc'), '-p', '.');
