import { test } from 'vitest';
import { box, wobble } from '../edge-fv/support.js';
import { differenced } from '../support/jacobians.js';
import { supg } from './cases.js';

const initial = {
  density: '1 + 0.2 * sin(3 * x + y)',
  velocity: ['0.6 - 0.4 * x + 0.2 * cos(2 * y)', '0.1 + 0.3 * sin(x - 2 * y)'],
  pressure: '1 + 0.1 * cos(2 * x * y + x)',
};

test.each([
  [
    'turbulent flow at degree 1, with every kind of boundary',
    {
      mesh: box([2, 2], { shape: 'triangle' }),
      turbulence: 'spalart-allmaras',
      initial: { ...initial, nuTilde: '0.3 * x - 0.05' },
      boundaries: {
        xmin: { type: 'inflow', totalPressure: 1.2, totalTemperature: 1 },
        xmax: { type: 'outflow', pressure: 0.9 },
        ymin: { type: 'wall', temperature: 1.1 },
        ymax: 'slip-wall',
      },
    },
  ],
  [
    'laminar flow at degree 2',
    {
      scheme: { degree: 2 },
      mesh: box([2, 1], { order: 2 }),
      bodyForce: [0, -1],
      initial,
      boundaries: { default: 'wall' },
    },
  ],
  [
    'turbulent flow in 3-D at degree 2, which is differentiated column by column',
    {
      scheme: { degree: 2 },
      mesh: box([1, 1, 1], { shape: 'tetrahedron' }),
      mover: wobble(3),
      turbulence: 'spalart-allmaras',
      initial: { ...initial, velocity: [...initial.velocity, '0.2 * z - 0.3 * x'] },
      boundaries: { zmin: 'wall', default: 'slip-wall' },
    },
  ],
])('the matrix is the exact Jacobian of %s', async (_, settings) => {
  const material = { type: 'ideal-gas', gasConstant: 1, viscosity: 0.02, sutherland: { temperature: 1 } };
  const { expectExactMatrix } = await differenced(
    supg({ material, mover: wobble(2), time: { end: 1 }, ...settings }),
  );
  expectExactMatrix();
});
