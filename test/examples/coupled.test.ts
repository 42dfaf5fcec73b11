import { join } from 'node:path';
import { expect, test } from 'vitest';
import { angularFrequency } from '../coupling/support.js';
import { root, simulate } from '../support/cases.js';

const example = (name) => join(root, 'examples', name);

test("the flag of Turek and Hron's FSI1 comes to rest where they found it", async () => {
  const set = {
    'parameters.speed': 0.2,
    'parameters.shear': 0.5e6,
    'parameters.ramp': 0,
    time: { steady: true, tolerance: 1e-3 },
    'monitors.swing': null,
  };
  const { values } = await simulate(example('turek-hron'), { set });
  expect(Math.abs(values['tip.y'] / 0.8209e-3 - 1)).toBeLessThan(0.03);
  expect(Math.abs(values['loads.x'] / 14.295 - 1)).toBeLessThan(0.03);
});

test('in still fluid the cylinder swings with at least the added mass of potential flow', async () => {
  const set = {
    'domains.fluid.initial.velocity': [0, 0],
    'domains.fluid.boundaries.upstream.velocity': [0, 0],
    'domains.cylinder.initial.velocity': [0, 0.01],
    time: { end: 5.5, step: 0.1 },
  };
  const { history } = await simulate(example('vortex-induced-vibration'), { set });
  // Stokes (1851): the boundary layer adds 4 / √(πβ) to the coefficient of 1, with β = D² f / ν.
  const added = (Math.PI / 4) * (1 + 4 / Math.sqrt(Math.PI * (150 / 4.95)));
  expect(angularFrequency(history, 'travel.y') / ((Math.PI / 2) * Math.sqrt(2 / (2 + added)))).toBeCloseTo(
    1,
    1,
  );
});

test("the pulse's front reaches the first probe of the tube at the Moens-Korteweg speed", async () => {
  const set = {
    'parameters.length': 6,
    'domains.fluid.mesh.extrude.cells': 20,
    'domains.solid.mesh.extrude.cells': 16,
    time: { end: 0.008, step: 4e-4 },
  };
  const { history } = await simulate(example('elastic-tube'), { set });
  // The inlet passes half its peak at 3 ms.
  const at = history.findIndex(({ near }) => near > 13332 / 2);
  const [before, after] = [history[at - 1], history[at]];
  const arrival = before.time + (4e-4 * (13332 / 2 - before.near)) / (after.near - before.near);
  expect(Math.abs(2 / (arrival - 0.003) / 525 - 1)).toBeLessThan(0.15);
});

test('in still air a small force on its tip bends the tail as beam theory says', async () => {
  const set = {
    'parameters.kick': 0.01,
    'domains.fluid.boundaries.inlet.velocity': [0, 0],
    time: { end: 0.9, step: 0.03 },
  };
  const { history } = await simulate(example('flexible-tail'), { set });
  // A sudden load overshoots to nearly twice F L³ / (3 E' I).
  const atRest = (0.01 * 4 ** 3) / ((3 * (2e6 / (1 - 0.35 ** 2)) * 0.06 ** 3) / 12);
  const overshoot = Math.max(...history.map((row) => row['tip.y'])) / atRest;
  expect(Math.abs(overshoot - 1.9)).toBeLessThan(0.15);
});

test('the lightest wall over the channel swings at its exact wet frequency', async () => {
  const set = { time: { end: 0.022, step: 4e-4 } };
  const { history } = await simulate(example('couplers'), { set });
  expect(Math.abs(angularFrequency(history, 'middle.y') / (2 * Math.PI * 36.9) - 1)).toBeLessThan(0.01);
});
