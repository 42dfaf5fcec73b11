import { describe, expect, test } from 'vitest';
import { definePlugin, materials, scalarLaw, z } from '@kinemesh/sdk';
import { orders } from '../support/cases.js';
import { alone, sonicBurgers, swirl } from './cases.js';
import { expectWithin, relativeErrors, solve } from './support.js';
import { watch } from './watch.js';

// The figures are from Guermond and Popov (2017).
const SMOOTHNESS = { type: 'smoothness', weighting: 'uniform' };
const js = { backend: 'js' };
const l1 = async (description, options) => relativeErrors(await solve(description, options)).l1;
const valuesOf = ({ domain }) => [...domain.discretisation.forms.eulerStep.state];

describe('an expansion shock', () => {
  const oneStep = async (viscosity) => {
    const result = await solve(
      {
        mesh: { type: 'box', from: [-1], to: [1], cells: [9] },
        material: 'burgers',
        integrator: 'euler',
        initial: { u: 'x <= 0 ? -1 : 1' },
        boundaries: { default: 'outflow' },
        scheme: alone(viscosity),
        time: { end: 0.05, step: 0.05 },
      },
      js,
    );
    return valuesOf(result).toSorted((a, b) => a - b);
  };
  const expectValues = (values, middle) =>
    [-1, -1, -1, -1, -middle, middle, 1, 1, 1, 1].forEach((u, i) =>
      expect(Math.abs(values[i] - u)).toBeLessThan(1e-14),
    );

  test.each(['led', 'fct'])('stands still under the %s viscosity', async (name) =>
    expectValues(await oneStep(name), 1),
  );

  test('opens under the guaranteed viscosity', async () =>
    expectValues(await oneStep('guaranteed'), 1 - 0.05 / (2 / 9)));
});

// An odd number of cells keeps nodes off the initial jump, where a sonic value would open the expansion shock.
describe("Burgers' equation with sonic points", () => {
  test.each([
    ['smoothness', SMOOTHNESS, 0.5, 6.71e-2],
    ['greedy', 'greedy', 0.5, 0.131],
    ['greedy', 'greedy', 0.125, 0.235],
    ['fct', 'fct', 0.5, 0.318],
  ])('has the published error on 2,000 nodes under %s (%#)', async (_, viscosity, cfl, error) => {
    expectWithin(await l1(sonicBurgers(41, alone(viscosity), cfl)), error, 20);
  });

  test('converges on 7,500 nodes only once the entropy viscosity joins that of fct', async () => {
    expect(await l1(sonicBurgers(81, alone('fct')))).toBeGreaterThan(0.28);
    expectWithin(
      await l1(
        sonicBurgers(81, { lowOrder: 'fct', highOrder: 'entropy-residual', massMatrix: 'consistent' }),
      ),
      2.68e-2,
      30,
    );
  });

  const VARIANTS = [
    { highOrder: 'guaranteed', massMatrix: 'lumped', limiter: 'none' },
    { highOrder: 'greedy', massMatrix: 'lumped', limiter: 'none' },
    { highOrder: 'fct', massMatrix: 'lumped', limiter: 'none' },
    { limiter: 'zalesak' },
    {
      lowOrder: 'greedy',
      highOrder: 'entropy-residual',
      massMatrix: 'consistent',
      limiter: { type: 'zalesak', bounds: 'global' },
    },
    {
      highOrder: 'entropy-commutator',
      limiter: { type: 'convex', constraints: [{ type: 'range', relaxation: 'none' }] },
    },
  ];
  test.each(VARIANTS)(
    'keeps its range at every stage, and its total, with %j',
    async ({ limiter, ...scheme }) => {
      const { seen, plugins } = watch((_, { data }) => () => {
        expect(Math.min(...data)).toBeGreaterThan(-0.75 - 1e-12);
        expect(Math.max(...data)).toBeLessThan(1 + 1e-12);
      });
      const { history } = await solve(
        {
          ...sonicBurgers(0, { ...scheme, limiter: { type: 'watched', limiter } }, 1),
          mesh: {
            type: 'box',
            shape: 'triangle',
            from: [-0.25, -0.25],
            to: [1.75, 1.75],
            cells: [14, 14],
            periodic: ['x', 'y'],
          },
          boundaries: {},
          monitors: { total: { type: 'integral', field: 'u' } },
        },
        { ...js, plugins },
      );
      expect(seen.stages).toBeGreaterThan(30);
      expectWithin(history.at(-1).total, history[0].total, 1e-10);
    },
  );
});

test('a swirl that varies in space and time keeps the range, with the published error', async () => {
  const result = await solve({
    ...swirl(20, { lowOrder: SMOOTHNESS, highOrder: 'entropy-residual', massMatrix: 'consistent' }),
    monitors: { u: { type: 'range', field: 'u' } },
  });
  const [start] = result.history;
  for (const row of result.history)
    expect(Math.max(row['u.max'] - start['u.max'], start['u.min'] - row['u.min'])).toBeLessThan(1e-12);
  expect(relativeErrors(result).linf).toBeLessThan(1.5 * 1.18e-1);
});

test('a velocity with divergence concentrates the scalar, at second order', async () => {
  const initial = { u: 'exp(t) * exp(-4 * (x * exp(t))^2)' };
  const squeezed = (cells) => ({
    mesh: { type: 'box', from: [-2], to: [2], cells: [cells] },
    material: { type: 'advection', velocity: ['-x'] },
    initial,
    boundaries: { default: { type: 'far-field', ...initial } },
    time: { end: 0.5 },
  });
  expect(orders([await l1(squeezed(80), js), await l1(squeezed(160), js)])[0]).toBeGreaterThan(1.8);
});

test.each(['entropy-residual', 'entropy-commutator', 'smoothness'])(
  'the %s viscosity finds the composite wave of a flux that is not convex',
  async (viscosity) => {
    const strip = (cells) => ({
      mesh: { type: 'box', from: [-1, 0], to: [1, 2 / cells], cells: [cells, 1], periodic: ['y'] },
      material: 'kpp',
      initial: { type: 'riemann', left: { u: '3.5 * pi' }, right: { u: 'pi / 4' } },
      boundaries: { default: 'outflow' },
      scheme: { highOrder: viscosity },
      time: { end: 0.7 },
    });
    expect(await l1(strip(163), js)).toBeLessThan(0.45 * (await l1(strip(41), js)));
  },
);

test('a scalar law from outside needs only its flux', async () => {
  const traffic = materials.entry({
    name: 'traffic',
    description: 'Lighthill and Whitham.',
    schema: z.object({}),
    create: () =>
      scalarLaw({ equations: 'traffic', dimension: 1, flux: (u, face) => u * (1 - u) * face.normal[0] }),
  });
  const greenLight = (cells) => ({
    mesh: { type: 'box', from: [-1], to: [1], cells: [cells] },
    material: 'traffic',
    initial: { u: 'min(1, max(0, (1 - x / max(t, 1e-9)) / 2))' },
    boundaries: { default: 'outflow' },
    time: { end: 0.6 },
  });
  const options = { ...js, plugins: [definePlugin({ name: 'traffic', entries: [traffic] })] };
  expect(await l1(greenLight(401), options)).toBeLessThan(0.3 * (await l1(greenLight(101), options)));
});
