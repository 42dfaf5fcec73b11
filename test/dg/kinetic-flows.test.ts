import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../physics/support.js';
import { orders, simulate } from '../support/cases.js';
import {
  bluntBodyCase,
  couetteCase,
  cylinderCase,
  finalValues,
  movingVortexCase,
  oneDomain,
  pitotRatio,
} from './cases.js';

const scheme = 'gas-kinetic-dg';
const js = { backend: 'js' } as const;

test("an eddy's corners, where the gas stands still, are stable only if the fluxes are dealiased", async () => {
  const pressure = '(1 + 0.035 * (cos(2 * x) + cos(2 * y)))';
  async function densitySpread(dealias) {
    const fluid = {
      mesh: { type: 'box', from: [0, 0], to: [Math.PI, Math.PI], cells: [4, 4] },
      material: 'ideal-gas',
      discretisation: { type: scheme, dealias, shockCapturing: false },
      initial: {
        density: `${pressure}^(1 / 1.4)`,
        velocity: ['0.374 * sin(x) * cos(y)', '-0.374 * cos(x) * sin(y)'],
        pressure,
      },
      boundaries: { default: 'slip-wall' },
    };
    const monitors = { density: { type: 'range', field: 'density' } };
    const { values } = await finalValues(oneDomain(fluid, { time: { end: 25 }, monitors }), js);
    return values['density.max'] - values['density.min'];
  }
  const isentropic = 1.07 ** (1 / 1.4) - 0.93 ** (1 / 1.4);
  expect((await densitySpread(true)) / isentropic).toBeLessThan(1.2);
  expect((await densitySpread(false)) / isentropic).toBeGreaterThan(2);
});

test('shock capturing leaves a coarsely resolved vortex all but as it would be without', async () => {
  const errors = [];
  for (const shockCapturing of [true, false]) {
    const source = movingVortexCase({ type: scheme, shockCapturing }, 'quad', 24, {
      clipped: true,
      end: 0.3,
    });
    errors.push((await finalValues(source, js)).values['error.density.l1']);
  }
  expect(errors[0] / errors[1]).toBeCloseTo(1, 2);
});

test('no step between any two states has to be taken again, and mass is kept', async () => {
  const decades = (min, max) => fc.double({ min, max, noNaN: true }).map((power) => 10 ** power);
  const state = fc.record({
    density: decades(-6, 0),
    velocity: fc.integer({ min: -30, max: 30 }),
    pressure: decades(-6, 3),
  });
  const between = async (left, right) => {
    const either = (field) => `x < 0.51 ? ${left[field]} : ${right[field]}`;
    const fluid = {
      mesh: { type: 'box', cells: [16] },
      material: 'ideal-gas',
      discretisation: scheme,
      initial: { density: either('density'), velocity: [either('velocity')], pressure: either('pressure') },
      boundaries: { default: 'slip-wall' },
    };
    const monitors = { mass: { type: 'integral', field: 'density' } };
    const { rejectedSteps, history } = await simulate(oneDomain(fluid, { time: { end: 1e3 }, monitors }), {
      ...js,
      stopAfter: 100,
    });
    expect(rejectedSteps).toBe(0);
    expect(history.at(-1).mass / history[0].mass).toBeCloseTo(1, 11);
  };
  await fc.assert(fc.asyncProperty(state, state, between), { ...seeded, numRuns: 12 });
});

describe('steady cases converge on their residuals:', () => {
  async function converged(source) {
    const { status, message, values } = await simulate(source, { ...js, stopAfter: 200 });
    expect([status, message]).toEqual(['converged', undefined]);
    return values;
  }

  test('inviscid flow past a cylinder, with next to no drag', async () => {
    expect(Math.abs((await converged(cylinderCase(scheme, [12, 10])))['loads.cd'])).toBeLessThan(0.03);
  });

  test("a bow shock at Mach 8, with a pitot tube's pressure behind it", async () => {
    const { nose } = await converged(bluntBodyCase(scheme, 8, { cells: [10, 10] }));
    expect(Math.abs(nose / pitotRatio(8) - 1)).toBeLessThan(0.02);
  });

  test('Couette flow, to third order', async () => {
    const errors = [];
    for (const cells of [4, 8]) {
      const source = couetteCase(scheme, { cells: [cells, cells] }, { steady: true, tolerance: 1e-4 });
      errors.push((await converged(source))['error.temperature.l1']);
    }
    expect(orders(errors)[0]).toBeGreaterThan(2.8);
  });
});
