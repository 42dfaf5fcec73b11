import { verify } from '@kinemesh/cli';
import { expect, test } from 'vitest';
import { scratch } from '../support/cases.js';
import { readJson, scriptsOf, terminal, textOf, typeIn } from './pages.js';

const page = textOf('docs/plugins.md');
const [quickStart, tutorial] = scriptsOf(page);

test('the quickest start ends in checks that hold', () => {
  expect(terminal()(scratch(), quickStart)).toMatch(/^ +holds/m);
});

test("the tutorial's commands work on its code, and the probe reads what it says", () => {
  const folder = typeIn(page);
  expect(terminal()(folder, tutorial).match(/^ +holds/gm)).toHaveLength(4);
  expect(readJson(folder, 'results/green/summary.json').monitors.ahead).toBeCloseTo(0.25, 2);
});

test('the slip that it suggests is caught', async () => {
  const verdicts = await verify(typeIn(page.replace('Math.max(demand', 'Math.min(demand')));
  expect(verdicts.filter(({ holds }) => !holds)).toMatchObject([
    { guarantee: 'consistency' },
    { guarantee: 'antisymmetry' },
  ]);
});
