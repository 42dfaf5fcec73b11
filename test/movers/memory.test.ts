import { definePlugin, movers, tokens, z } from '@kinemesh/sdk';
import { describe, expect, test } from 'vitest';
import { BoundaryConstraints } from '../../packages/core/src/motion/node-constraints.js';
import { wire } from '../support/cases.js';
import { annulus, eachMover, gap, motionCase, moving, unitBox } from './support.js';

const ring = annulus(16, 3, { shape: 'triangle' });
const turning = { inner: { angle: '0.9 * t', translation: ['0.3 * t', 0] } };

const REMEMBERING = [
  ...eachMover,
  { name: 'delaunay-graph, often rebuilt', mover: { type: 'delaunay-graph', rebuildBelow: 0.9 } },
  {
    name: 'elasticity, from the last step',
    mover: { type: 'elasticity', deform: 'previous', stiffening: 'size' },
  },
  { name: 'spring, by multigrid', mover: { type: 'spring', solver: 'cg' } },
  {
    name: 'prescribed velocity',
    mover: { type: 'prescribed', velocity: ['-y * t', 'x'], coordinates: 'current' },
  },
];

describe.each(REMEMBERING)('$name', ({ name, mover }) => {
  const source = motionCase(ring, mover, name.startsWith('prescribed') ? {} : turning);
  const steps = ({ domains: [domain] }, from, to) => {
    for (let step = from; step < to; step++) domain.advance(step / 16, 1 / 16);
    return domain.geometry.points;
  };

  test('goes on bit for bit from a saved state, and after a step is taken back', async () => {
    const [whole, resumed] = [await wire(source, { backend: 'js' }), await wire(source, { backend: 'js' })];
    steps(whole, 0, 5);
    resumed.store.load(structuredClone(whole.store.contents()));
    const [domain] = resumed.domains;
    domain.mark();
    domain.advance(5 / 16, 1 / 4);
    domain.goBack();
    expect(steps(resumed, 5, 9)).toEqual(steps(whole, 5, 9));
    expect(gap(domain.geometry.points, domain.mesh.points)).toBeGreaterThan(0.3);
  });
});

test.each([
  ...eachMover.filter(({ name }) => name !== 'spring'),
  { name: 'spring, from the initial mesh', mover: { type: 'spring', deform: 'initial' } },
])('$name does not drift over many cycles', async ({ mover }) => {
  const orbit = {
    inner: { translation: ['0.2 * sin(2 * pi * t)', '0.2 * (1 - cos(2 * pi * t))'] },
    outer: 'slide',
  };
  const grid = await moving(ring, mover, orbit);
  grid.goTo(0.25, 2);
  const first = grid.points.slice();
  grid.goTo(20.25, 100);
  expect(gap(grid.points, first)).toBeLessThan(1e-11);
});

test.each(eachMover)('$name follows a coupled boundary, whatever was tried before', async ({ mover }) => {
  let coupled;
  const coupledAtXmax = movers.entry({
    name: 'coupled-at-xmax',
    description: 'Offers a mover the constraints of a domain whose xmax is coupled',
    schema: z.object({ inner: movers.schema }),
    inject: { mesh: tokens.mesh, conditions: tokens.conditions, components: tokens.components },
    create({ inner }, { mesh, conditions, components }) {
      const constraints = new BoundaryConstraints(
        mesh,
        conditions.boundaries.map((one) =>
          one.name === 'xmax' ? { ...one, motion: { kind: 'coupled' } } : one,
        ),
      );
      coupled = constraints.coupled;
      return components.with(tokens.constraints, constraints).create(inner);
    },
  });
  const motions = { xmax: { displacement: ['0.2 * t * y^2', 0] }, ymax: 'slide' };
  const plugins = [definePlugin({ name: 'test', entries: [coupledAtXmax] })];
  const grid = await moving(unitBox(2, 4), { type: 'coupled-at-xmax', inner: mover }, motions, { plugins });
  grid.domain.mark();
  for (const size of [-0.1, 0.3, 0.2]) {
    grid.domain.goBack();
    coupled.nodes.forEach(
      (node, k) => (coupled.displacement[2 * k] = size * grid.mesh.points[2 * node + 1] ** 2),
    );
    grid.domain.advance(0, 1);
  }
  const direct = await moving(unitBox(2, 4), mover, motions);
  direct.goTo(1);
  expect(grid.points).toEqual(direct.points);
});
