import { shared, simulate } from '../support/cases.js';
import type { Finding, Study } from '../support/studies.js';
import { FORWARD_STEP, forwardStepOf, steelCantilever, tutorialCavity } from './tools/problems.js';
import { roofs } from './tools/roofs.js';

const SHOWN = 4;

const forwardStep = (scheme: string, nodes: number, stopAfter: number) => ({
  source: FORWARD_STEP,
  set: forwardStepOf(scheme, nodes),
  stopAfter,
});

const CASES = {
  'edge-fv, forward step': forwardStep('edge-fv', 2e5, 60),
  'convex-cg, forward step': forwardStep('convex-cg', 16e3, 300),
  'dg-ale, forward step': forwardStep('dg-ale', 65e3, 200),
  'supg, NACA 0012': {
    source: shared('cases/naca0012.yaml'),
    set: { 'domains.fluid.discretisation': 'supg' },
  },
  Cavity: { source: tutorialCavity() },
  Cantilever: { source: steelCantilever('hybrid-solid') },
};

const percent = (part: number) => `${(100 * part).toFixed(0)}%`;

async function dearestKernels(label: string, { source, ...options }): Promise<Finding[]> {
  const { simulation } = await simulate(source, { ...options, backend: 'native', threads: 1, profile: true });
  const { loops } = simulation.compute;
  const secondsOf = (some: typeof loops) => some.reduce((sum, { seconds }) => sum + seconds, 0);
  const groups = [...new Set(loops.map(({ name }) => name))].map((name) =>
    loops.filter((loop) => loop.name === name),
  );
  const { bandwidth, arithmetic } = roofs();
  return groups
    .toSorted((a, b) => secondsOf(b) - secondsOf(a))
    .slice(0, SHOWN)
    .map((group) => {
      const works = group.map((loop) => loop.work());
      const rate = (of: 'bytes' | 'operations') =>
        works.reduce((sum, work) => sum + work[of], 0) / secondsOf(group);
      return {
        quantity: `${label}: \`${group[0].name}\`, ${percent(secondsOf(group) / secondsOf(loops))} of kernel time`,
        measured: `${percent(rate('bytes') / bandwidth)} of bandwidth, ${percent(rate('operations') / arithmetic)} of peak`,
      };
    });
}

export default [
  {
    id: 'kernels',
    title: 'The main kernels under the two roofs',
    method:
      'The dearest kernels of each benchmark on one thread, over all their calls. The forward step has 200,000 nodes under edge-fv, ' +
      "16,000 under convex-cg and 65,000 under dg-ale. Work is counted by running the compiler's own record of a kernel on the " +
      "run's data. In a call, each entry of an array counts once if it is read and once if it is written, which is the least that " +
      'must move; data that stay in a cache can pass 100%. A division, root or power counts as one operation, though it takes ' +
      'as long as dozens, and comparisons and gathers as none.',
    async run() {
      const findings: Finding[] = [];
      for (const [label, options] of Object.entries(CASES))
        findings.push(...(await dearestKernels(label, options)));
      return findings;
    },
  },
] satisfies Study[];
