import { matchSerial } from '../support/ranks.js';
import { BLAST, PITCHING, VORTEX } from './cases.js';

const scheme = (options) => ({ set: { 'domains.fluid.discretisation': { type: 'edge-fv', ...options } } });
const IMPLICIT = { type: 'bdf2', tolerance: 1e-11 };

matchSerial({
  'a blast in a box of triangles, under every monitor': { source: BLAST, ranks: [2, 3, 4], resumeAfter: 2 },
  'the same in native code': { source: BLAST, options: { backend: 'native' }, ranks: [2] },
  'the wide stencil of jst': { source: BLAST, options: scheme({ flux: 'jst' }) },
  'turbulence on a deforming mesh, with a wall that one rank alone holds': {
    source: BLAST,
    options: {
      set: {
        'domains.fluid.material': { type: 'ideal-gas', viscosity: 0.002 },
        'domains.fluid.turbulence': 'spalart-allmaras',
        'domains.fluid.integrator': 'ssp-rk3',
        'domains.fluid.boundaries.xmin': 'wall',
        'domains.fluid.mover': { type: 'prescribed', displacement: ['t * sin(2 * x + 3 * y)', 0] },
        'time.end': 0.02,
      },
    },
  },
  'a periodic vortex on a deforming mesh': { source: VORTEX, ranks: [2, 3, 4], resumeAfter: 2 },
  'a pitching aerofoil': { source: PITCHING, resumeAfter: 2 },
  'implicit steps on a deforming mesh': {
    source: VORTEX,
    options: { set: { 'domains.fluid.integrator': IMPLICIT, 'time.step': 0.1 } },
    tolerance: 1e-8,
    ranks: [2, 3, 4],
    resumeAfter: 2,
  },
  'a steady aerofoil': {
    source: PITCHING,
    options: { backend: 'native', set: { time: { steady: true, tolerance: 1e-11 } } },
    tolerance: 1e-7,
  },
});
