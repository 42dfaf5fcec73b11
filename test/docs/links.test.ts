import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/cases.js';
import { kinemesh } from '../support/command.js';
import { PAGES, readJson, textOf } from './pages.js';

const proseOf = (page: string) => textOf(page).replaceAll(/^```[^]*?^```/gm, '');

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replaceAll(/[^\p{L}\p{Nd} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page: string) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));

test('every link leads to a file, and to a heading in it', () => {
  const broken = PAGES.flatMap(linksOf).filter(
    ({ target, anchor }) =>
      !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test("the README's table leads to every page of the manual", () => {
  const linked = linksOf('README.md').map(({ target }) => target);
  expect(PAGES.filter((page) => page.startsWith('docs') && !linked.includes(page))).toEqual([]);
});

test('the commands, flags and npm scripts that the text names exist', () => {
  const text = PAGES.map(textOf).join('\n');
  const flagsUsed = new Map<string, string[]>();
  for (const [, command, rest] of text.matchAll(/`kinemesh (new case|new plugin|[a-z]+)([^`]*)`/g))
    flagsUsed.set(command, [...(flagsUsed.get(command) ?? []), ...(rest.match(/--[a-z-]+/g) ?? [])]);
  expect(flagsUsed.size).toBeGreaterThan(8);
  for (const [command, flags] of flagsUsed) {
    const help = kinemesh([...command.split(' '), '--help']).stdout;
    expect(help).toContain(`Usage: kinemesh ${command}`);
    expect(flags.filter((flag) => !help.includes(flag))).toEqual([]);
  }
  const { scripts } = readJson(root, 'package.json');
  expect([...text.matchAll(/npm run ([\w:]+)/g)].filter(([, name]) => !(name in scripts))).toEqual([]);
});
