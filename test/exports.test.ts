import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as kinemesh from 'kinemesh';
import { expect, test } from 'vitest';
import { root } from './support/cases.js';

function sourceOf(specifier: string, from: string): string {
  const workspace = specifier.match(/^@kinemesh\/(.*)/)?.[1];
  return workspace
    ? join(root, 'packages', workspace, 'src/index.ts')
    : join(dirname(from), specifier.replace(/js$/, 'ts'));
}

/** Types leave no trace at run time, so the names are read from the source. */
function exportsOf(file: string): string[] {
  const text = readFileSync(file, 'utf8');
  const found = (pattern: RegExp) => [...text.matchAll(pattern)].map(([, part]) => part);
  return [
    ...found(/^export (?:type )?\* from '(.*)'/gm).flatMap((specifier) =>
      exportsOf(sourceOf(specifier, file)),
    ),
    ...found(/^export (?:type )?\{([^}]*)\}/gm).flatMap((list) => list.match(/\w+(?=\s*(,|$))/g) ?? []),
    ...found(/^export (?:async )?(?:const|function|class|interface|type) (\w+)/gm),
  ];
}

const names = new Set(exportsOf(join(root, 'src/index.ts')));

test('the exported names are those of exported-names.txt (npm run exports rewrites it)', async () => {
  expect(Object.keys(kinemesh).filter((name) => !names.has(name))).toEqual([]);
  const lines = [...names].map((name) => (name in kinemesh ? name : `type ${name}`)).toSorted();
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('exported-names.txt');
});

test('docs/api.md accounts for every name, and for no other', () => {
  const page = readFileSync(join(root, 'docs/api.md'), 'utf8');
  const mentioned = new Set([...page.matchAll(/`(\w+)`/g)].map(([, name]) => name));
  expect([...names].filter((name) => !mentioned.has(name))).toEqual([]);
  expect([...mentioned].filter((name) => !names.has(name))).toEqual(['kinemesh', 'inject', 'time']);
});
