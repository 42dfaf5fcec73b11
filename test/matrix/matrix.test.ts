import { describe, expect, test } from 'vitest';
import { MATERIALS, namesOf } from './axes.js';
import { COVERING, SCHEMES, SLICES } from './combinations.js';
import { declaredRefusal } from './declared.js';
import { judge, labelOf } from './trial.js';

async function faultsOf(combinations) {
  const faults = [];
  for (const combination of combinations) {
    const { fault } = await judge(combination);
    if (fault) faults.push(`${labelOf(combination)}: ${fault}`);
  }
  return faults;
}

const all = Object.values(SLICES).flat();

test('every bundled material is on the axis of materials', () => {
  const types = new Set(Object.values(MATERIALS).map(({ spec }) => spec(2).type));
  expect([...types].toSorted()).toEqual(namesOf('materials').toSorted());
});

test.each(SCHEMES)('%s works where it is declared to', async (name) => {
  expect(await faultsOf(COVERING.filter(({ scheme }) => scheme === name))).toEqual([]);
});

test('each declared reason refuses a case, before its first step', async () => {
  const byReason = new Map(all.map((each) => [`${each.scheme} ${declaredRefusal(each)}`, each]));
  expect(await faultsOf([...byReason.values()].filter(declaredRefusal))).toEqual([]);
});

describe('the checks fail', () => {
  const on = (material, more) => ({ scheme: 'edge-fv', material, mesh: 'quad', ...more });
  test.each([
    ['a wave that runs backwards', on('advection'), { 'domains.domain.material.velocity': [-0.3, -0.2] }],
    ['a gas without its viscosity', on('ideal-gas, viscous'), { 'domains.domain.material.viscosity': 1e-9 }],
    [
      'a force that is ignored',
      on('newtonian', { problem: 'bodyForce' }),
      { 'domains.domain.bodyForce': [0, 0], 'domains.domain.boundaries.default.velocity': [0, 0] },
    ],
    [
      'a wall that lets sound out',
      on('ideal-gas', { problem: 'wall' }),
      { 'domains.domain.boundaries.default': 'outflow' },
    ],
    [
      'a solid that is too stiff',
      { ...on('linear-elastic'), scheme: 'fe-solid' },
      { 'domains.domain.material.young': 2 },
    ],
    [
      'a piston that its gas does not feel',
      on('ideal-gas', { coupler: 'aitken' }),
      { 'coupling.coupler': 'one-way' },
    ],
  ])('%s', async (_, combination, set) => {
    expect((await judge(combination, set)).fault).toMatch(/^off by/);
  });
});
