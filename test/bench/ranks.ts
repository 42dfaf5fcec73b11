import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundledPlugins } from '@kinemesh/cli';
import { scratch } from '../support/cases.js';
import { bin, kinemesh } from '../support/command.js';
import { mpirun, noMpi } from '../support/mpi.js';
import { atLeast, median, type Finding, type Study } from '../support/studies.js';

const STEPS = 20;

const wave = (discretisation: string, cells: readonly number[]) => ({
  domains: {
    fluid: {
      mesh: { type: 'box', to: cells.map((count) => count / cells[0]), cells },
      material: 'ideal-gas',
      discretisation,
      initial: { density: '1 + 0.2 * sin(6 * x + 4 * y)', velocity: cells.map(() => 0.3), pressure: 1 },
      boundaries: { default: 'slip-wall' },
    },
  },
  time: { end: 100 },
});

/** The summary of some steps of the command, on one thread of each rank. */
function stepped(source: object, ranks: number, steps = STEPS) {
  if (noMpi) throw new Error('This benchmark needs Open MPI.');
  const cwd = scratch();
  writeFileSync(join(cwd, 'case.yaml'), JSON.stringify(source));
  const args = [
    'run',
    'case.yaml',
    '--out',
    'out',
    '--threads',
    '1',
    '--stop-after',
    String(steps),
    '--quiet',
  ];
  const { status, stderr } = ranks > 1 ? mpirun(ranks, [bin, ...args], { cwd }) : kinemesh(args, { cwd });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(readFileSync(join(cwd, 'out/summary.json'), 'utf8'));
}

const speedUp: Study = {
  id: 'ranks-speed-up',
  title: 'Two ranks against one',
  method:
    'A density wave in a box, explicit, through the command on one thread a rank, with Open MPI over shared memory ' +
    'and METIS. Medians of seven pairs of runs, of the time spent stepping. Ranks wait for the slower core, so other ' +
    "tenants of a virtual machine's host widen the range.",
  async run() {
    const cases = [
      { name: 'edge-fv, 700² cells', source: wave('edge-fv', [700, 700]), steps: 40 },
      { name: 'dg-ale, 160² cells', source: wave('dg-ale', [160, 160]), steps: 40 },
    ];
    return cases.flatMap(({ name, source, steps }) => {
      const ratios = Array.from(
        { length: 7 },
        () => stepped(source, 1, steps).steppingSeconds / stepped(source, 2, steps).steppingSeconds,
      );
      const range = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)).join(' to ');
      return [atLeast(`Speed-up, ${name}`, median(ratios), 1.6), { quantity: 'Its range', measured: range }];
    });
  },
};

/** The network of the model: a message's latency in seconds, and each rank's bytes a second. */
const NETWORK = { latency: 3e-6, bandwidth: 5e8 };
const MODEL_RANKS = 1000;
/** METIS's default bound on the heaviest part. */
const IMBALANCE = 1.03;

interface Scheme {
  readonly name: string;
  /** Of a cube of cells, which is halved between two ranks. */
  readonly side: number;
  /** Whether its unknowns lie at vertices, of which a cube of m³ cells has (m + 1)³. */
  readonly atVertices: boolean;
  /** The sides of each rank's cube in the model. */
  readonly loads: readonly number[];
}

function trafficAndModel({ name, side, atVertices, loads }: Scheme, callSeconds: number): Finding[] {
  const source = wave(name, [side, side, side]);
  const [alone, { traffic }] = [stepped(source, 1), stepped(source, 2)];
  const [sums, exchanges, bytes] = [traffic.sums, traffic.exchanges, traffic.bytes].map(
    (count) => count / STEPS,
  );
  const { overlap } = bundledPlugins.flatMap(({ entries }) => entries).find((entry) => entry.name === name)!;
  const extra = Number(atVertices);
  const secondsEach = alone.steppingSeconds / STEPS / (side + extra) ** 3;
  const bytesEach = bytes / ((overlap! + extra) * (side + extra) ** 2);

  const efficiency = (m: number) => {
    const held = (m + 2 * overlap! + extra) ** 3;
    const exchanging =
      exchanges * (NETWORK.latency + 26 * callSeconds) + ((held - m ** 3) * bytesEach) / NETWORK.bandwidth;
    const summing = sums * (Math.floor(Math.log2(MODEL_RANKS)) + 2) * (NETWORK.latency + callSeconds);
    return (m ** 3 * secondsEach) / (IMBALANCE * held * secondsEach + exchanging + summing);
  };
  return [
    { quantity: `${name}, ${side}³ cells: messages a step to each neighbour`, measured: exchanges },
    { quantity: `${name}: mean size of one, kB`, measured: bytes / exchanges / 1000 },
    { quantity: `${name}: sums over all ranks a step`, measured: sums },
    { quantity: `${name}: one rank's time a step, ms`, measured: (1000 * alone.steppingSeconds) / STEPS },
    ...loads.map((m) => ({
      quantity: `**Model**: efficiency of ${name} on 1,000 ranks of ${m}³ cells each`,
      measured: efficiency(m).toFixed(2),
    })),
  ];
}

const messages: Study = {
  id: 'ranks-traffic',
  title: 'Messages a step, and a model of 1,000 ranks',
  method:
    "The same wave in a cube that two ranks share, over 20 steps; the counts are `traffic` of the run's summary. " +
    'The efficiencies are not measured: they follow from these figures by [the model](clusters.md#how-it-scales).',
  async run() {
    const { traffic } = stepped(wave('edge-fv', [16, 8]), 2, 2000);
    const callSeconds = traffic.seconds / (traffic.sums + traffic.exchanges);
    return [
      {
        quantity: 'Time of a small message there and back, waiting included, µs',
        measured: 1e6 * callSeconds,
      },
      ...trafficAndModel({ name: 'edge-fv', side: 48, atVertices: true, loads: [20, 50, 100] }, callSeconds),
      ...trafficAndModel({ name: 'dg-ale', side: 14, atVertices: false, loads: [10, 25] }, callSeconds),
    ];
  },
};

export default [speedUp, messages];
