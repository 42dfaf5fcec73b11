import { join } from 'node:path';
import { root, scratch } from '../support/cases.js';
import { kinemesh } from '../support/command.js';
import { atMost, medianRun, type Study } from '../support/studies.js';
import { steelCantilever, tutorialCavity } from './tools/problems.js';
import { command } from './tools/timing.js';

const VORTEX = join(root, 'examples/moving-vortex');
const emptyCache = () => ({ KINEMESH_CACHE: join(scratch(), 'cache') });

const vortex = (scheme: string) => [
  join(VORTEX, 'case.yaml'),
  '--set',
  `domains.fluid.discretisation=${scheme}`,
];
const SMALL_CASES = {
  ...Object.fromEntries(
    ['edge-fv', 'convex-cg', 'supg', 'dg-ale', 'gas-kinetic-dg'].map((name) => [name, vortex(name)]),
  ),
  'edge-fv, incompressible': [tutorialCavity(undefined, {}, 16)],
  ...Object.fromEntries(
    ['hybrid-solid', 'fe-solid'].map((name) => [name, [steelCantilever(name, [20, 2, 2])]]),
  ),
};

const firstStep: Study = {
  id: 'start-up-step',
  title: 'The first step',
  method:
    'Seconds on the clock from the start of the process until the first step has been taken and its results written, on one ' +
    'thread. The gases are `examples/moving-vortex`, the liquid a cavity of 16² cells, and the solids a cantilever of 80 bricks. ' +
    'A cold cache is an empty one.',
  async run() {
    return Object.entries(SMALL_CASES).flatMap(([name, [source, ...flags]]) => {
      let cache = emptyCache();
      const start = () => ({
        seconds: command(source, [...flags, '--stop-after', '1'], cache).summary.wallSeconds,
      });
      const cold = medianRun(() => {
        cache = emptyCache();
        return start();
      });
      return [
        atMost(`${name}: cold`, cold.seconds, 10),
        atMost(`${name}: warm`, medianRun(start).seconds, 1),
      ];
    });
  },
};

function compare(cache: object) {
  const started = performance.now();
  const { status, stderr } = kinemesh(['compare', VORTEX], {
    cwd: scratch(),
    env: { ...cache, KINEMESH_THREADS: undefined },
  });
  if (status !== 0) throw new Error(stderr);
  return { cache, seconds: (performance.now() - started) / 1000 };
}

const firstComparison: Study = {
  id: 'start-up-comparison',
  title: 'The first comparison',
  method:
    'That of `npm start`, nine runs of three schemes with their reports, in seconds on the clock on every core.',
  async run() {
    const cold = medianRun(() => compare(emptyCache()));
    return [
      atMost('Cold cache', cold.seconds, 60),
      { quantity: 'Warm cache', measured: medianRun(() => compare(cold.cache)).seconds },
    ];
  },
};

export default [firstStep, firstComparison];
