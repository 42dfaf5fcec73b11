import { Algebra } from '@kinemesh/linalg';
import { expect } from 'vitest';
import { difference, js, largest } from '../edge-fv/support.js';
import { wire } from './cases.js';

/** A case's residual form in mid-step, and its slope along some direction by central differences. */
export async function differenced(source) {
  const { domains, compute } = await wire(source, js);
  const [{ discretisation, geometry, view }] = domains;
  const form = discretisation.forms.residual;
  geometry.beginStep(0, 0.1, view);
  form.beginStep({ time: 0.1, weights: [10, -10], past: [form.state.slice()] });

  const q = form.state.map((value, k) => value + 0.01 * Math.cos(7 * k));
  const direction = q.map((_, k) => Math.sin(k * k));
  const [ahead, behind] = [1e-7, -1e-7].map((step) => {
    const residual = new Float64Array(q.length);
    form.residual(
      q.map((value, k) => value + step * direction[k]),
      residual,
    );
    return residual;
  });
  const slope = difference(ahead, behind).map((change) => change / 2e-7);
  const expectSlope = (product) =>
    expect(largest(difference(product, slope))).toBeLessThan(1e-6 * largest(slope));
  const expectExactMatrix = () => {
    const product = new Float64Array(q.length);
    new Algebra(compute).multiply(form.jacobian(q), direction, product);
    expectSlope(product);
  };
  return { form, q, direction, expectSlope, expectExactMatrix };
}
