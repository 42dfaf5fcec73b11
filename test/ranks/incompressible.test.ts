import { join } from 'node:path';
import { flowCase, taylorGreen } from '../incompressible/cases.js';
import { root } from '../support/cases.js';
import { matchSerial } from '../support/ranks.js';

const tight = (type) => ({ type, tolerance: 1e-8 });
const STEPS = { end: 0.05, step: 0.01 };
const SOLVED = 1e-7;

/** Only the rank at one end sees that the domain is open, and only that at the other that it changes in time. */
function channel(scheme, time) {
  const mesh = {
    type: 'box',
    to: [3, 1],
    cells: [27, 6],
    shape: 'triangle',
    warp: ['x', 'y + 0.1 * (1 - y) * sin(2 * x)'],
  };
  const boundaries = {
    xmin: { type: 'inflow', velocity: ['1.5 * y * (2 - y) * (1 + t)', 0] },
    xmax: { type: 'outflow', pressure: '3 + 0.1 * y', tractionFree: true },
    ymin: 'wall',
    ymax: 'slip-wall',
  };
  const monitors = { loads: { type: 'force', boundary: ['ymin', 'ymax'] } };
  return flowCase(
    scheme,
    { mesh, viscosity: 0.05, initial: { velocity: [1, 0] }, boundaries },
    { time, monitors },
  );
}

/** What enters at one end is a little more than leaves at the other, and is spread over all ranks. */
function leakyBox(scheme, time) {
  const boundaries = {
    xmin: { type: 'inflow', velocity: ['1.01 * sin(pi * y)', 0] },
    xmax: { type: 'inflow', velocity: ['sin(pi * y)', 0] },
    ymin: 'wall',
    ymax: { type: 'wall', velocity: [1, 0] },
  };
  const mesh = { type: 'box', to: [3, 1], cells: [27, 7] };
  const monitors = { loads: { type: 'force', boundary: ['ymin', 'xmin'] } };
  return flowCase(scheme, { mesh, viscosity: 0.05, boundaries }, { time, monitors });
}

const underWall = {
  time: { end: 4e-4, step: 2e-4 },
  'domains.wall.initial.displacement': [0, '2e-4 * sin(pi * x / length)'],
  'domains.liquid.discretisation.scheme': tight('projection'),
  'coupling.coupler': tight('semi-implicit'),
  'monitors.swing': null,
};

matchSerial({
  'implicit-projection in an open channel': {
    source: channel(tight('implicit-projection'), STEPS),
    tolerance: SOLVED,
  },
  'projection on a periodic mesh that deforms': {
    source: taylorGreen(tight('projection'), 18, 'quad', 0.01, 0.05),
    tolerance: SOLVED,
    ranks: [4],
    resumeAfter: 2,
  },
  'coupled steps in an open channel': {
    source: channel(tight('coupled'), { end: 0.03, step: 0.01 }),
    tolerance: SOLVED,
    ranks: [2],
    resumeAfter: 1,
  },
  'a steady flow in a closed box': {
    source: leakyBox('coupled', { steady: true, tolerance: 1e-10 }),
    tolerance: SOLVED,
  },
  'artificial-compressibility, which is explicit': {
    source: leakyBox({ type: 'artificial-compressibility', tolerance: 0.5 }, { end: 0.02, step: 0.01 }),
  },
  'up-ac, with its unfinished solves': {
    source: channel({ type: 'up-ac', tolerance: 1e-4 }, { end: 0.01, step: 0.01 }),
    tolerance: 1e-4,
    ranks: [2],
  },
  'a light wall on a liquid, coupled semi-implicitly': {
    source: join(root, 'examples/couplers'),
    options: { set: underWall },
    tolerance: 1e-6,
  },
});
