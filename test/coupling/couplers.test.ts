import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { orders, runToDisk, simulate } from '../support/cases.js';
import { addedMassRun, angularFrequency, largest, pistonCase } from './support.js';

const js = { backend: 'js' };
const period = ({ history }) => (2 * Math.PI) / angularFrequency(history, 'y.x');
const ITERATED = ['gauss-seidel', 'aitken', 'iqn-ils'];

describe('Ahn and Kallinderis: a body in a fluid that only adds mass', () => {
  const correctors = (count) => ({ type: 'predictor-corrector', correctors: count, tolerance: 0 });

  test.each([
    [0.1, 4.7304],
    [0.05, 4.723],
    [0.025, 4.7211],
  ])('at a step of %d the period is %d', async (step, expected) => {
    expect(
      Math.abs(period(await addedMassRun(Math.PI / 8, correctors(30), { step })) - expected),
    ).toBeLessThan(0.002);
  });

  test('with an added mass of 0.6, weak coupling diverges and strong coupling holds', async () => {
    const weak = await addedMassRun(0.6, correctors(0), { mayFail: true });
    expect(largest(weak.history, 'y.x')).toBeGreaterThan(10);
    expect(Math.abs(period(await addedMassRun(0.6, correctors(30))) - 5.07)).toBeLessThan(0.002);
  });
});

describe('an added mass twenty times the body', () => {
  test('makes staggered coupling fail, with a hint', async () => {
    const { status, message } = await addedMassRun(20, 'staggered', { mayFail: true });
    expect([status, message]).toEqual(['failed', expect.stringContaining('light beside its fluid')]);
  });

  test('makes the corrections of predictor-corrector grow, which stops the run', async () => {
    const { message } = await addedMassRun(20, 'predictor-corrector', { mayFail: true });
    expect(message).toMatch(/At step 1 .*corrections grow/);
  });

  test.each([{ type: 'gauss-seidel', relaxation: 0.01 }, 'aitken', 'iqn-ils'])(
    'is held by %j',
    async (coupler) => {
      const run = await addedMassRun(20, coupler);
      expect(period(run) / (4 * Math.sqrt(21))).toBeCloseTo(1, 2);
      expect(largest(run.history, 'coupling.residual')).toBeLessThanOrEqual(1e-4);
      expect(run.history.reduce((sum, row) => sum + row['coupling.iterations'], 0)).toBe(run.iterations);
    },
  );

  test('takes iqn-ils two iterations a step by reusing what it has learnt, and three without', async () => {
    const mean = async (reuse) =>
      (await addedMassRun(20, { type: 'iqn-ils', reuse, tolerance: 1e-7 })).iterations / 400;
    expect([await mean(10), await mean(0)]).toEqual([expect.closeTo(2, 1), expect.closeTo(3, 1)]);
  });
});

describe('a step that does not converge', () => {
  const slow = { type: 'gauss-seidel', relaxation: 0.01, maxIterations: 3 };

  test('stops the run, with a hint', async () => {
    const { status, message } = await addedMassRun(1, slow, { mayFail: true });
    expect([status, message]).toEqual([
      'failed',
      expect.stringMatching(/At step 1 .*did not converge: after 3 iterations.*Try the coupler iqn-ils/),
    ]);
  });

  test('is passed over with one warning if the case allows it, and shows in the history', async () => {
    const warnings = [];
    const { history } = await addedMassRun(
      0.1,
      { ...slow, allowUnconverged: true },
      { end: 1, log: { warn: (text) => warnings.push(text) } },
    );
    expect([warnings.length, history.length]).toEqual([1, 11]);
    expect(history[1]['coupling.residual']).toBeGreaterThan(1e-4);
  });

  test('is given up early once it stalls', async () => {
    const { message } = await addedMassRun(
      1,
      { type: 'gauss-seidel', relaxation: 0.3, tolerance: 1e-7 },
      { set: { 'domains.fluid.material.noise': 0.05 }, mayFail: true },
    );
    expect(Number(/(?:stalled|diverged): after (\d+) iterations/.exec(message)[1])).toBeLessThan(100);
  });
});

describe('a piston on a gas column', () => {
  const ALL = [
    'staggered',
    { type: 'staggered', subcycles: 4 },
    ...ITERATED,
    'predictor-corrector',
    'lagrange-multiplier',
  ];

  test.each(ALL)('swings at ω = 0.86033 under %j, and the interface loses no energy', async (coupler) => {
    const { history, values } = await simulate(pistonCase(), {
      ...js,
      set: { 'coupling.coupler': coupler, 'monitors.work': 'interface-work' },
    });
    expect(angularFrequency(history, 'travel.x') / 0.86033).toBeCloseTo(1, 2);
    // The work on the piston is the change in its kinetic energy, which at most is all that it had.
    const energy = 0.5 * 1.4 * 1e-8;
    expect(largest(history, 'work') / energy).toBeCloseTo(1, 1);
    expect(Math.abs(values['work.defect'])).toBeLessThan(0.01 * energy);
  });

  test.each([...ALL, 'one-way'])('stays at rest under %j', async (coupler) => {
    const { history, iterations, step } = await simulate(pistonCase(), {
      ...js,
      set: { 'coupling.coupler': coupler, 'parameters.kick': 0, 'time.end': 0.3 },
    });
    expect(largest(history, 'travel.x')).toBeLessThan(1e-14);
    expect(iterations).toBeLessThanOrEqual(2 * step);
  });

  test('Soria and Casadei: multipliers give the frequency within 0.5%, and gas and piston one velocity', async () => {
    const monitors = {
      'monitors.piston': { type: 'probe', domain: 'piston', field: 'velocity' },
      'monitors.gas': { type: 'range', domain: 'gas', field: 'velocity' },
    };
    const slipOf = async (coupler) => {
      const { history, simulation } = await simulate(pistonCase(100), {
        ...js,
        set: { 'coupling.coupler': coupler, ...monitors },
      });
      const [mass, gas] = [new Float64Array(1), new Float64Array(1)];
      simulation.coupled.coupling.fluids.momenta().read(mass, gas);
      return { history, slip: Math.abs(gas[0] - history.at(-1)['piston.x']) };
    };
    const { history, slip } = await slipOf('lagrange-multiplier');
    expect(Math.abs(angularFrequency(history, 'travel.x') / 0.8603 - 1)).toBeLessThan(0.005);
    expect(slip).toBeLessThan(1e-12);
    expect((await slipOf('staggered')).slip).toBeGreaterThan(1e-10);
  });

  test.each([{ type: 'iqn-ils', tolerance: 1e-8 }, 'staggered'])(
    'converges at second order in time under %j',
    async (coupler) => {
      const integrator = { type: 'bdf2', tolerance: 1e-9 };
      const ends = [];
      for (const step of [0.1, 0.05, 0.025, 0.0125]) {
        const set = {
          'coupling.coupler': coupler,
          'domains.gas.integrator': integrator,
          'domains.gas.discretisation.limiter': 'none',
          'parameters.kick': 0.01,
          time: { end: 2, step },
        };
        ends.push((await simulate(pistonCase(10), { ...js, set })).values['travel.x']);
      }
      const changes = ends.slice(1).map((end, i) => Math.abs(end - ends[i]));
      expect(orders(changes).at(-1)).toBeGreaterThanOrEqual(1.8);
    },
  );

  test('one-way coupling lets one side drive the other, and no more', async () => {
    const run = (from, more) =>
      simulate(pistonCase(), {
        ...js,
        set: {
          'coupling.coupler': { type: 'one-way', driver: from },
          'time.end': 1,
          'monitors.mass': { type: 'range', domain: 'gas', field: 'density' },
          ...more,
        },
      });
    // Pushed by a pressure of 0.5 above the ambient, with the gas none the wiser.
    const pushed = await run('fluid', {
      'parameters.kick': 0,
      'coupling.interfaces.face.ambientPressure': 0.5,
    });
    expect(pushed.values).toMatchObject({
      'travel.x': expect.closeTo(0.25 / 1.4, 10),
      'mass.min': expect.closeTo(1.4, 12),
    });
    const driving = await run('structure');
    expect(driving.values['travel.x']).toBeCloseTo(1e-4, 14);
    expect(driving.values['mass.max']).toBeLessThan(1.4 - 5e-5);
  });

  test('two columns on either side of one piston make a system of three domains', async () => {
    const source = pistonCase();
    const initial = { density: 1.4, velocity: ['kick * sin(w * (2 - x)) / sin(w)'], pressure: 1 };
    source.domains.other = {
      ...source.domains.gas,
      mesh: { type: 'box', from: [1], to: [2], cells: [25] },
      initial,
      boundaries: { xmax: 'slip-wall' },
    };
    source.domains.piston.body.mass = 2.8;
    source.coupling.interfaces = {
      left: { between: ['gas.xmax', 'piston'] },
      right: { between: ['piston', 'other.xmin'] },
    };
    expect(angularFrequency((await simulate(source, js)).history, 'travel.x') / 0.86033).toBeCloseTo(1, 2);
  });

  test.each(['iqn-ils', 'aitken', 'staggered', 'predictor-corrector', 'lagrange-multiplier'])(
    'restarts to the same bits under %s',
    async (coupler) => {
      const options = {
        ...js,
        set: {
          'coupling.coupler': coupler,
          'parameters.kick': 0.1,
          'monitors.work': 'interface-work',
          'time.end': 0.5,
        },
      };
      const history = ({ folder }) => readFileSync(join(folder, 'history.csv'), 'utf8');
      const { folder: out } = await runToDisk(pistonCase(), { ...options, stopAfter: 9 });
      expect(history(await runToDisk(pistonCase(), { ...options, out, resume: true }))).toBe(
        history(await runToDisk(pistonCase(), options)),
      );
    },
  );

  test.each([
    ...ITERATED.map((coupler) => [coupler, 'edge-fv']),
    ...['supg', 'dg-ale', 'gas-kinetic-dg', 'convex-cg'].map((scheme) => ['iqn-ils', scheme]),
  ])('comes to rest against a spring under %s and %s, in a steady case', async (coupler, scheme) => {
    const set = {
      'domains.gas.discretisation': scheme,
      'coupling.coupler': coupler,
      time: 'steady',
      'domains.gas.boundaries.xmin': { type: 'far-field', density: 1.4, velocity: [0], pressure: 1.3 },
      'domains.piston.body.stiffness': 2,
      'parameters.kick': 0,
    };
    const { status, values } = await simulate(pistonCase(10), { ...js, set });
    expect([status, values['travel.x']]).toEqual(['converged', expect.closeTo(0.15, 6)]);
  });
});
