import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/cases.js';
import { NEEDS_MPI, noMpi } from '../support/mpi.js';
import { matchSerial, runOnRanks } from '../support/ranks.js';

/** A pulse of pressure under a lid, which is as long as all the ranks' parts together. */
const lidded = (lid, coupler, fluid = {}) => ({
  domains: {
    fluid: {
      mesh: { type: 'box', to: [2, 0.5], cells: [36, 9] },
      material: 'ideal-gas',
      discretisation: 'edge-fv',
      initial: { density: 1.4, velocity: [0, 0], pressure: '1 + 0.2 * exp(-8 * (x - 0.7)^2) + 0.02 * x' },
      boundaries: { ymin: 'slip-wall', default: { type: 'slip-wall', motion: 'slide' } },
      ...fluid,
    },
    lid,
  },
  coupling: {
    coupler,
    interfaces: { wet: { between: ['fluid.ymax', lid.body ? 'lid' : 'lid.ymin'], ambientPressure: 1 } },
  },
  time: { end: 0.1, step: 0.02 },
  monitors: {
    loads: { type: 'force', domain: 'fluid', boundary: 'ymax' },
    work: 'interface-work',
  },
});

const SOLID = {
  mesh: { type: 'box', from: [0, 0.5], to: [2, 0.6], cells: [14, 2] },
  material: { type: 'st-venant-kirchhoff', density: 5, young: 100, poisson: 0.3 },
  discretisation: 'hybrid-solid',
  boundaries: { xmin: 'fixed', xmax: 'fixed' },
};
const BODY = { body: { mass: 0.5, free: ['y'] } };
const EXPLICIT = { integrator: 'ssp-rk3' };

matchSerial({
  'a gas under an elastic lid, iterated': {
    source: lidded(SOLID, { type: 'iqn-ils', tolerance: 1e-9 }, EXPLICIT),
    tolerance: 1e-7,
    ranks: [2, 3, 4],
    resumeAfter: 2,
  },
  'a gas under a rigid lid, staggered': { source: lidded(BODY, 'staggered', EXPLICIT), resumeAfter: 2 },
  'the same by Lagrange multipliers': {
    source: lidded({ ...BODY, integrator: 'central-difference' }, 'lagrange-multiplier', EXPLICIT),
  },
});

test.skipIf(noMpi)(
  `an implicit coupled run resumes bit for bit on as many ranks as before ${NEEDS_MPI}`,
  () => {
    const source = { ...lidded(BODY, 'iqn-ils', { integrator: 'bdf2' }), time: { end: 0.06, step: 0.02 } };
    const options = { backend: 'js' as const, out: scratch() };
    const [unbroken, , resumed] = runOnRanks(2, [
      { source, options: { backend: 'js' } },
      { source, options: { ...options, stopAfter: 2 } },
      { source, options: { ...options, resume: true } },
    ]);
    const historyOf = ({ folder }) => readFileSync(join(folder, 'history.csv'), 'utf8');
    expect(resumed.summary).toMatchObject({ status: 'completed', steps: 3 });
    expect(historyOf(resumed)).toBe(historyOf(unbroken));
  },
);
