import { stateOf, vortex } from '../edge-fv/support.js';
import { shared, simulate, wire } from '../support/cases.js';
import { atLeast, atMost, median, type Study } from '../support/studies.js';
import { elsewhere, processorSeconds } from './tools/timing.js';

const NACA = shared('cases/naca0012.yaml');
const SUPG = { 'domains.fluid.discretisation': 'supg' };
const naca = (more = {}) => simulate(NACA, { threads: 1, set: { ...SUPG, ...more } });

function secondsOf(work: () => void): number {
  const times = Array.from({ length: 21 }, () => {
    const before = performance.now();
    work();
    return (performance.now() - before) / 1000;
  });
  return median(times);
}

async function newtonsLastSteps() {
  const near = stateOf(await naca({ time: { steady: true, tolerance: 1e-3 } }));
  const solver = { type: 'gmres', preconditioner: { type: 'ilu', fill: 1 }, tolerance: 1e-8 };
  const integrator = { type: 'implicit-steady', startCfl: 1e12, solver };
  const [domain] = (
    await wire(NACA, { threads: 1, set: { ...SUPG, 'domains.fluid.integrator': integrator } })
  ).domains;
  const state = stateOf({ domain });
  state.set(near);
  const residuals = Array.from({ length: 3 }, () => domain.advance(0, 0).residual);
  const solution = state.slice();
  const [far, close] = [0.1, 0.01].map((part) => {
    state.set(solution.map((value, k) => value + part * (near[k] - value)));
    return domain.advance(0, 0).residual;
  });
  return { residuals, order: Math.log10(far / close) };
}

/** Runs in a process of its own, and prints the bytes in arrays after a step, for each unknown. */
const MEMORY = `
  import { prepare } from '@kinemesh/cli';
  const [domain] = (await prepare(input, { threads: 1 })).domains;
  domain.advance(0, 0.01);
  gc();
  await new Promise((resolve) => setTimeout(resolve, 200));
  gc();
  console.log(process.memoryUsage().arrayBuffers / domain.discretisation.unknowns);
`;

function bytesPerUnknown(cells: number): number {
  return Math.round(elsewhere(MEMORY, vortex(cells, { scheme: { type: 'supg' } })));
}

export default [
  {
    id: 'supg',
    title: 'supg',
    method:
      "The transonic NACA 0012 on SU2's mesh at degree 1, from the free stream to a fall of 8 orders, on one thread. The " +
      "time includes set-up, with compiled kernels in the cache. Newton's last steps go on from a fall of 3 orders, with no " +
      'pseudo-time term and linear systems solved to 1e-8. They meet round-off too soon to show an order, so that is from ' +
      'single steps that start a tenth and a hundredth as far from the solution. Memory is that of all arrays after a step of the vortex on quads.',
    async run() {
      const { step, domain } = await naca();
      const seconds = median([
        await processorSeconds(naca),
        await processorSeconds(naca),
        await processorSeconds(naca),
      ]);

      const form = domain.discretisation.forms.residual;
      const out = form.state.slice();
      const residual = secondsOf(() => form.residual(form.state, out));
      const jacobian = secondsOf(() => form.jacobian(form.state));

      const { residuals, order } = await newtonsLastSteps();
      const [small, large] = [bytesPerUnknown(100), bytesPerUnknown(300)];
      return [
        atMost('NACA 0012: seconds', seconds, 20),
        { quantity: 'NACA 0012: iterations', measured: step },
        { quantity: 'A residual, ms', measured: 1000 * residual },
        atMost('A Jacobian, in residuals', jacobian / residual, 15),
        {
          quantity: "Newton's last residuals",
          measured: residuals.map((r) => r.toExponential(1)).join(', '),
        },
        atLeast('The order of a step', order, 1.8),
        { quantity: 'Bytes for each of 41,000 unknowns', measured: small },
        atMost('Bytes for each of 362,000 unknowns', large, Math.round(1.1 * small)),
      ];
    },
  },
] satisfies Study[];
