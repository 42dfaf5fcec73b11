import { Run } from '@kinemesh/core';
import { scratch, wire } from '../support/cases.js';
import { atLeast, atMost, median, type Finding, type Study } from '../support/studies.js';
import { FORWARD_STEP, forwardStepOf, tutorialCavity } from './tools/problems.js';
import { elsewhere } from './tools/timing.js';

const ROUNDS = 9;

/** Nanoseconds on the clock for a node and stage of the run loop. The runs take turns, so they meet the same machine. */
async function stageCosts(scheme: string, runs: { nodes: number; threads: number; steps: number }[]) {
  const samples = runs.map((): number[] => []);
  const loops: Run[] = [];
  for (const { nodes, threads } of runs) {
    const loop = new Run(await wire(FORWARD_STEP, { set: forwardStepOf(scheme, nodes), threads }));
    await loop.complete({ stopAfter: 2 });
    loops.push(loop);
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const [k, loop] of loops.entries()) {
      const [domain] = loop.simulation.domains;
      const [started, stages] = [performance.now(), domain.stages];
      const { status, message } = await loop.complete({ stopAfter: runs[k].steps }, true);
      if (status !== 'stopped') throw new Error(message ?? status);
      samples[k].push(
        (1e6 * (performance.now() - started)) / ((domain.stages - stages) * domain.discretisation.nodes),
      );
    }
  }
  return samples.map(median);
}

const listed = (costs: number[]) => costs.map((cost) => cost.toPrecision(3)).join(', ');

const threads: Study = {
  id: 'scaling-threads',
  title: 'Two threads against one',
  method:
    'The forward step on 500,000 nodes, on the clock, with the choice of the step, its saved state and the monitors. Each time ' +
    `is the median of ${ROUNDS} runs of a few steps. [The machine](#the-machine) shows what its second core adds to each roof.`,
  async run() {
    const findings: Finding[] = [];
    for (const [scheme, steps] of Object.entries({ 'edge-fv': 4, 'convex-cg': 1, 'dg-ale': 4 })) {
      const costs = await stageCosts(
        scheme,
        [1, 2].map((threads) => ({ nodes: 5e5, threads, steps })),
      );
      findings.push(
        { quantity: `${scheme}: ns a node and stage, on one and two`, measured: listed(costs) },
        atLeast(`${scheme}: times as fast`, costs[0] / costs[1], 1.6),
      );
    }
    return findings;
  },
};

const size: Study = {
  id: 'scaling-size',
  title: 'Two million nodes against 200,000',
  method: `The forward step on one thread, timed in the same way as [for two threads](#two-threads-against-one).`,
  async run() {
    const findings: Finding[] = [];
    for (const scheme of ['edge-fv', 'dg-ale']) {
      const costs = await stageCosts(scheme, [
        { nodes: 2e5, threads: 1, steps: 10 },
        { nodes: 2e6, threads: 1, steps: 1 },
      ]);
      findings.push(
        { quantity: `${scheme}: ns a node and stage, small and large`, measured: listed(costs) },
        atMost(`${scheme}: ratio`, costs[1] / costs[0], 1.5),
      );
    }
    return findings;
  },
};

const STEPS = 100_000;

const WATCH_MEMORY = `
  import { run } from '@kinemesh/cli';
  const samples = [];
  function sample({ step }) {
    if (step % ${STEPS / 10} > 0) return;
    gc();
    gc();
    const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
    samples.push({ held: (heapUsed + arrayBuffers) / 1e6, resident: rss / 1e6 });
  }
  const { summary } = await run(input.source, { out: input.out, threads: 1, hooks: ({ step }) => step.tap('memory', sample) });
  if (summary.steps !== ${STEPS}) throw new Error(summary.message ?? summary.steps);
  console.log(JSON.stringify(samples));`;

const swayingGas = {
  mesh: { type: 'box', cells: [8, 8] },
  material: 'ideal-gas',
  discretisation: 'edge-fv',
  mover: { type: 'prescribed', displacement: [0, '0.05 * sin(t) * sin(pi * x) * sin(pi * y)'] },
  initial: { density: '1 + x * y', velocity: [0, 0], pressure: '1 + x' },
  boundaries: { default: 'slip-wall' },
};

const memory: Study = {
  id: 'scaling-steps',
  title: 'Memory over 100,000 steps',
  method:
    'Runs on 8² cells with a history of monitors, 20 outputs and as many checkpoints. Growth is from step 10,000 to the last, ' +
    'after collecting garbage. One number kept for each step would add 0.72 MB.',
  async run() {
    const rest = {
      time: { end: STEPS / 1000, step: 1e-3 },
      monitors: { p: { type: 'range', field: 'pressure' }, load: { type: 'force', boundary: 'ymax' } },
      output: { every: STEPS / 20_000, checkpointEvery: STEPS / 20_000 },
    };
    const cases = {
      'A gas on a moving mesh': { domains: { swayingGas } },
      'A cavity': tutorialCavity(0, {}, 8),
    };
    return Object.entries(cases).flatMap(([name, source]) => {
      const samples = elsewhere(WATCH_MEMORY, { source: { ...source, ...rest }, out: scratch() });
      const [first, last] = [samples[0], samples.at(-1)];
      return [
        atMost(`${name}: growth of the heap and arrays, MB`, last.held - first.held, 0.5),
        atMost(`${name}: resident memory, last over first`, last.resident / first.resident, 1.1),
      ];
    });
  },
};

export default [threads, size, memory];
