import { Run } from '@kinemesh/core';
import { aerofoil } from '../implicit/cases.js';
import { simulate, wire } from '../support/cases.js';
import { atLeast, type Finding, type Study } from '../support/studies.js';

interface Pitching {
  readonly mesh: string | object;
  readonly mach: number;
  readonly degrees: number;
  /** In radians a second. */
  readonly frequency: number;
  /** In a period, each twice the one before. */
  readonly steps: readonly number[];
  readonly discretisation?: object;
}

const SOUND_SPEED = 340.3;
const stateOf = ({ discretisation }) => discretisation.forms.residual.state;

const METHOD =
  'A run is one period from the steady flow, with the amplitude raised smoothly from zero. An error is the root mean ' +
  'square difference in the lift from the run with half the step, and the order is its slope over all the runs.';

/** Returns what measures the errors and their order, for some settings of the domain. */
async function pitching({ mesh, mach, degrees, frequency, steps, discretisation }: Pitching) {
  const source = aerofoil(mesh, mach);
  if (discretisation) Object.assign(source.domains.fluid, { discretisation });
  const steady = await simulate({ ...source, time: { steady: true, tolerance: 1e-7 } });
  const period = (2 * Math.PI) / frequency;
  const pitch = `${degrees} * pi / 180 * sin(${frequency} * t) * sin(${frequency} * t / 4)^2`;

  async function lifts(count: number, settings: object): Promise<number[]> {
    const simulation = await wire({
      ...source,
      parameters: { pitch },
      domains: { fluid: { ...source.domains.fluid, ...settings } },
      time: { end: period, step: period / count },
    });
    stateOf(simulation.domains[0]).set(stateOf(steady.domain));
    const samples: number[] = [];
    simulation.hooks.step.tap('lift', ({ time, values }) => {
      const phase = (time / period) * steps[0];
      if (Math.abs(phase - Math.round(phase)) < 1e-6) samples.push(values['loads.cl']);
    });
    const { status, message } = await new Run(simulation).complete();
    if (status !== 'completed') throw new Error(message);
    if (samples.length !== steps[0]) throw new Error(`With ${count} steps a period, one was rejected.`);
    return samples;
  }

  return async (settings: object) => {
    const runs: number[][] = [];
    for (const count of steps) runs.push(await lifts(count, settings));
    const errors = runs
      .slice(1)
      .map((finer, k) => Math.hypot(...finer.map((lift, n) => lift - runs[k][n])) / Math.sqrt(steps[0]));
    const finest = errors.at(-1)!;
    const order = Math.log2(errors[0] / finest) / (errors.length - 1);
    return { order, finest, errors: errors.map((error) => error.toExponential(1)).join(', ') };
  };
}

const naca64a010: Study = {
  id: 'time-naca64a010',
  title: 'Pitching NACA 64A010',
  method:
    "Mach 0.796, 1.01 degrees and reduced frequency 0.197 on SU2's mesh of 8,606 nodes, with the defaults of edge-fv, " +
    `bdf2 and the mover, at 16, 32 and 64 steps a period. ${METHOD}`,
  async run() {
    const steps = [16, 32, 64];
    const measure = await pitching({
      mesh: 'mesh_NACA64A010_inv',
      mach: 0.796,
      degrees: 1.01,
      frequency: 106.69842,
      steps,
    });
    const { order, errors } = await measure({ integrator: 'bdf2' });
    return [atLeast('Order of bdf2', order, 1.7), { quantity: 'Errors', measured: errors }];
  },
};

const muffo: Study = {
  id: 'time-muffo',
  title: "Muffo's pitching NACA 0012",
  method:
    '2.51 degrees and reduced frequency 0.1589 with the characteristic-limited flux, at 16 to 128 steps a period. ' +
    'Muffo et al. found slopes of 1.8 and 2.7 on 4,686 nodes, down to a relative error of 1e-5; this is a generated ' +
    'mesh of 64 by 20 cells cut into triangles. At Mach 0.755 a shock crosses those coarse cells, and the errors of ' +
    `bdf3 pause near 1e-4 before they fall again. ${METHOD}`,
  async run() {
    const at = (mach: number) =>
      pitching({
        mesh: { type: 'naca', cells: [64, 20], radius: 20, shape: 'triangle' },
        mach,
        degrees: 2.51,
        frequency: 2 * 0.1589 * mach * SOUND_SPEED,
        steps: [16, 32, 64, 128],
        discretisation: { type: 'edge-fv', flux: 'characteristic-limited' },
      });
    const [subsonic, transonic] = [await at(0.55), await at(0.755)];
    return [
      atLeast('Order of bdf3, Mach 0.55', (await subsonic({ integrator: 'bdf3' })).order, 2.5),
      atLeast('Order of bdf2, Mach 0.755', (await transonic({ integrator: 'bdf2' })).order, 1.7),
      atLeast('Order of bdf3, Mach 0.755', (await transonic({ integrator: 'bdf3' })).order, 2.5),
    ];
  },
};

const geuzaine: Study = {
  id: 'time-geuzaine',
  title: "Geuzaine's ALE schemes on a pitching aerofoil",
  method:
    'A NACA 0012 at Mach 0.5, 2 degrees and reduced frequency 0.2, on a generated mesh of 32 by 10 quads with bdf2 and no ' +
    'limiter, at 32 to 512 steps a period. On a wing, Geuzaine, Grandmont and Farhat (2003) found slopes of 2.55, 1.83, ' +
    `0.96 and 1.05 for schemes A to D. ${METHOD}`,
  async run() {
    const measure = await pitching({
      mesh: { type: 'naca', cells: [32, 10], radius: 10, shape: 'quad' },
      mach: 0.5,
      degrees: 2,
      frequency: 2 * 0.2 * 0.5 * SOUND_SPEED,
      steps: [32, 64, 128, 256, 512],
      discretisation: { type: 'edge-fv', limiter: 'none' },
    });
    const scheme = (letter: string, solving = {}) =>
      measure({
        discretisation: { type: 'edge-fv', limiter: 'none', ale: `geuzaine-${letter.toLowerCase()}` },
        integrator: { type: 'bdf2', ...solving },
      });
    const findings: Finding[] = [];
    for (const letter of 'AB')
      findings.push(atLeast(`Order of ${letter}`, (await scheme(letter)).order, 1.8));
    for (const letter of 'CD') {
      const { order } = await scheme(letter);
      const holds = order >= 0.85 && order <= 1.2;
      findings.push({ quantity: `Order of ${letter}`, measured: order, expected: '0.85 to 1.2', holds });
    }
    const newton = await scheme('A', { iterations: 1 });
    const defect = await scheme('A', { iterations: 1, method: 'defect-correction' });
    return [
      ...findings,
      atLeast('Order of A with one Newton-Krylov iteration a step', newton.order, 1.8),
      atLeast('Finest error with one defect correction, over that', defect.finest / newton.finest, 1),
    ];
  },
};

export default [naca64a010, muffo, geuzaine];
