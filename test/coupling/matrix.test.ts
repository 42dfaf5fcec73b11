import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { orders, runToDisk, simulate, wire } from '../support/cases.js';
import { GASES, lidCase, liftLid, LIQUIDS, MOVERS, STRUCTURES } from './matrix.js';
import { pistonCase } from './support.js';

const js = { backend: 'js' };
const [fluids, structures] = [{ ...GASES, ...LIQUIDS }, STRUCTURES].map(Object.keys);

test.each(fluids.map((fluid, k) => [fluid, structures[k % 5], MOVERS[(k + 3) % MOVERS.length]]))(
  '%s lifts a %s, and its mesh follows under %s',
  async (fluid, structure, mover) => {
    const { error, gap } = await liftLid(fluid, structure, mover);
    expect(Math.abs(error)).toBeLessThan(0.2);
    expect(gap).toBeLessThan(1e-4);
  },
);

describe('a lid on a spring, let go from a deflection over a liquid', () => {
  const released = {
    'domains.lid.body.stiffness': 8,
    'domains.lid.initial.displacement': [0, 1e-4],
    'coupling.interfaces.wet.ambientPressure': 1,
  };

  test.each([
    ['iqn-ils', 'implicit-projection'],
    ['semi-implicit', 'projection'],
    ['dual-time', 'up-ac'],
    [{ type: 'predictor-corrector', correctors: 30 }, 'coupled'],
    [{ type: 'predictor-corrector', subIterations: 1, tolerance: 1e-6 }, 'artificial-compressibility'],
  ])('feels the added mass from the start, and so is of second order: %j', async (coupler, fluid) => {
    const errors = [];
    for (const step of [0.1, 0.05]) {
      const set = { ...released, 'coupling.coupler': coupler, time: { end: 1, step } };
      const { values, simulation } = await simulate(lidCase(fluid, 'rigid-body', 'distance'), { ...js, set });
      errors.push(Math.abs(values['rise.y'] / 1e-4 - Math.cos(Math.sqrt(8 / 2.7))));
      // The summary divides by these, whichever moves the coupler took.
      for (const { stages, stopwatch } of simulation.domains)
        expect(stages * stopwatch.seconds).toBeGreaterThan(0);
    }
    expect(orders(errors)[0]).toBeGreaterThan(1.8);
  });

  test('refuses a Lagrangian mover, which cannot bring the mesh to the deflection', async () => {
    await expect(
      wire(lidCase('coupled', 'rigid-body', 'lagrangian'), { ...js, set: released }),
    ).rejects.toThrow(/starts displaced.*gives only velocities/s);
  });
});

test('dual-time coupling keeps a stiff structure in pace with the fluid, so that it takes no more exchanges', async () => {
  const iterations = async (young) => {
    const set = { 'coupling.coupler': 'dual-time', 'domains.lid.body.young': young, 'time.end': 0.05 };
    return (await simulate(lidCase('up-ac', 'beam', 'distance'), { ...js, set })).values[
      'coupling.iterations'
    ];
  };
  expect(await iterations(1e6)).toBeLessThan(2 * (await iterations(10)));
});

test.each([
  ['edge-fv', { type: 'outflow', pressure: 1 }],
  ['coupled', { type: 'inflow', velocity: [0, -1] }],
])('a coupled boundary of %s refuses the condition %j', async (fluid, ymax) => {
  await expect(
    wire(lidCase(fluid, 'beam', 'laplace'), { ...js, set: { 'domains.fluid.boundaries.ymax': ymax } }),
  ).rejects.toThrow(/ymax.*lets the fluid through/s);
});

test('correctors between sub-iterations say which schemes have those', async () => {
  const set = { 'coupling.coupler': { type: 'predictor-corrector', subIterations: 1 } };
  await expect(wire(lidCase('coupled', 'beam', 'laplace'), { ...js, set })).rejects.toThrow(
    /subIterations.*offered by .*"up-ac"/s,
  );
});

describe('a Lagrangian mesh behind a piston', () => {
  const set = {
    'domains.gas.discretisation': 'convex-cg',
    'domains.gas.mover': 'lagrangian',
    'domains.gas.initial': { density: 2, velocity: [0], pressure: 1.5 },
    'parameters.kick': 0,
    'time.end': 1,
  };

  test('follows the piston at its end, and stays with the gas elsewhere', async () => {
    const run = (mover) =>
      simulate(pistonCase(21), { ...js, set: { ...set, 'domains.gas.mover': mover, 'time.end': 0.3 } });
    const [{ values, domain }, reference] = [await run('lagrangian'), await run('distance')];
    expect(Math.max(...domain.geometry.points) - 1).toBeCloseTo(values['travel.x'], 5);
    expect(values['travel.x'] / reference.values['travel.x']).toBeCloseTo(1, 2);
    // The rarefaction has not reached this node, which an interpolating mover moves all the same.
    const moved = ({ geometry, mesh }) => {
      const node = mesh.points.findIndex((x) => Math.abs(x - 6 / 21) < 1e-9);
      return geometry.points[node] - mesh.points[node];
    };
    expect(Math.abs(moved(domain))).toBeLessThan(0.01 * moved(reference.domain));
  });

  test('restarts to the same bits', async () => {
    const history = ({ folder }) => readFileSync(join(folder, 'history.csv'), 'utf8');
    const { folder: out } = await runToDisk(pistonCase(11), { ...js, set, stopAfter: 9 });
    expect(history(await runToDisk(pistonCase(11), { ...js, set, out, resume: true }))).toBe(
      history(await runToDisk(pistonCase(11), { ...js, set })),
    );
  });
});
