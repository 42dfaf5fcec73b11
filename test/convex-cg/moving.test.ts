import { describe, expect, test } from 'vitest';
import { orders, runToDisk, scratch } from '../support/cases.js';
import { carriedSwirl, noh } from './cases.js';
import { caseOf, expectWithin, relativeErrors, samples, solve } from './support.js';

const js = { backend: 'js' };
const axesOf = (cells) => ['x', 'y', 'z'].slice(0, cells.length);

/** A periodic box, stirred inside. */
function stirred(shape, cells, order, initial) {
  const axes = axesOf(cells);
  const bump = axes.map((x) => `sin(2 * pi * ${x})`).join(' * ');
  return {
    mesh: { type: 'box', shape, cells, order, periodic: axes },
    material: 'ideal-gas',
    mover: { type: 'prescribed', displacement: axes.map((_, d) => `0.04 * ${bump} * sin(${9 + 4 * d} * t)`) },
    initial: { velocity: [0.7, -0.4, 0.2].slice(0, axes.length), pressure: 1, ...initial },
    monitors: { mass: { type: 'integral', field: 'density' } },
    time: { end: 0.1 },
  };
}

/** Σ m_i U_i, which leads the state of a moving mesh. */
function totals({ domain: { discretisation }, law }) {
  const sums = Array(law.size).fill(0);
  discretisation.forms.eulerStep.state
    .subarray(0, discretisation.unknowns)
    .forEach((value, k) => (sums[k % law.size] += value));
  return sums;
}

describe.each([
  ['line', [9], 1],
  ['triangle', [5, 5], 4],
  ['quad', [5, 5], 2],
  ['hexahedron', [3, 3, 3], 1],
  ['mixed', [3, 3, 3], 1],
])('on moving %s cells %j of order %i', (...mesh) => {
  test('a uniform state stays uniform', async () => {
    expect(relativeErrors(await solve(stirred(...mesh, { density: 1.3 }), js)).linf).toBeLessThan(1e-12);
  });

  test('mass, momentum and energy are conserved', async () => {
    const description = stirred(...mesh, {
      density: 'x < 0.5 ? 2 : 1',
      pressure: '2 + sin(2 * pi * (x + y))',
    });
    const result = await solve(description, { ...js, stopAfter: 0 });
    const before = totals(result);
    for (let step = 0; step < 6; step++) result.domain.advance(0.004 * step, 0.004);
    totals(result).forEach((total, k) => expectWithin(total, before[k], 1e-10));
  });
});

test.each([
  [
    'a scalar',
    (u, v) => ({ material: { type: 'advection', velocity: [u, v] }, initial: { u: 'x + y < 1 ? 2 : 1' } }),
  ],
  [
    'a gas',
    (u, v) => ({ initial: { density: 'x + y < 1 ? 2 : 1', velocity: [u, v], pressure: 'x < 0.5 ? 3 : 1' } }),
  ],
])('the low-order update of %s is the same in every frame', async (_, physics) => {
  const inFrame = async (a, b) => {
    const base = stirred('triangle', [6, 6], 1, {});
    const [dx, dy] = base.mover.displacement;
    const mover = { type: 'prescribed', displacement: [`${dx} - ${a} * t`, `${dy} - ${b} * t`] };
    const time = { end: 0.05, step: 0.005 };
    const result = await solve(
      { ...base, ...physics(1 - a, 0.5 - b), mover, monitors: {}, scheme: { order: 1 }, time },
      js,
    );
    return samples(result).map(({ u }) => u[0]);
  };
  const [rest, moving] = [await inFrame(0, 0), await inFrame(3, 2)];
  expect(Math.max(...rest.map((u, q) => Math.abs(u - moving[q])))).toBeLessThan(1e-11);
});

describe('a swirl that carries the mesh', () => {
  const linf = async (cells, scheme) => relativeErrors(await solve(carriedSwirl(cells, scheme))).linf;

  // Guermond, Popov and Saavedra (2020), Table 1. These are the errors of interpolating the initial field.
  test.each(['none', 'convex'])(
    'adds no error to the Galerkin update with the limiter %s',
    async (limiter) => {
      for (const [cells, error] of [
        [16, 3.84e-2],
        [32, 9.7e-3],
        [64, 2.36e-3],
      ]) {
        expectWithin(await linf(cells, { highOrder: 'none', massMatrix: 'lumped', limiter }), error, 5);
      }
    },
  );

  test('makes the low-order update second order', async () => {
    const errors = [await linf(32, { order: 1 }), await linf(64, { order: 1 })];
    expect(errors[1]).toBeLessThan(4.6e-2);
    expect(orders(errors)[0]).toBeGreaterThan(1.7);
  });
});

test.each(['laplace', 'lagrangian'])(
  'a slow piston under the mover %s compresses gas along its isentrope, and loses none',
  async (mover) => {
    const { history } = await solve(
      {
        mesh: { type: 'box', to: [1, 0.2], cells: [8, 2] },
        material: 'ideal-gas',
        mover,
        initial: { density: 1.4, velocity: [0, 0], pressure: 1 },
        boundaries: {
          xmax: { type: 'slip-wall', motion: { displacement: ['-0.25 * (1 - cos(pi * t / 10))', 0] } },
          default: { type: 'slip-wall', motion: 'slide' },
        },
        monitors: {
          mass: { type: 'integral', field: 'density' },
          work: { type: 'integral', field: 'pressure' },
        },
        time: { end: 10 },
      },
      js,
    );
    expectWithin(history.at(-1).mass, 0.28, 1e-10);
    expectWithin(history.at(-1).work / 0.1, 2 ** 1.4, 0.3);
  },
);

test('a run that follows the flow resumes to the same bits', async () => {
  const description = caseOf({
    ...noh(6, {}),
    time: { end: 0.2, cfl: 0.4 },
    monitors: { peak: { type: 'range', field: 'density' } },
  });
  const out = scratch();
  await runToDisk(description, { ...js, out, stopAfter: 2 });
  const [resumed, whole] = [
    await runToDisk(description, { ...js, out, resume: true }),
    await runToDisk(description, js),
  ];
  expect(whole.summary.steps).toBeGreaterThan(3);
  expect(resumed.summary.monitors).toEqual(whole.summary.monitors);
});
