import { join } from 'node:path';
import { Run } from '@kinemesh/core';
import { GASES, liftLid, LIQUIDS, MOVERS, STRUCTURES } from '../coupling/matrix.js';
import { root, simulate, wire } from '../support/cases.js';
import { atLeast, atMost, within, type Finding, type Study } from '../support/studies.js';

const example = (name: string) => join(root, 'examples', name);

async function timed(name: string, set: Record<string, unknown>) {
  const start = performance.now();
  const run = await simulate(example(name), { set });
  return { ...run, seconds: (performance.now() - start) / 1000 - run.simulation.compute.compileSeconds };
}

const MESHES =
  'The meshes of `examples/turek-hron`, which do not match, with `edge-fv`, `hybrid-solid` and `iqn-ils`.';
const SOFT = { 'parameters.shear': 0.5e6 };

const fsi1: Study = {
  id: 'fsi-turek-hron-1',
  title: 'Turek-Hron FSI1',
  method: `${MESHES} The references are from Turek and Hron (2006).`,
  async run() {
    const steady = { time: 'steady', 'monitors.swing': null, output: null };
    const { values, seconds, step } = await timed('turek-hron', {
      ...SOFT,
      ...steady,
      'parameters.speed': 0.2,
      'parameters.ramp': 0,
    });
    return [
      within('Tip x (mm)', 1e3 * values['tip.x'], 0.0227, 3),
      within('Tip y (mm)', 1e3 * values['tip.y'], 0.8209, 3),
      within('Drag (N/m)', values['loads.x'], 14.295, 3),
      { quantity: 'Lift (N/m)', measured: values['loads.y'], expected: '0.7638' },
      { quantity: 'Coupling iterations', measured: step },
      atMost('Time (s)', seconds, 30),
    ];
  },
};

/** The change in amplitude over the last tenth of a run shows whether the cycle is the limit cycle. */
function drift(history: Record<string, number>[]): Finding {
  const [earlier, last] = [history[Math.floor(0.9 * history.length)], history[history.length - 1]].map(
    (row) => row['swing.amplitude'],
  );
  return atMost(
    'Change of amplitude over the last tenth of the run (%)',
    100 * Math.abs(last / earlier - 1),
    2,
  );
}

function flapping(number: number, set: Record<string, unknown>, amplitude: number, frequency: number): Study {
  return {
    id: `fsi-turek-hron-${number}`,
    title: `Turek-Hron FSI${number}`,
    method: `${MESHES} The references are the later, finer results of Turek and Hron's benchmark.`,
    async run() {
      const { values, seconds, iterations, step, history } = await timed('turek-hron', {
        ...set,
        output: null,
      });
      const cost = [
        atMost('Coupling iterations a step', iterations / step, 6),
        atMost('Time (min)', seconds / 60, 20),
      ];
      return [
        within('Vertical amplitude (mm)', 1e3 * values['swing.amplitude'], amplitude, 7),
        within('Frequency (Hz)', values['swing.frequency'], frequency, 4),
        drift(history),
        ...(number === 3 ? cost : cost.map(({ quantity, measured }) => ({ quantity, measured }))),
      ];
    },
  };
}

const tail: Study = {
  id: 'fsi-flexible-tail',
  title: 'Block with a flexible tail',
  method:
    '`examples/flexible-tail`, on 6,000 cells. The ranges are those of Oxtoby and Malan (2012) across their meshes and schemes.',
  async run() {
    const { values, history } = await timed('flexible-tail', { output: null });
    const amplitude = values['swing.amplitude'];
    return [
      within('Frequency (Hz)', values['swing.frequency'], 0.855, 4),
      {
        quantity: 'Amplitude (cm)',
        measured: amplitude,
        expected: '1.9 to 2.3',
        holds: amplitude >= 1.9 && amplitude <= 2.3,
      },
      drift(history),
    ];
  },
};

const implicitPressure: Study = {
  id: 'fsi-implicit-pressure',
  title: 'Block with a flexible tail: one step of dual-time coupling',
  method:
    'The step from t = 1 s, which the default scheme and coupler reach, with `up-ac` and the coupler `dual-time`, until both residuals have fallen by five orders. Oxtoby and Malan (2012) take 233 iterations, and 128 times as many with an explicit pressure, which is stopped here once it has taken 30 times as many.',
  async run() {
    const common = { output: null, 'domains.solid.integrator': 'bdf2' };
    const { simulation: start } = await simulate(example('flexible-tail'), {
      set: { ...common, time: { end: 1, step: 0.005 } },
    });
    const iterationsOf = async (scheme: object, coupler: object) => {
      const simulation = await wire(example('flexible-tail'), {
        set: {
          ...common,
          time: { end: 1.005, step: 0.005 },
          'domains.fluid.discretisation.scheme': { type: 'up-ac', ...scheme },
          'coupling.coupler': { type: 'dual-time', ...coupler },
        },
      });
      const run = new Run(simulation);
      simulation.store.load(new Map([...simulation.store.contents(), ...start.store.contents()]));
      return (await run.complete({}, true)).values;
    };
    const implicit = (await iterationsOf({}, {}))['coupling.iterations'];
    const slow = await iterationsOf(
      { implicitPressure: false },
      { sweeps: 30, maxIterations: 30 * implicit, allowUnconverged: true },
    );
    return [
      atMost('Iterations', implicit, 600),
      atLeast('With an explicit pressure, times as many', slow['coupling.iterations'] / implicit, 30),
      { quantity: 'Its residual then', measured: slow['coupling.residual'] },
    ];
  },
};

async function vibrationWithin(radius: number): Promise<Finding[]> {
  const run = async (step: number, correctors: number) => {
    const set = {
      output: null,
      'parameters.R': radius / Math.SQRT2,
      'time.step': step,
      'coupling.coupler.correctors': correctors,
    };
    return (await timed('vortex-induced-vibration', set)).values;
  };
  const [fine, strong, weak, long] = [
    await run(0.025, 30),
    await run(0.1, 30),
    await run(0.1, 0),
    await run(0.4, 30),
  ];
  const excess = weak['swing.amplitude'] / strong['swing.amplitude'];
  const where = `${radius} diameters`;
  return [
    within(`${where}: period, step 0.025`, 1 / fine['swing.frequency'], 4.3, 3),
    within(`${where}: amplitude, step 0.025`, fine['swing.amplitude'], 0.544, 6),
    {
      quantity: `${where}: weak over strong amplitude, step 0.1`,
      measured: excess,
      expected: '> 1 (paper: 1.18)',
      holds: excess > 1,
    },
    atMost(`${where}: strong amplitude, step 0.4`, long['swing.amplitude'], 1),
  ];
}

const vibration: Study = {
  id: 'fsi-vortex-induced-vibration',
  title: 'Vortex-induced vibration',
  method:
    "`examples/vortex-induced-vibration`. The references are from Ahn and Kallinderis (2006), who give neither their mesh nor their far field's distance. The example's is 25 diameters. That of 8 was picked because it gives their period, so only its other rows are tests.",
  run: async () => [...(await vibrationWithin(25)), ...(await vibrationWithin(8))],
};

const tube: Study = {
  id: 'fsi-elastic-tube',
  title: 'Pressure pulse in an elastic tube',
  method:
    '`examples/elastic-tube`, in 3-D: the speed of the peak between two probes, against the Moens-Korteweg speed for a thick wall in plane strain.',
  async run() {
    const { history, iterations, step } = await timed('elastic-tube', { output: null });
    const peakTime = (column: string) =>
      history.reduce((best, row) => (row[column] > best[column] ? row : best)).time;
    return [
      within('Speed (cm/s)', 4 / (peakTime('far') - peakTime('near')), 525, 10),
      { quantity: 'Coupling iterations a step', measured: iterations / step },
    ];
  },
};

const matrix: Study = {
  id: 'fsi-matrix',
  title: 'Every fluid with every structure under every mover',
  method:
    'A pressure lifts the lid of a box of 24 cells, under `iqn-ils`: five gas schemes and six for liquids, five structures, and the nine movers that follow boundaries. The reference is a rigid lid, which a flexible one outruns a little.',
  async run() {
    const runs = [];
    for (const fluid of Object.keys({ ...GASES, ...LIQUIDS }))
      for (const structure of Object.keys(STRUCTURES))
        for (const mover of MOVERS) runs.push(await liftLid(fluid, structure, mover));
    return [
      { quantity: 'Combinations', measured: runs.length },
      atMost(
        "Largest difference from the rigid lid's rise (%)",
        100 * Math.max(...runs.map(({ error }) => Math.abs(error))),
        20,
      ),
      atMost(
        'Largest gap between mesh and lid, over the rise',
        Math.max(...runs.map(({ gap }) => gap)),
        1e-4,
      ),
    ];
  },
};

export default [
  matrix,
  fsi1,
  flapping(
    2,
    { ...SOFT, 'parameters.speed': 1, 'parameters.solidDensity': 10_000, time: { end: 14, step: 0.005 } },
    81.6,
    1.93,
  ),
  flapping(3, {}, 34.99, 5.46),
  tail,
  implicitPressure,
  vibration,
  tube,
];
