import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MUSCL, musclJump } from '../../plugins/edge-fv/src/incompressible/schemes/oxtoby-split.js';
import { runToDisk, scratch, simulate, wire } from '../support/cases.js';
import { annulus, flowCase, SCHEMES, stateOf, uniformStream, type Scheme } from './cases.js';

const js = { backend: 'js' } as const;

test("Oxtoby's p_R - p_L is 0 for a parabola and -h³ for a cubic, and his upwind value is of third order", () => {
  const [x, h] = [0.7, 0.1];
  const jumps = (p: (x: number) => number) =>
    [p(x + h) - p(x), (p(x + h) - p(x - h)) / 2, (p(x + 2 * h) - p(x)) / 2] as const;
  expect(musclJump(...jumps((x) => 3 * x * x - x))).toBeCloseTo(0, 12);
  expect(musclJump(...jumps((x) => x ** 3))).toBeCloseTo(-(h ** 3), 12);
  // From the means of x² over cells, the value at the face.
  const mean = (x: number) => x * x + (h * h) / 12;
  expect((mean(x) + mean(x + h)) / 2 + MUSCL.departure!(...jumps(mean))).toBeCloseTo((x + h / 2) ** 2, 12);
});

test.each(SCHEMES)(
  '%s keeps a uniform stream on a deforming mesh of all four kinds of cell',
  async (scheme) => {
    const { history, domain } = await simulate(uniformStream(scheme), js);
    expect(domain.mesh.blocks).toHaveLength(4);
    expect(history).toHaveLength(21);
    const largest = (column: string) => Math.max(...history.map((row) => row[column]));
    expect(largest('e.velocity.linf')).toBeLessThan(1e-12);
    // The pressure carries the velocity's round-off over the step of 0.1.
    expect(largest('e.pressure.linf')).toBeLessThan(1e-11);
  },
);

test("without Ahn's source term the same stream is disturbed", async () => {
  const { values } = await simulate(
    uniformStream({ type: 'artificial-compressibility', meshSource: false }, 2),
    js,
  );
  expect(values['e.velocity.linf']).toBeGreaterThan(1e-7);
});

/** A cylinder that sets off inside a closed one. */
const shaken = (scheme: Scheme, viscosity: number, shape = 'quad') =>
  flowCase(
    scheme,
    {
      mesh: annulus(1, 2, [32, 6], shape),
      density: 3,
      viscosity,
      boundaries: {
        inner: { type: 'wall', motion: { translation: ['0.2 * (1 - cos(t))', 0] } },
        outer: 'wall',
      },
    },
    { time: { end: 0.8, step: 0.1 }, monitors: { f: { type: 'force', boundary: 'inner' } } },
  );

describe.each(SCHEMES)('%s', (scheme) => {
  test("feels Stokes's added mass", async () => {
    const { values, time } = await simulate(shaken(scheme, 0, 'triangle'), {
      ...js,
      set: { 'time.end': 0.6 },
    });
    expect(Math.abs(values['f.x'] / (-5 * Math.PI * 0.2 * Math.cos(time)) - 1)).toBeLessThan(0.04);
  });

  test('resumes bit for bit', async () => {
    const [whole, parted] = [scratch(), scratch()];
    const options = { ...js, set: { 'domains.fluid.mesh': annulus(1, 2, [12, 3]) } };
    await runToDisk(shaken(scheme, 0.1), { ...options, out: whole });
    await runToDisk(shaken(scheme, 0.1), { ...options, out: parted, stopAfter: 5 });
    await runToDisk(shaken(scheme, 0.1), { ...options, out: parted, resume: true });
    const history = (folder: string) => readFileSync(join(folder, 'history.csv'), 'utf8');
    expect(history(parted)).toBe(history(whole));
  });

  test('repeats a step exactly after going back from one that moved the mesh elsewhere', async () => {
    const options = { ...js, set: { 'domains.fluid.mesh': annulus(1, 2, [12, 3]) } };
    const [plain, tried] = [
      await wire(shaken(scheme, 0.1), options),
      await wire(shaken(scheme, 0.1), options),
    ];
    const snapshot = tried.store.snapshot('domains');
    for (let k = 0; k < 7; k++) {
      plain.domains[0].advance(0.1 * k, 0.1);
      snapshot.save();
      tried.domains[0].advance(0.1 * k, 0.17);
      snapshot.restore();
      tried.domains[0].advance(0.1 * k, 0.1);
    }
    expect(stateOf({ simulation: tried })).toEqual(stateOf({ simulation: plain }));
  });
});

test.each(['up-ac', 'cnf-ac', 'artificial-compressibility'])(
  '%s converges in a fluid that barely moves',
  async (type) => {
    const set = {
      'domains.fluid.boundaries.inner.motion.translation': ['1e-4 * t^2', 0],
      time: { end: 5e-3, step: 1e-3 },
    };
    const { values, rejectedSteps } = await simulate(shaken({ type, maxIterations: 2000 }, 0), {
      ...js,
      set,
      stopAfter: 5,
    });
    expect(rejectedSteps).toBe(0);
    expect(Math.abs(values['f.x'] / (-5 * Math.PI * 2e-4) - 1)).toBeLessThan(0.04);
  },
);

test.each(['projection', 'implicit-projection'])(
  '%s finds the same force with multigrid for the pressure',
  async (type) => {
    const solver = { type: 'cg', preconditioner: { type: 'amg', coarseSize: 20 } };
    const [direct, multigrid] = [
      await simulate(shaken(type, 0.1), js),
      await simulate(shaken({ type, solver }, 0.1), js),
    ];
    expect(multigrid.values['f.x'] / direct.values['f.x']).toBeCloseTo(1, 4);
  },
);
