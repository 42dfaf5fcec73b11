import { matchSerial } from '../support/ranks.js';
import { BLAST } from './cases.js';

// The movers, convex-cg and supg share a file, and so its launches.

const SLIDE = { motion: 'slide' };
const STRIP = { type: 'box', to: [2, 1], cells: [20, 8], shape: 'triangle' };

/** Most ranks see neither the moving end nor the sliding lip. */
const PISTON = {
  mesh: { ...STRIP, grading: [3, 1], groups: { lip: 'y < 1e-9 && x > 1.7' } },
  boundaries: { xmax: { motion: { displacement: ['-0.1 * t * sin(pi * y)', 0] } }, lip: SLIDE },
};
const BEND = {
  mesh: { type: 'box', cells: [4, 18], warp: ['(1 + x) * cos(3 * y)', '(1 + x) * sin(3 * y)'] },
  boundaries: { ymax: { motion: { angle: '-0.1 * t' } }, xmin: SLIDE, xmax: SLIDE },
};
const WAVE = {
  mesh: { ...STRIP, periodic: ['x'] },
  boundaries: {
    ymin: { motion: { displacement: ['0.1 * t', '0.15 * t * cos(pi * x + 0.5)'] } },
    ymax: SLIDE,
  },
};
const moved = (grid, mover) => ({ domains: { grid: { ...grid, mover } }, time: { end: 1, step: 1 / 3 } });

const fluid = (domain, time) => ({ domains: { fluid: domain }, time });
const scheme = (discretisation, rest) => ({
  set: { 'domains.fluid.discretisation': discretisation, ...rest },
});

const CARRIED = {
  mesh: { ...STRIP, periodic: ['x'], grading: [1, 2] },
  material: { type: 'advection', velocity: ['1 + 0.3 * sin(pi * x)', '0.3 + 0.2 * cos(pi * x)'] },
  initial: { u: 'x * (2 - x) * sin(3 * pi * x + 4 * y) + (sin(5 * pi * x) * sin(7 * y) > 0.2 ? 1 : 0)' },
  boundaries: { ymin: { type: 'prescribed', u: 'sin(3 * pi * x)' }, ymax: 'outflow' },
};
const STIRRED = {
  mesh: { ...STRIP, order: 2, periodic: ['x'] },
  material: 'ideal-gas',
  discretisation: 'convex-cg',
  mover: 'lagrangian-strain',
  initial: {
    density: '1 + 0.2 * sin(pi * x + 3 * y)',
    velocity: ['0.4 * sin(pi * x) * cos(2 * y)', '0.3 * cos(3 * pi * x) * sin(pi * y)'],
    pressure: '1 + 0.3 * y * sin(2 * pi * x)',
  },
  boundaries: { default: { type: 'slip-wall', ...SLIDE } },
};
const STREAM = { density: 1.4, velocity: [0.3, 0], pressure: 1, nuTilde: 0.02 };
const TIGHT = { type: 'bdf2', tolerance: 1e-11 };
const PLATE = {
  mesh: { type: 'box', to: [3, 1], cells: [15, 3], groups: { plate: 'y < 1e-9 && x > 2.2' } },
  material: { type: 'ideal-gas', viscosity: 0.002 },
  turbulence: 'spalart-allmaras',
  discretisation: 'supg',
  integrator: TIGHT,
  mover: 'distance',
  initial: STREAM,
  boundaries: {
    plate: { type: 'wall', motion: { displacement: [0, '0.3 * t * (x - 2.2)'] } },
    default: { type: 'far-field', ...STREAM },
  },
};

matchSerial({
  'laplace, far from what moves': { source: moved(PISTON, 'laplace'), tolerance: 1e-9 },
  'elasticity, sliding along curves': {
    source: moved(BEND, { type: 'elasticity', stiffening: 'size' }),
    tolerance: 1e-9,
  },
  'springs across a seam, in increments': {
    source: moved(WAVE, { type: 'spring', maxStrain: 0.06 }),
    tolerance: 1e-9,
  },
  'a Delaunay graph that is rebuilt': {
    source: moved(WAVE, { type: 'delaunay-graph', rebuildBelow: 0.95 }),
    resumeAfter: 1,
  },
  'rbf on few centres, sliding along curves': { source: moved(BEND, { type: 'rbf', maxCentres: 16 }) },
  'inverse distances across a seam': { source: moved(WAVE, { type: 'distance', weighting: 'inverse' }) },

  'convex-cg on a blast, with the consistent mass matrix': {
    source: BLAST,
    options: scheme({ type: 'convex-cg', massMatrix: 'consistent' }, { 'time.end': 0.015 }),
    ranks: [2, 3, 4],
  },
  'convex-cg on a scalar within its global range': {
    source: fluid(
      {
        ...CARRIED,
        discretisation: {
          type: 'convex-cg',
          highOrder: 'entropy-residual',
          limiter: { type: 'zalesak', bounds: 'global' },
        },
      },
      { end: 0.05 },
    ),
  },
  'convex-cg on a mesh that follows the gas': { source: fluid(STIRRED, { end: 0.04 }), resumeAfter: 1 },

  'supg of degree 2 on a steady scalar': {
    source: fluid(
      {
        ...CARRIED,
        mesh: { ...CARRIED.mesh, cells: [16, 4] },
        discretisation: { type: 'supg', degree: 2 },
        initial: { u: 0 },
      },
      { steady: true, tolerance: 1e-11 },
    ),
    tolerance: 1e-8,
  },
  'supg on a turbulent gas, over a plate that lifts': {
    source: fluid(PLATE, { end: 0.15, step: 0.05 }),
    tolerance: 1e-8,
    resumeAfter: 1,
  },
});
