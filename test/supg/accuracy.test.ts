import { join } from 'node:path';
import { expect, test } from 'vitest';
import { box, js } from '../edge-fv/support.js';
import { NEEDS_SHARED, noShared, orders, root, shared, simulate } from '../support/cases.js';
import { BENT, supg } from './cases.js';

test.each([
  [1, 'triangle'],
  [2, 'mixed'],
  [3, 'quad'],
])('steady advection-diffusion converges at degree %i on curved %s cells', async (degree, shape) => {
  // With this decay, the wave solves u_x = 0.05 ∇²u.
  const exact = { u: `exp(${10 - Math.sqrt(109)} * x) * sin(3 * y)` };
  const errors = [];
  for (const cells of [4, 8]) {
    const source = supg({
      scheme: { degree },
      mesh: box([cells, cells], { shape, order: degree, warp: BENT }),
      material: { type: 'advection', velocity: [1, 0], diffusivity: 0.05 },
      initial: { u: 0 },
      boundaries: { default: { type: 'prescribed', ...exact } },
      time: 'steady',
      monitors: { error: { type: 'error', exact } },
    });
    errors.push((await simulate(source, js)).values['error.u.l2']);
  }
  expect(orders(errors)[0]).toBeGreaterThan(degree + 0.5);
});

test("Sod's tube follows the exact solution, and keeps its mass", async () => {
  const set = {
    'domains.fluid.discretisation': 'supg',
    'time.step': 0.002,
    'monitors.mass': { type: 'integral', field: 'density' },
  };
  const { values, history } = await simulate(join(root, 'examples/shock-tube/case.yaml'), { ...js, set });
  expect(values['error.density.l1']).toBeLessThan(0.005);
  expect(Math.abs(values.mass - history[0].mass)).toBeLessThan(1e-12);
});

test.each([
  ['a shock', { type: 'burgers' }],
  ['a carried jump', { type: 'advection', velocity: [1] }],
])('capturing halves the ringing at %s', async (_, material) => {
  const excess = async (shockCapturing) => {
    const { values } = await simulate(
      supg({
        scheme: { shockCapturing },
        mesh: box([50]),
        material,
        initial: { u: 'x < 0.21 ? 1 : 0' },
        boundaries: { xmin: { type: 'inflow', u: 1 }, xmax: 'outflow' },
        time: { end: 0.5, step: 0.005 },
        monitors: { u: { type: 'range', field: 'u' } },
      }),
      js,
    );
    return values['u.max'] - values['u.min'] - 1;
  };
  expect(await excess(true)).toBeLessThan(0.5 * (await excess(false)));
});

test.skipIf(noShared)(`a piston on a gas column has the exact frequency ${NEEDS_SHARED}`, async () => {
  const set = {
    'domains.gas.discretisation': 'supg',
    'domains.gas.mesh.cells': [10, 1],
    time: { end: 4, step: 0.08 },
  };
  const { history } = await simulate(shared('cases/piston.yaml'), { ...js, set });
  const next = history.findIndex((row) => row['travel.x'] < -1e-9);
  const [a, b] = [history[next - 1], history[next]];
  const halfPeriod = a.time + ((b.time - a.time) * a['travel.x']) / (a['travel.x'] - b['travel.x']);
  expect(Math.abs(Math.PI / halfPeriod / 0.86033 - 1)).toBeLessThan(0.01);
});

test('a sound wave crosses a periodic line at degree 3', async () => {
  const exact = { pressure: 'sin(2 * pi * (x - t))', velocity: ['sin(2 * pi * (x - t))'] };
  const source = supg({
    scheme: { degree: 3 },
    mesh: box([16], { periodic: ['x'] }),
    material: { type: 'acoustics', density: 1, soundSpeed: 1 },
    initial: exact,
    time: { end: 0.5 },
    monitors: { error: { type: 'error', exact } },
  });
  expect((await simulate(source, js)).values['error.pressure.l2']).toBeLessThan(2e-3);
});

test('a blast that empties a node fails, and says where', async () => {
  const source = supg({
    mesh: box([50]),
    initial: { density: 1, velocity: [0], pressure: 'x < 0.501 ? 100 : 1' },
    boundaries: { default: 'slip-wall' },
    time: { end: 0.02 },
  });
  const { status, message } = await simulate(source, { ...js, mayFail: true, stopAfter: 200 });
  expect(status).toBe('failed');
  expect(message).toMatch(/pressure is .* at \(0\.5/);
});

test.each(['hexahedron', 'prism'])(
  'capturing leaves a smooth scalar alone in an inflow corner of %s cells, however short the step',
  async (shape) => {
    const u = 'sin(x + y + z - 0.6 * t - 0.7)';
    const errorWith = async (shockCapturing) => {
      const { values, time } = await simulate(
        supg({
          scheme: { shockCapturing },
          mesh: { type: 'box', shape, cells: [3, 3, 3] },
          material: { type: 'advection', velocity: [0.3, 0.2, 0.1] },
          initial: { u },
          boundaries: { default: { type: 'far-field', u } },
          time: { end: 1, step: 1e-5 },
          monitors: { error: { type: 'error', exact: { u } } },
        }),
        { ...js, stopAfter: 4 },
      );
      expect(time).toBeCloseTo(4e-5, 12);
      return values['error.u.l2'];
    };
    expect((await errorWith(true)) / (await errorWith(false))).toBeCloseTo(1, 2);
  },
);

test('a jump enters through a corner in short steps', async () => {
  const u = 'x + y - 0.6 * t < 0.22 ? 1 : 0';
  const { time } = await simulate(
    supg({
      mesh: box([5, 5]),
      material: { type: 'advection', velocity: [0.3, 0.3] },
      initial: { u },
      boundaries: { default: { type: 'far-field', u } },
      time: { end: 1, step: 1e-5 },
    }),
    { ...js, stopAfter: 4 },
  );
  expect(time).toBeCloseTo(4e-5, 12);
});
