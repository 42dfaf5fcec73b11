import { test } from 'vitest';
import { differenced } from '../support/jacobians.js';
import { box, flow, wobble } from './support.js';

const initial = {
  density: '1 + 0.2 * sin(3 * x + y)',
  velocity: ['0.4 + 0.2 * cos(2 * y + x)', '0.1 + 0.3 * sin(x - 2 * y)'],
  pressure: '1 + 0.1 * cos(2 * x * y + x)',
};

const open = {
  xmin: { type: 'inflow', totalPressure: 1.2, totalTemperature: 1 },
  xmax: { type: 'outflow', pressure: 0.9 },
  ymin: 'slip-wall',
  ymax: { type: 'far-field', density: 1, velocity: [0.5, 0], pressure: 1 },
};

/** The form in the middle of a backward Euler step, with a direction and the residual's slope along it. */
async function linearised({ viscosity, ...more }) {
  const material = {
    type: 'ideal-gas',
    gasConstant: 1,
    viscosity,
    sutherland: viscosity && { temperature: 1 },
  };
  return differenced(
    flow({
      mesh: box([3, 3], { shape: 'triangle' }),
      material,
      initial,
      time: { end: 1 },
      ...more,
    }),
  );
}

test.each([
  [
    'viscous flow on a moving mesh',
    {
      viscosity: 0.05,
      mover: wobble(2),
      bodyForce: [0, -1],
      boundaries: {
        ...open,
        xmin: { type: 'wall', temperature: 1.1 },
        ymax: { type: 'wall', velocity: [0.3, 0] },
      },
    },
  ],
  ['jst', { scheme: { flux: 'jst' }, boundaries: { default: 'slip-wall' } }],
])('the Jacobian product of %s matches finite differences', async (_, settings) => {
  const { form, q, direction, expectSlope } = await linearised(settings);
  const product = new Float64Array(q.length);
  form.jacobianProduct(q, direction, product);
  expectSlope(product);
});

test('the matrix is the exact Jacobian at first order, with every open boundary', async () => {
  const settings = { scheme: { order: 1, flux: 'roe' }, bodyForce: [0, -1], boundaries: open };
  const { expectExactMatrix } = await linearised(settings);
  expectExactMatrix();
});

test("the matrix is exact for viscous flow in 1-D too, with the walls' own rows", async () => {
  const { expectExactMatrix } = await linearised({
    mesh: box([5]),
    viscosity: 0.05,
    scheme: { order: 1 },
    mover: wobble(1),
    initial: { ...initial, velocity: ['0.2 + 0.1 * x'] },
    boundaries: { xmin: 'wall', xmax: { type: 'wall', temperature: 1.1 } },
  });
  expectExactMatrix();
});
