import { describe, expect, test } from 'vitest';
import { NEEDS_SHARED, noShared, orders, shared, simulate } from '../support/cases.js';
import { leblanc } from './cases.js';
import { expectWithin, relativeErrors, samples, solve } from './support.js';

const js = { backend: 'js' };
const gas = (density, velocity, pressure) => ({ density, velocity, pressure });
const line = (cells) => ({
  mesh: { type: 'box', cells: [cells] },
  material: { type: 'ideal-gas', gasConstant: 1 },
});
const stateOf = ({ domain }) => domain.discretisation.forms.eulerStep.state;

/** The integrals of density and energy. */
const massAndEnergy = (result) =>
  [0, -1].map((k) => samples(result).reduce((sum, { u, volume }) => sum + volume * u.at(k), 0));

describe('slip walls', () => {
  const annulus = {
    type: 'box',
    cells: [4, 12],
    order: 2,
    warp: ['(1 + x) * cos(2 * y)', '(1 + x) * sin(2 * y)'],
  };
  const warpedBox = { type: 'box', cells: [3, 3, 2], warp: ['x + 0.2 * y * z', 'y + 0.3 * x^2', 'z'] };

  test.each([
    ['a curved channel', annulus, [0.5, 0.3]],
    ['a warped box', warpedBox, [0.5, 0.3, -0.4]],
  ])('let no mass or energy out of %s', async (_, mesh, velocity) => {
    const initial = gas('1 + (x > 0.5)', velocity, '1 + 4 * (y > 0.6)');
    const description = {
      mesh,
      material: 'ideal-gas',
      initial,
      boundaries: { default: 'slip-wall' },
      time: { end: 0.3 },
    };
    const [before, after] = [
      await solve(description, { ...js, stopAfter: 0 }),
      await solve(description, js),
    ].map(massAndEnergy);
    after.forEach((total, k) => expectWithin(total, before[k], 1e-10));
  });

  test('keep a shock plane as it reflects between corners', async () => {
    const result = await solve(
      {
        mesh: { type: 'box', to: [1, 0.1], cells: [40, 3] },
        material: 'ideal-gas',
        initial: gas(1.4, [1, 0], 1),
        boundaries: { xmin: { type: 'inflow', ...gas(1.4, [1, 0], 1) }, default: 'slip-wall' },
        scheme: { order: 1 },
        monitors: { load: { type: 'force', boundary: 'xmax' } },
        time: { end: 0.5 },
      },
      js,
    );
    // Gas that is stopped from Mach 1 sends back a shock of Mach 0.6 + √1.36.
    expectWithin(result.values['load.x'] / 0.1, 1 + (7 / 6) * ((0.6 + Math.sqrt(1.36)) ** 2 - 1), 0.5);
    expect(Math.max(...samples(result).map(({ w }) => Math.abs(w[2])))).toBeLessThan(0.02);
  });
});

describe('open boundaries', () => {
  test('drive a duct from a reservoir to the isentropic state, and the residual converges', async () => {
    const result = await solve(
      {
        ...line(10),
        initial: gas(1, [0], 1),
        boundaries: {
          xmin: { type: 'inflow', totalPressure: 1.2, totalTemperature: 1.1 },
          xmax: { type: 'outflow', pressure: 1 },
        },
        monitors: { mach: { type: 'probe', field: 'mach', at: [0.5] } },
        time: { steady: true, monitorTolerance: 1e-12 },
      },
      js,
    );
    expect(result.status).toBe('converged');
    expect(result.message).toBeUndefined();
    expectWithin(result.values.mach, Math.sqrt(5 * (1.2 ** (2 / 7) - 1)), 1e-3);
  });

  test('let a pulse of sound leave through a far field', async () => {
    const boundaries = { default: { type: 'far-field', ...gas(1.4, [0.2], 1) } };
    const pulse = '0.01 * exp(-100 * (x - 0.5)^2)';
    const initial = gas(`1.4 + ${pulse}`, [0.2], `1 + ${pulse}`);
    const result = await solve({ ...line(60), initial, boundaries, time: { end: 1.2 } }, js);
    expect(Math.max(...samples(result).map(({ w }) => Math.abs(w[2] - 1)))).toBeLessThan(1e-4);
  });

  test('pile a scalar up against a wall', async () => {
    const advection = {
      material: { type: 'advection', velocity: [1] },
      initial: { u: 'exp(-50 * (x - 0.6)^2) * (x > 0.1)' },
    };
    const monitors = { total: { type: 'integral', field: 'u' } };
    const { history } = await solve(
      { ...line(20), ...advection, boundaries: { default: 'wall' }, monitors, time: { end: 1 } },
      js,
    );
    expectWithin(history.at(-1).total, history[0].total, 1e-10);
  });
});

describe('sources', () => {
  const periodic = (cells) => ({ ...line(cells), mesh: { type: 'box', cells: [cells], periodic: ['x'] } });

  test('a body force carries a wave along its parabola, at second order', async () => {
    const initial = gas('2 + sin(2 * pi * (x - t^2))', ['2 * t'], 1);
    const error = async (cells) =>
      relativeErrors(await solve({ ...periodic(cells), initial, bodyForce: [2], time: { end: 0.5 } }, js)).l1;
    expect(orders([await error(40), await error(80)])[0]).toBeGreaterThan(1.8);
  });

  test('a source heats gas on a moving mesh', async () => {
    const mover = { type: 'prescribed', displacement: ['0.1 * sin(2 * pi * x) * sin(5 * t)'] };
    const heated = {
      initial: gas(1, [1], '1 + 0.4 * t^2'),
      source: { energy: '2 * t' },
      mover,
      time: { end: 0.5 },
    };
    expect(relativeErrors(await solve({ ...periodic(20), ...heated }, js)).linf).toBeLessThan(1e-5);
  });

  test('a sink that empties the gas ends the run, and says where', async () => {
    const drained = { ...periodic(4), initial: gas(1, [0], 1), source: { mass: -1 }, time: { end: 2 } };
    const { status, message, time } = await solve(drained, { ...js, mayFail: true });
    expect(status).toBe('failed');
    expect(message).toMatch(/no physical state at|collapsed/);
    expect(time).toBeLessThan(1);
  });
});

test('a step that breaks the condition is tried again, shorter', async () => {
  const fixed = (step) => solve({ ...leblanc(40, {}), time: { end: 0.2, step } }, js);
  const [long, short] = [await fixed(0.1), await fixed(1e-3)];
  expect(long.rejectedSteps).toBeGreaterThan(0);
  expect(short.rejectedSteps).toBe(0);
  expectWithin(relativeErrors(long).l1, relativeErrors(short).l1, 15);
  expect(Math.min(...stateOf(long).filter((_, k) => k % 3 === 0))).toBeGreaterThan(0.9e-3);
});

test.each([
  [{ scheme: { highOrder: 'greedy' } }, /highOrder.*"greedy" needs.*entropy-commutator/s],
  [{ scheme: { lowOrder: 'smoothness' } }, /lowOrder: Only the guaranteed/],
  [
    { scheme: { highOrder: { type: 'entropy-commutator', entropy: 'gibbs' } } },
    /entropy: .*harten, physical/,
  ],
  [
    { scheme: { limiter: { type: 'convex', constraints: ['entropy', 'density'] } } },
    /constraints.*must follow/,
  ],
  [{ scheme: { massMatrix: 'consistent' }, time: 'steady' }, /massMatrix: A steady case/],
  [{ integrator: 'rk4' }, /rk4.*ssp-rk3/s],
])('refuses %j', async (change, message) => {
  await expect(solve({ ...leblanc(4, {}), ...change }, js)).rejects.toThrow(message);
});

test.skipIf(noShared)(`the moving vortex converges at second order ${NEEDS_SHARED}`, async () => {
  const errorAt = async (refine) => {
    const set = { 'domains.fluid.discretisation': 'convex-cg', 'domains.fluid.mesh.refine': refine };
    return (await simulate(shared('cases/moving-vortex.yaml'), { set })).values['error.density.l2'];
  };
  expect(orders([await errorAt(0), await errorAt(1)])[0]).toBeGreaterThan(1.8);
});
