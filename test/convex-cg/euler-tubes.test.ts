import { describe, expect, test } from 'vitest';
import { orders } from '../support/cases.js';
import { leblanc, rarefaction, smoothWave } from './cases.js';
import { expectWithin, relativeErrors, solve } from './support.js';

/** Code 1 of Guermond, Nazarov, Popov and Tomas (2018), whose tables these figures are from. */
const CODE_1 = { massMatrix: 'consistent', limiter: { type: 'convex', passes: 1 } };

const l1 = async (description) => relativeErrors(await solve(description)).l1;

describe("Leblanc's shock tube", () => {
  test.each([
    [200, 0.194],
    [400, 0.141],
    [800, 0.0995],
  ])('has the published low-order error on %i nodes', async (nodes, error) => {
    expectWithin(await l1(leblanc(nodes, { order: 1 })), error, 3);
  });

  test.each([
    [400, 4.5e-2],
    [800, 2.64e-2],
  ])('has the published limited error on %i nodes, and by default no more', async (nodes, error) => {
    expectWithin(await l1(leblanc(nodes, CODE_1)), error, 25);
    expect(await l1(leblanc(nodes, {}))).toBeLessThan(error);
  });

  test('has the published error with the smoothness viscosity', async () => {
    const limiter = { ...CODE_1.limiter, constraints: [{ type: 'density', relaxation: 'none' }, 'entropy'] };
    const code3 = { ...CODE_1, highOrder: { type: 'smoothness', power: 4 }, limiter };
    expectWithin(await l1(leblanc(400, code3)), 4.92e-2, 25);
  });

  test('starts with a far longer step when the wave speed is iterated', async () => {
    const firstStep = async (waveSpeed) => {
      const { domain } = await solve(leblanc(101, { order: 1, waveSpeed }), { stopAfter: 0, backend: 'js' });
      return domain.discretisation.forms.eulerStep.stableStep(0);
    };
    // A node beside the diaphragm has the shock's speed on one side and the sound speed 1/3 on the other.
    expectWithin(await firstStep('iterative'), 0.01 / (0.82912 + 1 / 3), 1);
    expectWithin(await firstStep('closed-form'), 0.01 / (8.111 + 1 / 3), 0.1);
  });
});

test.each([
  [{ type: 'density', relaxation: 'minmod' }, 'entropy'],
  [{ type: 'density', relaxation: 'weighted' }, 'entropy'],
  ['density', 'internal-energy'],
])("Leblanc's tube is as sharp under the constraints %j and %j", async (...constraints) => {
  const error = relativeErrors(
    await solve(leblanc(100, { limiter: { type: 'convex', constraints } }), { backend: 'js' }),
  ).l1;
  expectWithin(error, 0.121, 25);
});

describe('a rarefaction', () => {
  test('converges as published', async () => {
    const errors = [await l1(rarefaction(400, CODE_1)), await l1(rarefaction(800, CODE_1))];
    expectWithin(errors[0], 1.4e-4, 25);
    expectWithin(errors[1], 5e-5, 25);
    expect(orders(errors)[0]).toBeGreaterThan(1.4);
  });

  test('loses that accuracy if the entropy bound is not relaxed', async () => {
    const limiter = { ...CODE_1.limiter, constraints: ['density', { type: 'entropy', relaxation: 'none' }] };
    expect(await l1(rarefaction(400, { ...CODE_1, limiter }))).toBeGreaterThan(5 * 1.4e-4);
  });
});

test('the consistent mass matrix removes the dispersion of a smooth wave', async () => {
  const atNodes = async (mass) => {
    const result = await solve(smoothWave(400, { massMatrix: mass, limiter: 'none' }));
    const [{ points }] = result.domain.mesh.volumeQuadrature(1);
    const rules = [{ points: { ...points, reference: Float64Array.of(0) }, weights: [1] }];
    return relativeErrors(result, rules).linf;
  };
  // From an independent implementation: the paper's own figure could not be reproduced.
  expectWithin(await atNodes('consistent'), 2.78e-4, 20);
  expect(await atNodes('neumann')).toBeLessThan(1.2e-3);
  expectWithin(await atNodes('lumped'), 1.7e-2, 20);
});
