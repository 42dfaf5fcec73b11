import { atMost, type Finding, type Study } from '../support/studies.js';
import { elsewhere } from './tools/timing.js';

const source = (mover: unknown) => ({
  domains: {
    cube: {
      mesh: { type: 'box', from: [0, 0, 0], to: [1, 1, 1], cells: [99, 99, 99] },
      mover,
      boundaries: { zmin: { motion: { displacement: [0, 0, '0.2 * t * sin(pi * x) * sin(pi * y)'] } } },
    },
  },
  time: { end: 1 },
});

/** Runs in a process of its own, so that the peak of memory is this mover's. */
const PROGRAM = `
  import { readFileSync } from 'node:fs';
  import { prepare } from '@kinemesh/cli';
  const seconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
  const [domain] = (await prepare(input, { threads: 1 })).domains;
  const setUp = seconds();
  const moves = [0, 1, 2].map((step) => {
    const before = seconds();
    domain.advance(step / 3, 1 / 3);
    return seconds() - before;
  });
  const memory = /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1] * 1.024e-6;
  console.log(JSON.stringify({ setUp, move: moves.sort((a, b) => a - b)[1], memory }));
`;

function measure(name: string, mover: unknown): Finding[] {
  const { setUp, move, memory } = elsewhere(PROGRAM, source(mover));
  return [
    atMost(`${name}: a move, s`, move, 2),
    atMost(`${name}: peak memory, GB`, memory, 2),
    { quantity: `${name}: set-up, s`, measured: setUp },
  ];
}

export default [
  {
    id: 'movers',
    title: 'Moving a million nodes',
    method:
      'A cube of 100³ nodes, one side of which bulges by a fifth of its width, in processor time on one thread. A move is the median ' +
      'of three steps, and includes the check of every cell. Set-up includes generating the mesh.',
    run: async () => [
      ...measure('rbf', 'rbf'),
      ...measure('distance', 'distance'),
      ...measure('distance, inverse', { type: 'distance', weighting: 'inverse' }),
    ],
  },
] satisfies Study[];
