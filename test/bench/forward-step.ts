import { simulate } from '../support/cases.js';
import { rhoCentralFoam } from '../support/openfoam.js';
import { atLeast, atMost, median, medianRun, type Study } from '../support/studies.js';
import { FORWARD_STEP as CASE } from './tools/problems.js';
import { command, profileRows } from './tools/timing.js';

const HOT_LOOPS = ['convection', 'variables', 'edgeSpeeds', 'sspStage', 'gradients', 'edgeSums'];

/** With one output, at the end. */
const whole = (...flags: string[]) => command(CASE, ['--set', 'output={}', ...flags]);

async function vectorisation() {
  const { simulation } = await simulate(CASE, { backend: 'native', stopAfter: 1 });
  return HOT_LOOPS.map((name) => {
    const loop = simulation.compute.loops.find((candidate) => candidate.name === name)!;
    const { lanes, packedInstructions: packed, scalarInstructions: scalar } = loop.vectorisation()!;
    return {
      quantity: `Loop \`${name}\`: packed and scalar arithmetic in the compiler's listing`,
      measured: `${packed} and ${scalar}, ${lanes > 1 ? `across ${lanes} lanes` : "across a node's variables"}`,
      expected: 'mostly packed',
      holds: packed > scalar,
    };
  });
}

/** The median time of a step, over each of some cases in turn so that they meet the same machine. */
async function stepCosts(settings: readonly Record<string, unknown>[]) {
  const simulations = [];
  for (const set of settings)
    simulations.push((await simulate(CASE, { set, threads: 1, stopAfter: 2 })).simulation);
  const samples = settings.map((): number[] => []);
  for (let round = 0; round < 200; round++) {
    simulations.forEach(({ domains: [domain] }, k) => {
      const time = 0.01 + round * 1e-3;
      const started = performance.now();
      domain.nextStep(time);
      domain.advance(time, 1e-3);
      samples[k].push(performance.now() - started);
    });
  }
  return samples.map(median);
}

export default [
  {
    id: 'forward-step',
    title: 'The Mach 3 forward step beside rhoCentralFoam',
    method:
      "`examples/forward-step` (16,449 nodes) with edge-fv's defaults, and OpenFOAM's `forwardStep` tutorial " +
      '(16,128 cells), both second order, to t = 4 on one thread with one output. Times are processor seconds of the ' +
      "whole command. The js back end is timed over 100 steps, without its start. rhoCentralFoam's " +
      'cost of a cell and step is the unit F of the other benchmarks.',
    async run() {
      const loops = await vectorisation();
      const ours = medianRun(whole);
      const { steps, domains } = ours.summary;
      const js = whole('--backend', 'js', '--stop-after', '100').summary.domains.fluid.nsPerNodeStage;
      const peer = rhoCentralFoam();
      return [
        { quantity: `rhoCentralFoam: seconds for ${peer.steps} steps`, measured: peer.seconds },
        { quantity: 'rhoCentralFoam: ns a cell and step (F)', measured: peer.nsPerCellStep },
        { quantity: `Kinemesh: seconds for ${steps} steps of four stages`, measured: ours.seconds },
        { quantity: 'Kinemesh: ns a node and stage', measured: domains.fluid.nsPerNodeStage },
        atLeast('Times sooner', peer.seconds / ours.seconds, 15),
        atLeast('Native over js', js / domains.fluid.nsPerNodeStage, 3),
        ...profileRows(whole('--profile').log),
        ...loops,
      ];
    },
  },
  {
    id: 'forward-step-moving',
    title: 'The cost of mesh motion in an explicit step',
    method:
      'An `ssp-rk3` step of the forward step under edge-fv on one thread, on the fixed mesh and with every node swaying by a ' +
      'prescribed motion. It includes the mover, the check for inverted cells and the choice of the step.',
    async run() {
      const sway = '0.01 * sin(5 * pi * x) * sin(5 * pi * y) * sin(pi * t)';
      const mover = { type: 'prescribed', displacement: [sway, sway] };
      const [fixed, moving] = await stepCosts([
        { 'domains.fluid.integrator': 'ssp-rk3' },
        { 'domains.fluid.mover': mover },
      ]);
      return [
        { quantity: 'Fixed: ms a step', measured: fixed },
        { quantity: 'Moving: ms a step', measured: moving },
        atMost('Ratio', moving / fixed, 2.5),
      ];
    },
  },
] satisfies Study[];
