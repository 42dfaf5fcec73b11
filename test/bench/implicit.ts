import { shared } from '../support/cases.js';
import { atMost, medianRun, type Study } from '../support/studies.js';
import { command } from './tools/timing.js';

const runNaca = () => command(shared('cases/naca0012.yaml'));

const steadyNaca: Study = {
  id: 'implicit-naca0012',
  title: 'A steady transonic aerofoil',
  method:
    "The NACA 0012 at Mach 0.8 on SU2's mesh of 5,233 nodes, from the free stream until the residual has fallen 8 " +
    'orders, with the defaults of edge-fv, on one thread.',
  async run() {
    runNaca();
    const { seconds, summary } = medianRun(runNaca);
    const { steppingSeconds, steps } = summary;
    return [
      atMost('The whole command, with its report, s', seconds, 5),
      { quantity: 'The iterations alone, s', measured: steppingSeconds },
      { quantity: 'Iterations', measured: steps },
    ];
  },
};

export default [steadyNaca];
