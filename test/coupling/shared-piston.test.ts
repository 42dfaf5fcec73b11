import { expect, test } from 'vitest';
import { NEEDS_SHARED, noShared, shared, simulate } from '../support/cases.js';
import { angularFrequency } from './support.js';

test.skipIf(noShared).each(['edge-fv', 'supg', 'dg-ale', 'convex-cg'])(
  `the piston's case, with only the word %s changed, swings at ω = 0.86033 ${NEEDS_SHARED}`,
  async (scheme) => {
    const set = { 'domains.gas.discretisation': scheme };
    const { history } = await simulate(shared('cases/piston.yaml'), { set });
    expect(Math.abs(angularFrequency(history, 'travel.x') / 0.86033 - 1)).toBeLessThan(0.01);
  },
);
