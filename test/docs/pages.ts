import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { shellWith } from '../plugins/support.js';
import { root, scratch } from '../support/cases.js';
import { bin } from '../support/command.js';

const markdownIn = (folder: string) =>
  readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md') && !name.includes('node_modules'))
    .map((name) => join(folder, name));

export const PAGES = ['README.md', ...markdownIn('docs'), ...markdownIn('examples')];

export const textOf = (page: string) => readFileSync(join(root, page), 'utf8');

export const scriptsOf = (text: string) =>
  [...text.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, code]) => code);

/** A new folder, with each block of code in the file that its first line names. */
export function typeIn(text: string): string {
  const folder = scratch();
  for (const [, name, code] of text.matchAll(/^```(?:ts|yaml|cpp)\n(?:\/\/|#) (\S+)\n([^]*?)^```/gm))
    writeFileSync(join(folder, name), code);
  return folder;
}

export const KINEMESH = `"${process.execPath}" "${bin}"`;

/** A shell that stops at the first failure, and whose path begins with `kinemesh` and any other small scripts. */
export function terminal(commands: Record<string, string> = {}, variables: NodeJS.ProcessEnv = {}) {
  const path = join(scratch(), 'bin');
  mkdirSync(path);
  for (const [name, body] of Object.entries({ kinemesh: `exec ${KINEMESH} "$@"`, ...commands }))
    writeFileSync(join(path, name), `#!/bin/bash\n${body}\n`, { mode: 0o755 });
  const shell = shellWith({ PATH: path + delimiter + process.env.PATH, ...variables });
  return (folder: string, script: string) => shell(folder, 'bash', '-ec', script);
}

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));
