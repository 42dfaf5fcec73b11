import { rhoCentralFoam } from '../support/openfoam.js';
import { atMost, medianRun, type Study } from '../support/studies.js';
import { FORWARD_STEP } from './tools/problems.js';
import { command, elsewhere, profileRows } from './tools/timing.js';

const FLAGS = ['--set', 'domains.fluid.discretisation=convex-cg', '--set', 'output={}'];
/** Of ssp-rk43. */
const STAGES = 4;

/** What a process holds after two steps, once its garbage is collected. */
const MEMORY = `
  import { prepare } from '@kinemesh/cli';
  import { Run } from '@kinemesh/core';
  const run = new Run(await prepare(input.file, { set: input.set, threads: 1 }));
  await run.complete({ stopAfter: 2 });
  gc();
  await new Promise((resolve) => setTimeout(resolve, 200));
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  console.log(JSON.stringify({ nodes: run.simulation.domains[0].discretisation.nodes, bytes: heapUsed + arrayBuffers }));`;

const memory = (refine: number) =>
  elsewhere(MEMORY, {
    file: FORWARD_STEP,
    set: { 'domains.fluid.discretisation': 'convex-cg', 'domains.fluid.mesh.refine': refine },
  });

export default [
  {
    id: 'forward-step-convex',
    title: 'The Mach 3 forward step under convex-cg',
    method:
      "`examples/forward-step` (16,449 nodes) to t = 4 on one thread, with convex-cg's defaults: the entropy commutator, " +
      'and two passes of limiting on density and entropy. Times are processor seconds of the whole command. ryujin ' +
      'took 0.61 F on the same problem, though in a third as many stages ([why](methods/convex-cg.md#limits)). ' +
      'Memory is the growth of the heap and arrays from this mesh to one twice refined, ' +
      'the mesh and the integrator included.',
    async run() {
      const [coarse, fine] = [memory(0), memory(2)];
      command(FORWARD_STEP, [...FLAGS, '--stop-after', '2']);
      const { seconds, summary, log } = medianRun(() => command(FORWARD_STEP, [...FLAGS, '--profile']));
      const nanoseconds = (1e9 * seconds) / (summary.domains.fluid.nodes * summary.steps * STAGES);
      return [
        { quantity: `Seconds for ${summary.steps} steps of four stages`, measured: seconds },
        { quantity: 'ns a node and stage', measured: nanoseconds },
        atMost('The same in F', nanoseconds / rhoCentralFoam().nsPerCellStep, 0.35),
        atMost('Bytes a node', (fine.bytes - coarse.bytes) / (fine.nodes - coarse.nodes), 1500),
        ...profileRows(log),
      ];
    },
  },
] satisfies Study[];
