import { expect, test } from 'vitest';
import { couetteCase, oneDomain } from '../dg/cases.js';
import { orders, simulate } from '../support/cases.js';

const js = { backend: 'js' } as const;

test('Couette flow heats at second order on triangles, with the shear on the wall', async () => {
  const runs = [];
  for (const cells of [6, 12]) {
    const mesh = { cells: [cells, cells], shape: 'triangle', order: 1 };
    runs.push((await simulate(couetteCase('convex-cg', mesh, { end: 1 }), js)).values);
  }
  expect(orders(runs.map((values) => values['error.temperature.l1']))[0]).toBeGreaterThan(1.7);
  expect(runs[1]['drag.x'] / (0.1 * 3 * 2)).toBeCloseTo(1, 1);
});

test('a shear passes through open ends unchanged', async () => {
  const exact = { density: 1, velocity: ['0.01 * y', 0], pressure: 1 };
  const fluid = {
    mesh: { type: 'box', cells: [4, 4] },
    material: { type: 'ideal-gas', viscosity: 0.1 },
    discretisation: 'convex-cg',
    initial: exact,
    boundaries: {
      ymin: 'wall',
      ymax: { type: 'wall', velocity: [0.01, 0] },
      default: { type: 'far-field', ...exact },
    },
  };
  const monitors = { error: { type: 'error', exact } };
  const { values } = await simulate(oneDomain(fluid, { time: { end: 0.5 }, monitors }), js);
  expect(values['error.velocity.linf']).toBeLessThan(5e-5);
});

test.each([
  ['a diffusing scalar', { type: 'advection', velocity: [1], diffusivity: 0.02 }, 'u'],
  ['sound', { type: 'acoustics', density: 1, soundSpeed: 1 }, 'pressure'],
])('%s converges at second order on a moving mesh', async (_, material, field) => {
  const wave = 'sin(2 * pi * (x - t))';
  const exact =
    field === 'u' ? { u: `${wave} * exp(-0.08 * pi^2 * t)` } : { pressure: wave, velocity: [wave] };
  const errors = [];
  for (const cells of [40, 80]) {
    const mesh = { type: 'box', cells: [cells], periodic: ['x'] };
    const mover = { type: 'prescribed', displacement: ['0.05 * sin(2 * pi * x) * sin(4 * t)'] };
    const fluid = { mesh, material, discretisation: 'convex-cg', mover, initial: exact };
    const monitors = { error: { type: 'error', exact } };
    const { values } = await simulate(oneDomain(fluid, { time: { end: 0.5 }, monitors }), js);
    errors.push(values[`error.${field}.l1`]);
  }
  expect(orders(errors)[0]).toBeGreaterThan(1.7);
});
