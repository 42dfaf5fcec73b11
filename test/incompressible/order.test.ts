import { describe, expect, test } from 'vitest';
import { orders, simulate } from '../support/cases.js';
import { box, cavity, distance, kovasznay, stateOf, taylorGreen } from './cases.js';

const js = { backend: 'js' } as const;
const SHAPES = ['quad', 'triangle'];
const UNSTEADY = ['projection', 'implicit-projection', 'coupled'];

/** Runs one after another, since they share a core. */
async function each<Item, Out>(items: Item[], run: (item: Item) => Promise<Out>) {
  const results: Out[] = [];
  for (const item of items) results.push(await run(item));
  return results;
}

/** The slope of the least-squares line through errors whose steps halve. */
function fittedOrder(errors: number[]) {
  const centre = (errors.length - 1) / 2;
  const sum = (term: (error: number, k: number) => number) =>
    errors.reduce((s, e, k) => s + term(e, k - centre), 0);
  return -sum((error, k) => k * Math.log2(error)) / sum((_, k) => k * k);
}

describe.each(SHAPES)('on %ss', (shape) => {
  test('Kovasznay flow converges at second order in velocity and pressure', async () => {
    const runs = await each([16, 32], (cells) => simulate(kovasznay('coupled', cells, shape), js));
    for (const column of ['e.velocity.l2', 'e.pressure.l2'])
      expect(orders(runs.map(({ values }) => values[column]))[0], column).toBeGreaterThan(1.8);
  });

  test.each(UNSTEADY)(
    '%s takes Taylor-Green vortices over a deforming mesh at second order in space',
    async (scheme) => {
      const runs = await each([12, 24], (cells) =>
        simulate(taylorGreen(scheme, cells, shape, 0.2 / cells), js),
      );
      for (const column of ['e.velocity.l2', 'e.pressure.l2', 'e.pressure.linf'])
        expect(orders(runs.map(({ values }) => values[column]))[0], column).toBeGreaterThan(1.8);
    },
  );

  test.each(UNSTEADY)('%s does so at second order in time', async (scheme) => {
    const q = await each([0.01, 0.005, 0.0025], async (step) =>
      stateOf(await simulate(taylorGreen(scheme, 8, shape, step), js)),
    );
    for (const components of [[0, 1], [2]])
      expect(orders([0, 1].map((k) => distance(q[k], q[k + 1], components).l2))[0]).toBeGreaterThan(1.8);
  });

  test.each(UNSTEADY)('%s wipes out a checkerboard, however short the step', async (scheme) => {
    const run = (set: Record<string, unknown>) =>
      simulate(taylorGreen(scheme, 12, shape, 1e-6, 5e-6), { ...js, set });
    const clean = await run({});
    const seeded = await run({ 'domains.fluid.initial.pressure': 'cos(12 * pi * x) * cos(12 * pi * y)' });
    expect(distance(stateOf(clean), stateOf(seeded), [2]).linf).toBeLessThan(1e-3);
  });
});

test("Naseri's cavity is of second order in time for velocity, pressure and wall pressure, in both norms", async () => {
  const run = (step: number) => simulate(cavity('projection', box([30, 30]), 400, { end: 1, step }));
  const reference = await run(5e-5);
  const runs = await each([4e-3, 2e-3, 1e-3, 5e-4], run);
  const { mesh } = reference.domain;
  const wall = mesh.boundaryNodes(Int32Array.from({ length: mesh.boundaryFaces.count }, (_, face) => face));
  for (const [components, nodes] of [[[0, 1]], [[2]], [[2], wall]] as [number[], Int32Array?][]) {
    const errors = runs.map((result) => distance(stateOf(result), stateOf(reference), components, nodes));
    for (const norm of ['l2', 'linf'] as const)
      expect(
        Math.abs(fittedOrder(errors.map((error) => error[norm])) - 2),
        `${components} ${norm}`,
      ).toBeLessThan(0.2);
  }
});

test.each(['up-ac', 'cnf-ac', 'artificial-compressibility'])(
  '%s takes Taylor-Green vortices over a deforming mesh at second order in space and in time',
  async (type) => {
    // In time, the steps must be long enough to leave the pseudo-steps, and with them the damping, as they are.
    const scheme = { type, maxIterations: 2000, ...(type.endsWith('-ac') && { cfl: 0.25 }) };
    const run = (cells: number, step: number, end: number) =>
      simulate(taylorGreen(scheme, cells, 'triangle', step, end), { ...js, stopAfter: 20 });
    const refined = await each([10, 20], (cells) => run(cells, 0.2 / cells, 0.04));
    for (const column of ['e.velocity.l2', 'e.pressure.l2'])
      expect(orders(refined.map(({ values }) => values[column]))[0], column).toBeGreaterThan(1.8);
    const q = await each([0.08, 0.04, 0.02], async (step) => stateOf(await run(16, step, 0.32)));
    expect(orders([0, 1].map((k) => distance(q[k], q[k + 1], [0, 1]).l2))[0]).toBeGreaterThan(1.8);
  },
);
