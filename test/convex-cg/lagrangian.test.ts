import { describe, expect, test } from 'vitest';
import { orders } from '../support/cases.js';
import { expectWithin, relativeErrors, solve } from './support.js';

const js = { backend: 'js' };

/** The mover's velocities at the start, beside each node's position, for a scalar carried by `velocity`. */
async function nodeVelocities(mesh, velocity, { mover = 'lagrangian', motion, step = 0 } = {}) {
  const { domain } = await solve(
    {
      mesh: { type: 'box', ...mesh },
      material: { type: 'advection', velocity },
      mover,
      initial: { u: 1 },
      boundaries: {
        default: { type: 'outflow', motion: motion ?? { displacement: velocity.map((v) => `t * (${v})`) } },
      },
      time: { end: 1 },
    },
    { ...js, stopAfter: 0 },
  );
  const { points, staged } = domain.geometry;
  const out = new Float64Array(points.length);
  staged.velocities({ time: 0, step, points, view: domain.view }, out);
  const row = (array, node) => [...array.subarray(node * velocity.length, (node + 1) * velocity.length)];
  return Array.from({ length: domain.mesh.nodeCount }, (_, node) => ({
    x: row(points, node),
    w: row(out, node),
  }));
}

const worst = (nodes, exact) =>
  Math.max(...nodes.flatMap(({ x, w }) => exact(...x).map((v, d) => Math.abs(v - w[d]))));

describe('the butterfly lift', () => {
  test.each([2, 3, 4])('to order %i is exact for cubic velocities away from the boundary', async (order) => {
    const nodes = await nodeVelocities({ shape: 'triangle', cells: [10, 10], order }, [
      'x^3 - x * y',
      'x * y^2',
    ]);
    const inside = nodes.filter(({ x }) => x.every((c) => Math.abs(c - 0.5) < 0.21));
    expect(worst(inside, (x, y) => [x ** 3 - x * y, x * y * y])).toBeLessThan(1e-13);
  });

  test.each(['triangle', 'quad'])('keeps a linear velocity on graded %s cells', async (shape) => {
    const nodes = await nodeVelocities({ shape, cells: [6, 5], order: 4, grading: [5, 0.2] }, [
      '1 + x - 2 * y',
      '3 * x',
    ]);
    expect(worst(nodes, (x, y) => [1 + x - 2 * y, 3 * x])).toBeLessThan(1e-6);
  });
});

describe('the smoothers', () => {
  // A middle node at 0.4 lies 0.1 from the mean of its neighbours along x. A step of 0.5 scales x by 0.9.
  const mesh = (dimension) => ({
    cells: Array(dimension).fill(2),
    warp: ['x - 0.4 * x * (1 - x)', 'y', 'z'].slice(0, dimension),
  });
  const pull = async (dimension, mover, velocity = ['-0.2 * x', 0, 0]) => {
    const nodes = await nodeVelocities(mesh(dimension), velocity.slice(0, dimension), { mover, step: 0.5 });
    return nodes.find(({ x }) => x.every((c) => c > 0.1 && c < 0.9)).w[0];
  };

  test.each([1, 2, 3])('blend by the loss of area, or by the strain, in %i-D', async (dimension) => {
    const neighbours = 3 ** dimension - 1;
    const offset = (0.9 * 0.2 * 3 ** (dimension - 1)) / neighbours;
    expectWithin(await pull(dimension, 'lagrangian-area'), -0.08 + (0.1 * offset) / 0.5, 1e-4);
    expectWithin(
      await pull(dimension, 'lagrangian-strain'),
      -0.08 + (Math.cbrt(1 - 0.81) * offset) / 0.5,
      1e-4,
    );
  });

  test('leave alone what does not distort, and what is still large', async () => {
    expectWithin(await pull(2, 'lagrangian-area', ['0.2 * x', 0]), 0.08, 1e-6);
    expectWithin(await pull(2, 'lagrangian-strain', ['-0.2 * x', '-0.2 * y']), -0.08, 0.01);
    expectWithin(await pull(2, { type: 'lagrangian-area', smoothBelow: 0.5 }), -0.08, 1e-6);
  });
});

test('nodes slide along a curved wall and stay on it', async () => {
  const { domain } = await solve(
    {
      mesh: { type: 'box', cells: [2, 12], order: 2, warp: ['(1 + x) * cos(2 * y)', '(1 + x) * sin(2 * y)'] },
      material: { type: 'advection', velocity: ['-y * bump', 'x * bump'] },
      parameters: { bump: '0.3 * sin(pi * atan2(y, x) / 2)' },
      mover: 'lagrangian',
      initial: { u: 1 },
      boundaries: { default: { type: 'outflow', motion: 'slide' } },
      time: { end: 1, step: 0.05 },
    },
    js,
  );
  const at = (points, node) => [points[2 * node], points[2 * node + 1]];
  const nodes = Array.from({ length: domain.mesh.nodeCount }, (_, node) => [
    at(domain.mesh.points, node),
    at(domain.geometry.points, node),
  ]);
  const onWall = nodes.filter(([start]) => Math.abs(Math.hypot(...start) - 2) < 1e-9);
  for (const [, end] of onWall) expectWithin(Math.hypot(...end), 2, 0.05);
  expect(
    Math.max(...onWall.map(([start, end]) => Math.hypot(end[0] - start[0], end[1] - start[1]))),
  ).toBeGreaterThan(0.5);
});

test("a mesh that follows the gas converges on Sod's tube, under either scheme", async () => {
  const sod = {
    type: 'riemann',
    left: { density: 1, velocity: [0], pressure: 1 },
    right: { density: 0.125, velocity: [0], pressure: 0.1 },
    at: 0.5,
  };
  for (const discretisation of ['convex-cg', 'edge-fv']) {
    const error = async (cells) => {
      const tube = {
        mesh: { type: 'box', cells: [cells] },
        material: 'ideal-gas',
        mover: 'lagrangian-area',
        initial: sod,
      };
      return relativeErrors(
        await solve({ ...tube, discretisation, boundaries: { default: 'wall' }, time: { end: 0.2 } }, js),
      ).l1;
    };
    expect(orders([await error(51), await error(101)])[0]).toBeGreaterThan(0.8);
  }
});
