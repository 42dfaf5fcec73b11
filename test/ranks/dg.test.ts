import { oneDomain } from '../dg/cases.js';
import { matchSerial } from '../support/ranks.js';
import { BLAST, VORTEX } from './cases.js';

const VISCOUS = { type: 'ideal-gas', viscosity: 0.01 };
const SPECTRAL = { type: 'dg-ale', degree: 2 };

const inFluid = (fluid, rest = {}) => ({
  set: {
    ...Object.fromEntries(Object.entries(fluid).map(([key, value]) => [`domains.fluid.${key}`, value])),
    ...rest,
  },
});

/** Viscous, and strong enough to call on the positivity limiter. Some ranks hold cells of one shape only. */
const blast = (discretisation, end) => ({
  source: BLAST,
  options: inFluid(
    {
      discretisation,
      'mesh.cells': [14, 6],
      'mesh.shape': 'mixed',
      material: { type: 'ideal-gas', viscosity: 0.002 },
      'initial.pressure': 'inside ? 4 : 0.01 + 0.01 * x',
      'boundaries.ymin': 'wall',
    },
    { 'time.end': end },
  ),
  ranks: [2, 3, 4],
  resumeAfter: 1,
});

const vortex = (discretisation, end) => ({
  source: VORTEX,
  options: inFluid(
    { discretisation, 'mesh.cells': [11, 9], 'mesh.order': 2, material: VISCOUS },
    { 'time.end': end },
  ),
  resumeAfter: 1,
});

const SWIRL = { density: '1 + 0.2 * x * y', velocity: ['-0.3 * y', '0.4 * x'], pressure: '1 + 0.1 * x' };
const QUARTER_TURN = oneDomain(
  {
    mesh: {
      type: 'box',
      cells: [5, 12],
      order: 2,
      warp: ['(1 + x) * cos(pi * y / 2)', '(1 + x) * sin(pi * y / 2)'],
      periodic: ['y'],
    },
    material: VISCOUS,
    discretisation: SPECTRAL,
    initial: SWIRL,
    boundaries: { xmin: 'wall', xmax: { type: 'prescribed', ...SWIRL } },
  },
  { time: { end: 0.02 }, monitors: { loads: { type: 'force', boundary: 'xmin' } } },
);

const SCALAR_SHOCK = oneDomain(
  {
    mesh: { type: 'box', cells: [40], periodic: ['x'] },
    material: 'burgers',
    discretisation: 'dg-ale',
    initial: { u: 'x < 0.31 ? 3 : x < 0.69 ? 1 : 0.8' },
  },
  { time: { end: 0.005 } },
);

/** Pyramids are cut by the ranks of their vertices, which across a seam depend on nodes that a part may lack. */
const PERIODIC_SOLIDS = oneDomain(
  {
    mesh: { type: 'box', to: [3, 1, 1], cells: [9, 3, 3], shape: 'mixed', periodic: ['x', 'y'] },
    material: { type: 'advection', velocity: [1, 0.5, 0.2] },
    discretisation: { type: 'dg-ale', degree: 1, dealias: false },
    initial: { u: 'sin(2 * x + 3 * y + z)' },
    boundaries: { default: 'outflow' },
  },
  { time: { end: 0.001 } },
);

const STREAM = { density: 1.4, velocity: [0.5, 0], pressure: 1 };
const bump = (discretisation) => ({
  source: oneDomain(
    {
      mesh: {
        type: 'box',
        to: [3, 1],
        cells: [15, 4],
        order: 2,
        warp: ['x', 'y + 0.06 * (1 - y) * exp(-6 * (x - 1.4)^2)'],
      },
      material: 'ideal-gas',
      discretisation,
      initial: STREAM,
      boundaries: { default: { type: 'far-field', ...STREAM }, ymin: 'slip-wall' },
    },
    { time: { steady: true, tolerance: 1e-8 }, monitors: { loads: { type: 'force', boundary: 'ymin' } } },
  ),
  tolerance: 1e-6,
  resumeAfter: 33,
});

matchSerial({
  'dg-ale: a blast on triangles and quads': blast(SPECTRAL, 0.004),
  'dg-ale: a periodic vortex on a curved, deforming mesh': vortex(SPECTRAL, 0.2),
  'dg-ale: a swirl through a periodic turn': { source: QUARTER_TURN },
  'dg-ale: shocks in a scalar, measured against its whole range': { source: SCALAR_SHOCK },
  'dg-ale: solids of every shape': { source: PERIODIC_SOLIDS },
  'dg-ale: steady flow over a bump': bump({ ...SPECTRAL, shockCapturing: false }),
  'gas-kinetic-dg: a blast on triangles and quads': blast('gas-kinetic-dg', 0.006),
  'gas-kinetic-dg: a periodic vortex on a curved, deforming mesh': vortex('gas-kinetic-dg', 0.2),
  'gas-kinetic-dg: steady flow over a bump': bump('gas-kinetic-dg'),
});
