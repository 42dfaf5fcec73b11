import { describe, expect, test } from 'vitest';
import { orders, simulate, wire } from '../support/cases.js';
import { couetteCase, finalValues, movingVortexCase, oneDomain, sodCase } from './cases.js';

const js = { backend: 'js' } as const;
const line = (cells, rest = {}) => ({ type: 'box', from: [0], to: [1], cells: [cells], ...rest });

test('the pieces of triangles keep the full order, which they lose without dealiasing', async () => {
  const wave = { u: 'sin(2 * pi * (x + y - 1.5 * t))' };
  async function order(options) {
    const errors = [];
    for (const cells of [8, 16]) {
      const mesh = {
        type: 'box',
        from: [0, 0],
        to: [1, 1],
        cells: [cells, cells],
        shape: 'triangle',
        periodic: ['x', 'y'],
      };
      const material = { type: 'advection', velocity: [1, 0.5] };
      const fluid = {
        mesh,
        material,
        discretisation: { type: 'dg-ale', degree: 2, ...options },
        initial: wave,
      };
      const rest = { time: { end: 0.25 }, monitors: { error: { type: 'error', exact: wave } } };
      errors.push((await finalValues(oneDomain(fluid, rest), js)).values['error.u.l1']);
    }
    return orders(errors)[0];
  }
  expect(await order({})).toBeGreaterThan(2.5);
  expect(await order({ dealias: false })).toBeLessThan(2.5);
});

test('shock capturing leaves a coarsely resolved vortex exactly as it would be without', async () => {
  const [on, off] = await Promise.all(
    [{}, { shockCapturing: false, positivity: false }].map((options) =>
      finalValues(
        movingVortexCase({ type: 'dg-ale', ...options }, 'quad', 24, { clipped: true, end: 0.3 }),
        js,
      ),
    ),
  );
  expect(on.values['error.density.l1']).toBeLessThan(1e-4);
  expect(on.values['error.density.linf']).toBeCloseTo(off.values['error.density.linf'], 13);
});

describe('shocks', () => {
  test("Sod's tube keeps its mass and is sharp, with next to no overshoot", async () => {
    const { values } = await simulate(sodCase('dg-ale', { cells: [50] }), js);
    expect(values.mass).toBeCloseTo(0.5625, 13);
    expect(values['error.density.l1']).toBeLessThan(0.005);
    expect(values['range.min']).toBeGreaterThan(0.12);
    expect(values['range.max']).toBeLessThan(1.01);
  });

  test.each(['dg-ale', 'gas-kinetic-dg'])(
    '%s stays physical in a blast, and where a vacuum opens',
    async (discretisation) => {
      const initial = {
        density: 1,
        velocity: ['x < 0.2 ? -6 : x < 0.4 ? 6 : 0'],
        pressure: 'x < 0.4 ? 0.4 : x < 0.713 ? 0.01 : 1000',
      };
      const monitors = {
        p: { type: 'range', field: 'pressure' },
        mass: { type: 'integral', field: 'density' },
      };
      const fluid = {
        mesh: line(50),
        material: 'ideal-gas',
        discretisation,
        initial,
        boundaries: { default: 'slip-wall' },
      };
      const { status, values } = await simulate(oneDomain(fluid, { time: { end: 0.01 }, monitors }), js);
      expect(status).toBe('completed');
      expect(values.mass).toBeCloseTo(1, 12);
    },
  );

  test("Burgers' shock enters a fluid at rest at half its own speed", async () => {
    const boundaries = { xmin: { type: 'prescribed', u: 1 }, xmax: 'outflow' };
    const fluid = {
      mesh: line(20),
      material: 'burgers',
      discretisation: 'dg-ale',
      initial: { u: 0 },
      boundaries,
    };
    const { values } = await simulate(
      oneDomain(fluid, { monitors: { error: { type: 'error', exact: { u: 'x < t / 2 ? 1 : 0' } } } }),
      js,
    );
    expect(values['error.u.l1']).toBeLessThan(0.015);
  });
});

test.each(['dg-ale', 'gas-kinetic-dg'])(
  '%s lets a gas fall freely, while a source heats it',
  async (discretisation) => {
    const exact = { density: 2, velocity: ['-3 * t'], pressure: '1 + 0.4 * 5 * t' };
    const fluid = {
      mesh: line(3, { periodic: ['x'] }),
      material: 'ideal-gas',
      discretisation,
      initial: exact,
      bodyForce: [-3],
      source: { energy: 5 },
    };
    const { values } = await simulate(
      oneDomain(fluid, { time: { end: 0.2 }, monitors: { error: { type: 'error', exact } } }),
      js,
    );
    expect(values['error.velocity.linf']).toBeLessThan(1e-10);
    expect(values['error.pressure.linf']).toBeLessThan(1e-10);
  },
);

test('sound between walls rings at the speed that its material gives', async () => {
  const exact = {
    pressure: 'cos(pi * x) * cos(3 * pi * t)',
    velocity: ['sin(pi * x) * sin(3 * pi * t) / 6'],
  };
  const material = { type: 'acoustics', density: 2, soundSpeed: 3 };
  const fluid = {
    mesh: line(2),
    material,
    discretisation: { type: 'dg-ale', degree: 8 },
    initial: exact,
    boundaries: { default: 'wall' },
  };
  const { values } = await simulate(
    oneDomain(fluid, { time: { end: 0.5 }, monitors: { error: { type: 'error', exact } } }),
    js,
  );
  expect(values['error.pressure.linf']).toBeLessThan(1e-5);
});

function rigidRotation(start, time) {
  const exact = { density: 1, velocity: ['-0.3 * y', '0.3 * x'], pressure: '1 + 0.045 * (x^2 + y^2)' };
  const warp = ['(1 + x) * cos(pi * y / 2)', '(1 + x) * sin(pi * y / 2)'];
  const fluid = {
    mesh: { type: 'box', from: [0, 0], to: [1, 1], cells: [2, 4], order: 4, warp, periodic: ['y'] },
    material: { type: 'ideal-gas', viscosity: 0.01 },
    discretisation: { type: 'dg-ale', degree: 4 },
    initial: { ...exact, ...start },
    // It balances the conduction down the temperature gradient, cp μ / Pr times the Laplacian.
    source: { energy: '-3.5 * 0.01 / 0.72 * 0.18' },
    boundaries: { default: { type: 'prescribed', ...exact } },
  };
  return oneDomain(fluid, { time, monitors: { error: { type: 'error', exact } } });
}

test('a viscous gas in rigid rotation passes through a periodic quarter turn', async () => {
  const { values } = await finalValues(rigidRotation({}, { end: 0.3 }), js);
  expect(values['error.velocity.linf']).toBeLessThan(1e-5);
});

describe('steady cases', () => {
  test('a gas at rest is spun up to rigid rotation through a periodic quarter turn', async () => {
    const time = { steady: true, tolerance: 1e-7, maxSteps: 400 };
    const { status, values } = await simulate(rigidRotation({ velocity: [0, 0] }, time), js);
    expect(status).toBe('converged');
    expect(values['error.velocity.linf']).toBeLessThan(1e-5);
  });

  test('Couette flow converges, to third order at degree 2, with the shear on the wall', async () => {
    const [errors, drags] = [[], []];
    for (const cells of [8, 16]) {
      const { status, values } = await simulate(
        couetteCase(
          { type: 'dg-ale', degree: 2 },
          { cells: [cells, cells] },
          { steady: true, tolerance: 1e-5 },
        ),
      );
      expect(status).toBe('converged');
      drags.push(values['drag.x']);
      errors.push(values['error.temperature.l1']);
    }
    expect(orders(errors)[0]).toBeGreaterThan(2.5);
    expect(drags[1] / (0.1 * 3 * 2)).toBeCloseTo(1, 1);
  });
});

test.each([
  [{ type: 'dg-ale', form: 'skew-symmetric' }, 'ideal-gas', /needs a linear material/],
  [{ type: 'dg-ale', flux: 'jst' }, 'ideal-gas', /wider stencil/],
  ['gas-kinetic-dg', 'burgers', /perfectGas/],
])('%j is refused for %s, with the reason', async (discretisation, material, reason) => {
  const initial = material === 'burgers' ? { u: 1 } : { density: 1, velocity: [0], pressure: 1 };
  await expect(
    wire(oneDomain({ mesh: line(2, { periodic: ['x'] }), material, discretisation, initial }), js),
  ).rejects.toThrow(reason);
});
