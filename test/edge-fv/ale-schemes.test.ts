import { expect, test } from 'vitest';
import { aleSchemeEntries } from '../../plugins/edge-fv/src/geometry/ale-schemes.js';
import { ControlVolumes } from '../../plugins/edge-fv/src/geometry/control-volumes.js';
import { SampledGeometry } from '../../plugins/edge-fv/src/geometry/sampled-geometry.js';
import { orders, simulate } from '../support/cases.js';
import { box, difference, driftOf, flow, js, largest, stateOf, uniformFlow } from './support.js';

const exactly = (type) => ({ type, tolerance: 1e-10 });

/** Advection and diffusion on a square whose inner nodes sway, after Geuzaine, Grandmont and Farhat (2003). */
const swayingSquare = (steps, more) =>
  flow({
    mesh: box([10, 10], { shape: 'triangle' }),
    material: { type: 'advection', velocity: [1, 0.5], diffusivity: 0.02 },
    mover: {
      type: 'prescribed',
      displacement: [
        '0.05 * sin(2 * pi * x) * sin(pi * y) * sin(2 * pi * t)',
        '0.05 * sin(pi * x) * sin(2 * pi * y) * sin(4 * pi * t)',
      ],
    },
    integrator: exactly('bdf2'),
    initial: { u: '1 + sin(pi * x) * sin(pi * y)' },
    boundaries: { default: { type: 'prescribed', u: 1 } },
    time: { end: 0.4, step: 0.4 / steps },
    ...more,
  });

async function selfConvergence(caseOf, steps) {
  const states = [];
  for (const count of steps) states.push(stateOf(await simulate(caseOf(count), js)));
  return orders(states.slice(1).map((state, i) => Math.hypot(...difference(state, states[i]))));
}

test.each([
  ['swept-volumes', 2, true],
  ['geuzaine-a', 2, true],
  [{ type: 'geuzaine-a', averaging: 'flux' }, 2, true],
  ['geuzaine-b', 2, false],
  ['geuzaine-c', 1, true],
  ['geuzaine-d', 1, false],
  ['geuzaine-e', 1, true],
  ['geuzaine-f', 1, true],
])('%j has order %i, and keeps a uniform state: %s', async (ale, order, conserves) => {
  const scheme = { flux: 'central', ale };
  const [measured] = await selfConvergence((steps) => swayingSquare(steps, { scheme }), [160, 320, 640]);
  expect(Math.abs(measured - order)).toBeLessThan(order === 2 ? 0.1 : 0.15);

  const monitors = { u: { type: 'range', field: 'u' } };
  const { history } = await simulate(swayingSquare(20, { scheme, initial: { u: 1 }, monitors }), js);
  const drift = largest(history.flatMap((row) => [row['u.min'] - 1, row['u.max'] - 1]));
  if (conserves) expect(drift).toBeLessThan(1e-12);
  else expect(drift).toBeGreaterThan(1e-4);
});

test('swept volumes keep bdf3 at third order', async () => {
  const forced = (steps) =>
    swayingSquare(steps, {
      scheme: { flux: 'central' },
      integrator: exactly('bdf3'),
      initial: { u: 1 },
      source: { u: 'sin(pi * x) * sin(pi * y) * sin(pi * t / 0.8)^4' },
    });
  for (const order of await selfConvergence(forced, [40, 80, 160, 320])) {
    expect(Math.abs(order - 3)).toBeLessThan(0.15);
  }
});

test('in 3-D, scheme A keeps uniform flow with two Gauss points in either form, and not with one', async () => {
  const drift = async (options) => {
    const scheme = { order: 1, ale: { type: 'geuzaine-a', ...options } };
    const settings = { scheme, integrator: exactly('bdf2'), time: { end: 0.3, step: 0.1 } };
    return driftOf(await simulate(uniformFlow([2, 2, 2], 'tetrahedron', settings), js));
  };
  expect(await drift({ averaging: 'geometry' })).toBeLessThan(1e-12);
  expect(await drift({ averaging: 'flux' })).toBeLessThan(1e-12);
  expect(await drift({ gaussPoints: 1 })).toBeGreaterThan(1e-7);
});

test.each([
  ['bdf1', 'mixed', [4, 4]],
  ['bdf3', 'mixed', [4, 4]],
  ['bdf2', 'mixed', [4, 3, 3]],
])(
  'uniform flow stays uniform under %s with uneven steps, on deforming %s cells %j',
  async (type, shape, cells) => {
    // Output times that fixed steps do not meet cut every second step short.
    const source = uniformFlow(cells, shape, { integrator: exactly(type), time: { end: 0.3, step: 0.04 } });
    const run = await simulate({ ...source, output: { every: 0.06 } }, js);
    const steps = run.history.slice(1).map(({ time }, n) => time - run.history[n].time);
    expect(Math.max(...steps) / Math.min(...steps)).toBeGreaterThan(1.9);
    expect(driftOf(run)).toBeLessThan(1e-12);
  },
);

test("by default every face moves at bdf3's difference of the areas that it sweeps", async () => {
  const settings = { integrator: 'bdf3', time: { end: 0.2, step: 0.05 } };
  const { domain, simulation } = await simulate(uniformFlow([3, 3], 'mixed', settings), js);
  const { geometry, mesh } = domain;
  const cells = new ControlVolumes(
    simulation.compute,
    mesh,
    geometry,
    { onRestore() {} },
    simulation.domains[0].partition,
  );
  const scheme = aleSchemeEntries.find(({ preferred }) => preferred).create({}, {});
  const [{ faces }] = new SampledGeometry(cells, scheme).update([11 / 6, -3, 3 / 2, -1 / 3]);
  const swept = [0, 1, 2].map((back) =>
    cells.dual.sweep(geometry.level(back + 1).points, geometry.level(back).points),
  );
  for (const kind of ['edges', 'facets']) {
    const expected = swept[0][kind].map(
      (area, f) => (11 * area - 7 * swept[1][kind][f] + 2 * swept[2][kind][f]) / 6,
    );
    expect(largest(expected)).toBeGreaterThan(1e-3);
    expect(largest(difference(faces[kind].rates, expected))).toBeLessThan(1e-15);
  }
});
