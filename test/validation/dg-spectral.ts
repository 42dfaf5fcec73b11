import {
  couetteCase,
  cylinderCase,
  finalValues,
  largestError,
  movingVortexCase,
  planeWaveCase,
  uniformFlowCase,
} from '../dg/cases.js';
import { orders, simulate, wire } from '../support/cases.js';
import { atLeast, atMost, listed, type Finding, type Study } from '../support/studies.js';

const vortex: Study = {
  id: 'dg-vortex',
  title: 'dg-ale: the vortex on a moving mesh',
  method:
    'The isentropic vortex on the swaying mesh of the comparison case, to t = 1.5, with default options. L1 errors of ' +
    'density: on 48² and 96² quads, and on the triangles of 24² and 48² squares, of which only the quarter around the ' +
    'vortex is kept.',
  async run() {
    const findings: Finding[] = [];
    for (const shape of ['quad', 'triangle']) {
      for (const degree of [2, 3, 4]) {
        const clipped = shape === 'triangle';
        const errors = [];
        for (const cells of clipped ? [24, 48] : [48, 96]) {
          const { values } = await finalValues(
            movingVortexCase({ type: 'dg-ale', degree }, shape, cells, { clipped }),
          );
          errors.push(values['error.density.l1']);
        }
        findings.push(
          atLeast(
            `Order on ${shape}s, degree ${degree} (errors ${listed(errors)})`,
            orders(errors)[0],
            degree + 0.5,
          ),
        );
      }
    }
    const { values } = await finalValues(uniformFlowCase('dg-ale', 'hexahedron', [3, 3, 3], 3), {
      set: { 'time.end': 1 },
    });
    return [
      ...findings,
      atMost('Error in a uniform flow on curved, deforming hexahedra', largestError(values), 1e-11),
    ];
  },
};

/** The largest entry of d(J Q)/dt, over its first value: at most and at the end of 20,000 steps. */
async function residualHistory(form: string) {
  const step = 3e-4;
  const [domain] = (await wire(planeWaveCase({ degree: 4, flux: 'central', form }, { end: 6, step })))
    .domains;
  const { state, rate } = domain.discretisation!.forms.rate!;
  const change = new Float64Array(state.length);
  const history: number[] = [];
  for (let k = 0; k <= 20_000; k++) {
    if (k % 250 === 0) {
      rate(k * step, state, change);
      // A bundle's rows run p, u, v, w, J.
      history.push(
        change.reduce(
          (most, value, slot) => ((slot >> 3) % 5 < 4 ? Math.max(most, Math.abs(value)) : most),
          0,
        ),
      );
    }
    if (k < 20_000) domain.advance(k * step, step);
  }
  return { most: Math.max(...history) / history[0], last: history.at(-1)! / history[0] };
}

const acoustics: Study = {
  id: 'dg-acoustics',
  title: "dg-ale: Kopriva's plane wave on 48 moving hexahedra",
  method:
    'A Gaussian wave crosses curved elements whose middle plane swings, with third-order low-storage Runge-Kutta ' +
    '(Kopriva, Winters, Bohm and Gassner 2016, sections 7.1 and 7.2). The paper gives its mesh and errors in figures ' +
    'only, so the mesh is a likeness. Degrees are compared at t = 4, and steps at t = 0.05.',
  async run() {
    const errors = [];
    for (const degree of [4, 6, 8]) {
      errors.push((await finalValues(planeWaveCase({ degree }, { end: 4 }))).values['error.pressure.l2']);
    }
    const states = [];
    for (const steps of [50, 100, 200]) {
      const { domain } = await finalValues(planeWaveCase({ degree: 12 }, { end: 0.05, step: 0.05 / steps }));
      states.push(domain.discretisation!.forms.rate!.state);
    }
    const gap = (a: Float64Array, b: Float64Array) =>
      Math.sqrt(a.reduce((sum, value, k) => sum + (value - b[k]) ** 2, 0));
    const ratio = gap(states[0], states[1]) / gap(states[1], states[2]);
    const [skew, standard] = [await residualHistory('skew-symmetric'), await residualHistory('standard')];
    return [
      {
        quantity: 'Error at degrees 4, 6, 8',
        measured: listed(errors),
        expected: 'falling',
        holds: errors[0] > errors[1] && errors[1] > errors[2],
      },
      atLeast('Its fall in all', errors[0] / errors[2], 100),
      {
        quantity: 'Gain from halving the step, degree 12',
        measured: ratio,
        expected: '8 ± 1',
        holds: Math.abs(ratio - 8) <= 1,
      },
      atMost('Central flux, 20,000 steps: largest residual over the first', skew.most, 10),
      atMost('The last over the first', skew.last, 1),
      { quantity: 'The same two for the standard form', measured: listed([standard.most, standard.last]) },
    ];
  },
};

const steady: Study = {
  id: 'dg-smooth-steady',
  title: 'dg-ale: a cylinder and Couette flow',
  method:
    'Inviscid flow at Mach 0.3 past half a cylinder, on 12 × 10 cells of order 4, has no drag. Compressible Couette flow ' +
    'at Mach 2.5 and Re 30, on 8² and 16² curved cells, has a known temperature; its L1 error gives the order.',
  async run() {
    const drags = [];
    for (const degree of [1, 2, 3, 4]) {
      drags.push(
        Math.abs((await simulate(cylinderCase({ type: 'dg-ale', degree }, [12, 10]))).values['loads.cd']),
      );
    }
    const falling = drags.every((drag, k) => k === 0 || drag < drags[k - 1]);
    const findings: Finding[] = [
      {
        quantity: 'Size of CD at degrees 1 to 4',
        measured: listed(drags),
        expected: 'falling',
        holds: falling,
      },
    ];
    for (const degree of [2, 3, 4]) {
      const errors = [];
      for (const cells of [8, 16]) {
        const time = { steady: true, tolerance: 1e-5 };
        const { values } = await simulate(
          couetteCase({ type: 'dg-ale', degree }, { cells: [cells, cells] }, time),
        );
        errors.push(values['error.temperature.l1']);
      }
      findings.push(
        atLeast(
          `Couette order, degree ${degree} (errors ${listed(errors)})`,
          orders(errors)[0],
          degree + 0.8,
        ),
      );
    }
    return findings;
  },
};

export default [vortex, acoustics, steady];
