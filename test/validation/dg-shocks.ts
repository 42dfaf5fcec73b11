import { join } from 'node:path';
import { noShared, root, runToDisk, shared, simulate } from '../support/cases.js';
import { within, type Study } from '../support/studies.js';

const aerofoil = (id: string, scheme: string, unknowns: string): Study => ({
  id,
  title: `${scheme}: transonic NACA 0012`,
  method:
    "The shared case at Mach 0.8 and 1.25°, on SU2's 10,216 triangles, with only the scheme's name changed: " +
    `${unknowns}. The references are SU2's on the same mesh.`,
  async run() {
    if (noShared) return [{ quantity: 'Skipped', measured: 'needs ../shared' }];
    const set = { 'domains.fluid.discretisation': scheme };
    const { summary } = await runToDisk(shared('cases/naca0012.yaml'), { set });
    return [
      {
        quantity: 'Outcome',
        measured: summary.status,
        expected: 'converged',
        holds: summary.status === 'converged',
      },
      { quantity: 'Cycles', measured: summary.steps },
      { quantity: 'Residual', measured: summary.residual! },
      within('CL', summary.monitors['loads.cl'], 0.3285, 8),
      within('CD', summary.monitors['loads.cd'], 0.02148, 12),
    ];
  },
});

const step = (id: string, scheme: string, cells: number): Study => ({
  id,
  title: `${scheme}: the Mach 3 forward step`,
  method:
    `The example to t = 4, with the scheme's name changed and a spacing of 1/${cells}. At the foot of the step the pressure ` +
    "is a pitot tube's, from Rayleigh's formula.",
  async run() {
    const set = { 'domains.fluid.discretisation': scheme, 'domains.fluid.mesh.spacing': 1 / cells };
    const { values } = await simulate(join(root, 'examples/forward-step/case.yaml'), { set });
    return [within('Stagnation pressure', values.stagnation, 12.061, 3)];
  },
});

// The steps' spacings give about as many unknowns as the example has.
export default [
  aerofoil('dg-aerofoil', 'dg-ale', 'degree 3, 490,368 nodes'),
  aerofoil('dg-kinetic-aerofoil', 'gas-kinetic-dg', '61,296 coefficients of each variable'),
  step('dg-forward-step', 'dg-ale', 20),
  step('dg-kinetic-step', 'gas-kinetic-dg', 35),
];
