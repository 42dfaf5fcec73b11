import { describe, expect, test } from 'vitest';
import { simulate, wire } from '../support/cases.js';
import { annulus, box, flowCase, SCHEMES, squareDuct, type Scheme } from './cases.js';

const js = { backend: 'js' } as const;
const steady = { steady: true, tolerance: 1e-10 };
const error = (exact: object) => ({ e: { type: 'error', exact } });
const force = (boundary: string) => ({ type: 'force', boundary });

describe('a channel', () => {
  const parabola = { velocity: ['4 * y * (1 - y)', 0] };
  const channel = (scheme: Scheme, domain: object, time: unknown = steady) =>
    flowCase(
      scheme,
      { mesh: box([4, 8]), density: 5, viscosity: 2, ...domain },
      {
        time,
        monitors: {
          middle: { type: 'probe', field: 'velocity', at: [0.5, 0.5] },
          p: { type: 'probe', field: 'pressure', at: [0.25, 0.25] },
          floor: force('ymin'),
        },
      },
    );
  const driven = {
    xmin: { type: 'inflow', pressure: 116 },
    xmax: { type: 'outflow', pressure: 100 },
    default: 'wall',
  };

  test.each(SCHEMES)(
    "between two pressures reaches Poiseuille's flow, pressure and shear under %s",
    async (scheme) => {
      const time = scheme.includes('projection')
        ? { end: 4, step: 0.04 }
        : { steady: true, tolerance: 1e-7, maxSteps: 4000 };
      const { values } = await simulate(channel(scheme, { boundaries: driven }, time), js);
      // Ahn's dissipation is strong enough to show next to a wall, where a one-sided gradient misses the parabola's.
      const margin = scheme === 'artificial-compressibility' ? 0.02 : 5e-4;
      const exact = { 'middle.x': 1, p: 112, 'floor.x': 8, 'floor.y': -108 };
      for (const [column, value] of Object.entries(exact))
        expect(Math.abs(values[column] / value - 1), column).toBeLessThan(margin);
    },
  );

  test('carries a parabolic inflow through to an outflow unchanged', async () => {
    const boundaries = { xmin: { type: 'inflow', ...parabola }, xmax: 'outflow', default: 'wall' };
    const { values } = await simulate(channel('auto', { boundaries }), js);
    expect(values['middle.x']).toBeCloseTo(1, 8);
    expect(values.p).toBeCloseTo(12, 7);
  });

  test.each([{ bodyForce: [3.2, 0] }, { source: { momentum: [16, 0] } }])(
    'that is periodic is driven by %o',
    async (push) => {
      const mesh = box([2, 8], { periodic: ['x'] });
      const { values } = await simulate(
        channel('auto', { mesh, boundaries: { default: 'wall' }, ...push }),
        js,
      );
      expect(values['middle.x']).toBeCloseTo(1, 8);
      expect(values['floor.x']).toBeCloseTo(8, 7);
    },
  );
});

test.each([2, 3])(
  "Couette's torque acts on both cylinders in %i-D, viscous part and all",
  async (dimension) => {
    const mesh = { ...annulus(1, 2, [48, 8]), ...(dimension === 3 && { extrude: { depth: 1, cells: 1 } }) };
    const inner = { type: 'wall', velocity: ['-y', 'x', 0].slice(0, dimension) };
    const domain = {
      mesh,
      density: 3,
      viscosity: 2,
      boundaries: { inner, outer: 'wall', default: 'symmetry' },
    };
    const monitors = { inner: force('inner'), outer: force('outer') };
    const { values } = await simulate(flowCase('auto', domain, { time: 'steady', monitors }), js);
    const torque = (32 * Math.PI) / 3;
    expect(Math.abs(values['inner.mz'] / -torque - 1)).toBeLessThan(0.005);
    expect(Math.abs(values['outer.mz'] / torque - 1)).toBeLessThan(0.005);
  },
);

test.each(['tetrahedron', 'hexahedron', 'prism'])(
  'a creeping linear flow is exact on each %s',
  async (shape) => {
    const linear = { velocity: ['x + 2 * z', 'z - 3 * y', '2 * z - x'] };
    const boundaries = { default: { type: 'prescribed', ...linear } };
    const domain = { mesh: box([3, 3, 3], { shape }), density: 1e-7, viscosity: 1, boundaries };
    const { values } = await simulate(
      flowCase('auto', domain, { time: 'steady', monitors: error(linear) }),
      js,
    );
    expect(values['e.velocity.linf']).toBeLessThan(1e-6);
  },
);

test.each(SCHEMES)(
  'under %s, water at rest in a closed, warped box stays so, about the mean it was given',
  async (scheme) => {
    const mesh = box([5, 5], {
      warp: ['x + 0.3 * x * (1 - x) * sin(9 * y)', 'y + 0.3 * y * (1 - y) * cos(7 * x)'],
    });
    const exact = { velocity: [0, 0], pressure: '1e5 - 9810 * (y - 0.5)' };
    const domain = {
      mesh,
      density: 1000,
      bodyForce: [0, -9.81],
      initial: exact,
      boundaries: { default: 'wall' },
    };
    const { values } = await simulate(
      flowCase(scheme, domain, { time: { end: 1, step: 0.1 }, monitors: error(exact) }),
      { ...js, stopAfter: 10 },
    );
    expect(values['e.velocity.linf']).toBeLessThan(1e-10);
    expect(values['e.pressure.linf']).toBeLessThan(1e-6);
  },
);

test.each(['coupled', 'implicit-projection'])(
  'under %s, a flow with planes of symmetry turns with its mesh',
  async (scheme) => {
    const run = async (angle: number) => {
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      const turned = (x: number | string, y: number | string, z: number | string) => [
        `${c} * (${x}) - ${s} * (${z})`,
        y,
        `${s} * (${x}) + ${c} * (${z})`,
      ];
      const mesh = box([4, 4, 3], { warp: turned('x', 'y', 'z') });
      const boundaries = { ymax: { type: 'wall', velocity: turned(1, 0, 0.5) }, default: 'symmetry' };
      const monitors = { u: { type: 'probe', field: 'velocity', at: turned(0.3, 0.4, 0.1) } };
      const time = scheme === 'coupled' ? steady : { end: 0.5, step: 0.1 };
      const domain = { mesh, viscosity: 0.1, boundaries };
      const { values } = await simulate(
        flowCase({ type: scheme, tolerance: 1e-9 }, domain, { time, monitors }),
        js,
      );
      return [c * values['u.x'] + s * values['u.z'], values['u.y'], c * values['u.z'] - s * values['u.x']];
    };
    const [straight, slanted] = [await run(0), await run(0.6)];
    expect(Math.abs(straight[0])).toBeGreaterThan(0.01);
    straight.forEach((u, k) => expect(slanted[k]).toBeCloseTo(u, 6));
  },
);

test('a uniform stream develops in a square duct', async () => {
  const { values } = await simulate(squareDuct('auto', [10, 6, 6], 'hexahedron'), js);
  expect(Math.abs(values['axis.x'] / 2.0963 - 1)).toBeLessThan(0.03);
});

test.each(['coupled', 'implicit-projection', 'projection', 'up-ac'])(
  'under %s, a traction-free outflow bears no stress in a stagnation flow',
  async (scheme) => {
    // At so low a Reynolds number the pressure is level, and on the outflow it must cancel 2 μ ∂u/∂x.
    const exact = { velocity: ['x', '-y'], pressure: 4 };
    const boundaries = {
      xmax: { type: 'outflow', tractionFree: true },
      default: { type: 'prescribed', ...exact },
    };
    const domain = {
      mesh: box([6, 6]),
      density: scheme === 'coupled' ? 1e-4 : 0.01,
      viscosity: 2,
      boundaries,
    };
    const time = scheme.includes('projection')
      ? { end: 0.02, step: 1e-4 }
      : { steady: true, tolerance: 1e-6, maxSteps: 3000 };
    const monitors = { ...error(exact), out: force('xmax') };
    const { values } = await simulate(flowCase(scheme, domain, { time, monitors }), js);
    expect(values['e.pressure.linf']).toBeLessThan(0.02);
    expect(values['out.x']).toBeCloseTo(0, 2);
  },
);

test('a traction-free outflow converges in a steady case whose boundaries are taken up afresh in each iteration', async () => {
  const exact = { velocity: ['x * (1 + t)', '-y * (1 + t)'], pressure: 4 };
  const boundaries = {
    xmax: { type: 'outflow', tractionFree: true },
    default: { type: 'prescribed', ...exact },
  };
  const domain = { mesh: box([6, 6]), density: 1e-4, viscosity: 2, boundaries };
  const time = { steady: true, tolerance: 1e-6, maxSteps: 10 };
  const { values } = await simulate(flowCase('coupled', domain, { time, monitors: error(exact) }), js);
  expect(values['e.pressure.linf']).toBeLessThan(0.02);
});

test.each([false, true])(
  'a strong vortex leaves through an outflow (traction-free: %s), flowing back as it goes',
  async (tractionFree) => {
    const swirl = '40 * exp(-60 * ((x - 0.6)^2 + (y - 0.5)^2))';
    const domain = {
      mesh: box([20, 20]),
      viscosity: 1e-4,
      initial: { velocity: [`0.5 - (y - 0.5) * ${swirl}`, `(x - 0.6) * ${swirl}`] },
      boundaries: {
        xmin: { type: 'inflow', velocity: [0.5, 0] },
        xmax: { type: 'outflow', tractionFree },
        default: 'slip-wall',
      },
    };
    const monitors = {
      ...error({ velocity: [0.5, 0] }),
      exit: { type: 'probe', field: 'velocity', at: [1, 0.6] },
    };
    const { history, values } = await simulate(flowCase('auto', domain, { time: { end: 4 }, monitors }), js);
    expect(Math.min(...history.map((row) => row['exit.x']))).toBeLessThan(-0.1);
    expect(Math.max(...history.map((row) => row['e.velocity.l2']))).toBeLessThan(
      1.1 * history[0]['e.velocity.l2'],
    );
    expect(values['e.velocity.l2']).toBeLessThan(0.1 * history[0]['e.velocity.l2']);
  },
);

test('a cylinder in a far field at Re 20 has the drag of Dennis and Chang', async () => {
  const mesh = annulus(0.5, 60, [48, 36]);
  Object.assign(mesh.blocks[0], { grading: [150, 1] });
  const boundaries = { inner: 'wall', outer: { type: 'far-field', velocity: [0.8, 0.6], pressure: 7 } };
  const reference = { density: 1, speed: 1, direction: [0.8, 0.6] };
  const monitors = { f: { ...force('inner'), reference } };
  const { values } = await simulate(
    flowCase('auto', { mesh, viscosity: 0.05, boundaries }, { time: 'steady', monitors }),
    js,
  );
  expect(Math.abs(values['f.cd'] / 2.045 - 1)).toBeLessThan(0.03);
});

describe('bad input', () => {
  const closed = (
    boundaries: object,
    more: object = {},
    scheme: Scheme = 'auto',
    time: unknown = { end: 1, step: 0.1 },
  ) =>
    flowCase(
      scheme,
      { mesh: box([4, 4]), boundaries: { ...boundaries, default: 'wall' }, ...more },
      { time },
    );
  const through = (out: number | string) => ({
    xmin: { type: 'inflow', velocity: [1, 0] },
    xmax: { type: 'prescribed', velocity: [out, 0] },
  });

  test('flow that does not balance in a closed domain is refused, with what enters and leaves where', async () => {
    await expect(wire(closed(through(0.5)), js)).rejects.toThrow(
      /1 enters by "xmin" and 0.5 leaves by "xmax"/,
    );
  });

  test('it stops the run if it arises later, and a slight mismatch is a warning', async () => {
    const warnings: string[] = [];
    const log = { info() {}, warn: (text: string) => warnings.push(text) };
    const { status, message } = await simulate(closed(through('1 + 0.2 * t')), { ...js, log, mayFail: true });
    expect(warnings).toEqual([expect.stringMatching(/t = 0.1 .*does not balance/)]);
    expect([status, message]).toEqual(['failed', expect.stringMatching(/step 3.*does not balance/)]);
  });

  test('a piston cannot squeeze a closed domain', async () => {
    const piston = { xmin: { type: 'wall', motion: { displacement: ['0.1 * t * y * (1 - y)', 0] } } };
    await expect(simulate(closed(piston), js)).rejects.toThrow(/enters by "xmin"/);
  });

  test.each([
    [closed({ xmin: 'inflow' }), /needs a velocity, or else a pressure/],
    [closed({ xmin: { type: 'far-field', pressure: 1 } }), /needs a velocity/],
    [
      closed({}, { discretisation: { type: 'edge-fv', flux: 'rusanov' } }),
      /flux.*incompressible|needs a material/,
    ],
    [closed({}, {}, 'projection', 'steady'), /unsteady cases only/],
    [closed({}, { viscosity: 0 }, 'auto', 'steady'), /without viscosity/],
    [
      closed(
        {},
        { material: 'ideal-gas', initial: { density: 1, velocity: [0, 0], pressure: 1 } },
        'coupled',
      ),
      /only to an incompressible/,
    ],
  ])('case %# is refused with its reason', async (source, reason) => {
    await expect(wire(source, js)).rejects.toThrow(reason);
  });
});
