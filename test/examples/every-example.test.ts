import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/cases.js';

const folder = join(root, 'test/examples');
const sources = readdirSync(folder)
  .filter((name) => name.endsWith('.test.ts') && name !== 'every-example.test.ts')
  .map((name) => readFileSync(join(folder, name), 'utf8'));

/** Whether some test runs the example, which it or its file names, and compares a number with another. */
function isChecked(name) {
  const names = (text) => text.includes(`example('${name}'`) || new RegExp(`examples/${name}['/]`).test(text);
  const measures = (text) =>
    /await (simulate|example|compare)\(/.test(text) &&
    /toBe(CloseTo|LessThan|GreaterThan)\(|expectWithin\(/.test(text);
  return sources.some((source) => {
    const [head, ...tests] = source.split(/^test(?=\(|\.each)/m);
    return tests.some((text) => (names(text) || names(head)) && measures(text));
  });
}

test('every example has a test in test/examples that runs it and checks a number', () => {
  const examples = readdirSync(join(root, 'examples'), { withFileTypes: true }).filter((each) =>
    each.isDirectory(),
  );
  expect(examples.map(({ name }) => name).filter((name) => !isChecked(name))).toEqual([]);
  expect(isChecked('not-yet-written')).toBe(false);
});
