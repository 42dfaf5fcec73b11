import { createCompute } from '@kinemesh/compute';
import { definePlugin, denseSolve, meshSources, z } from '@kinemesh/sdk';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { annulus, gap, moving, near, unitBox } from './support.js';

const onBoundary = ({ from }) => from.some((x) => near(x, 0) || near(x, 1));
const distance = (a, b) => Math.hypot(...a.map((x, axis) => x - b[axis]));

/** A simplex that is split at one free vertex, which comes last. */
function splitSimplex(points: number[][]) {
  const d = points[0].length;
  const corners = [...Array(d + 1).keys()];
  const create = () => ({
    source: 'split',
    coordinates: d,
    points: Float64Array.from(points.flat()),
    blocks: [
      {
        shape: d === 2 ? 'triangle' : 'tetrahedron',
        order: 1,
        nodes: Int32Array.from(corners.flatMap((left) => corners.with(left, d + 1))),
      },
    ],
    groups: [],
  });
  const entry = meshSources.entry({
    name: 'split',
    description: 'A split simplex',
    schema: z.object({}),
    create,
  });
  return { plugins: [definePlugin({ name: 'split', entries: [entry] })] };
}

describe('springs', () => {
  const triangle = splitSimplex([
    [0, 0],
    [1, 0],
    [0.5, 1],
    [0.5, 0.2],
  ]);
  const lowered = { default: { displacement: [0, '-0.95 * t * y'] } };

  // The two heights are from an independent solution of Eqs. (27) and (28) of Tran, Koobus and Farhat.
  test.each([
    [100, 0.0287],
    [1000, 0.0285],
  ])('in the corners keep a vertex off the edge that faces it, over %i increments', async (steps, height) => {
    const grid = await moving({ type: 'split' }, 'spring', lowered, triangle);
    grid.goTo(1, steps);
    expect(gap(grid.nodes().find(({ from }) => from[1] === 0.2).to, [0.5, height])).toBeLessThan(1e-4);
  });

  test('along the edges alone invert a cell at the 25th increment', async () => {
    const grid = await moving({ type: 'split' }, { type: 'spring', torsion: false }, lowered, triangle);
    grid.goTo(0.24, 24);
    expect(() => grid.goTo(0.25)).toThrow(/inverted a triangle/);
  });

  test('in the corners do the same for a tetrahedron', async () => {
    const tetrahedron = splitSimplex([
      [0, 0, 0],
      [1, 0, 0],
      [0.5, 0.9, 0],
      [0.5, 0.3, 1],
      [0.5, 0.3, 0.2],
    ]);
    const squash = async (mover) => {
      const motions = { default: { displacement: [0, 0, '-0.95 * t * z'] } };
      (await moving({ type: 'split' }, mover, motions, tetrahedron)).goTo(1, 100);
    };
    await squash('spring');
    await expect(squash({ type: 'spring', torsion: false })).rejects.toThrow(/inverted a tetrahedron/);
  });

  test('take a long step in increments', async () => {
    const grid = await moving({ type: 'split' }, { type: 'spring', maxStrain: 0.02 }, lowered, triangle);
    grid.goTo(1);
    expect(gap(grid.nodes().find(({ from }) => from[1] === 0.2).to, [0.5, 0.0285])).toBeLessThan(5e-4);
  });

  test('do not depend on the unit of length', async () => {
    const moved = async (size) => {
      const mesh = unitBox(2, 4, { to: [size, size], shape: 'triangle' });
      const grid = await moving(mesh, 'spring', {
        xmax: { displacement: [`0.5 * t * y * (1 - y / ${size})`, 0] },
      });
      grid.goTo(1, 2);
      return grid.points.map((x) => x / size);
    };
    expect(gap(await moved(1024), await moved(1))).toBeLessThan(1e-12);
  });
});

describe('affine motion of the boundary is reproduced inside', () => {
  const EXACT = [
    'delaunay-graph',
    'rbf',
    { type: 'elasticity', stiffening: 'uniform' },
    { type: 'laplace', stiffening: 'uniform' },
  ];
  const MESHES = [annulus(12, 3, { shape: 'triangle', order: 2 }), unitBox(3, 4, { shape: 'mixed' })];

  test.each(EXACT.flatMap((mover) => MESHES.map((mesh) => [mover, mesh.type, mesh])))(
    'by %j on %s',
    async (mover, type, mesh) => {
      const d = type === 'box' ? 3 : 2;
      const entry = fc.integer({ min: -25, max: 25 }).map((k) => k / 100 + 0.001);
      const rows = fc.array(fc.array(entry, { minLength: 4, maxLength: 4 }), { minLength: d, maxLength: d });
      const holds = async (matrix) => {
        const displacement = matrix.map(([a, b, c, e]) => `t * (${a} * x + ${b} * y + ${c} * z + ${e})`);
        const grid = await moving(mesh, mover, { default: { displacement } });
        grid.goTo(1);
        for (const { from, to } of grid.nodes()) {
          const [x, y, z = 0] = from;
          const exact = matrix.map(([a, b, c, e], axis) => from[axis] + a * x + b * y + c * z + e);
          expect(gap(to, exact)).toBeLessThan(1e-12);
        }
      };
      await fc.assert(fc.asyncProperty(rows, holds), { seed: 4, numRuns: 3 });
    },
  );
});

describe('the Delaunay graph', () => {
  test.each([2, 3])('returns to the start after a closed path in %i-D, where springs drift', async (d) => {
    const bump = `0.06 * sin(pi * y) * ${d === 3 ? 'sin(pi * z)' : 1}`;
    const loop = [`${bump} * sin(2 * pi * t)`, `${bump} * (1 - cos(2 * pi * t))`, 0].slice(0, d);
    const drift = async (mover) => {
      const grid = await moving(unitBox(d, 4, { shape: d === 2 ? 'triangle' : 'tetrahedron' }), mover, {
        xmax: { displacement: loop },
      });
      grid.goTo(1, 12);
      return gap(grid.points, grid.mesh.points);
    };
    expect(await drift('delaunay-graph')).toBeLessThan(1e-12);
    expect(await drift('spring')).toBeGreaterThan(1e-4);
  });

  test('is rebuilt before it inverts', async () => {
    const turn = async (mover) =>
      (await moving(annulus(32, 16, { shape: 'triangle' }), mover, { inner: { angle: '1.4 * t' } })).goTo(
        1,
        28,
      );
    await expect(turn({ type: 'delaunay-graph', rebuildBelow: 0 })).rejects.toThrow(/inverted/);
    await turn('delaunay-graph');
  });
});

describe('by distance', () => {
  test('a node 1 from the moving wall and 4 from the fixed one takes 8/9 of the motion', async () => {
    const grid = await moving({ type: 'box', from: [0], to: [5], cells: [5] }, 'distance', {
      xmin: { translation: ['0.5 * t'] },
    });
    grid.goTo(1);
    expect(grid.nodes().find(({ from }) => near(from[0], 1)).to[0]).toBeCloseTo(1 + (0.5 * 8) / 9, 14);
  });

  test.each([
    [2, 24, 3],
    [3, 6, 4],
    [2, 24, 2.5],
  ])(
    'the tree gives the plain sum of inverse distances: %i-D, %i cells, power %d',
    async (d, cells, power) => {
      const displacement = ['0.05 * t * sin(3 * y + 2 * x + z)', 0, 0].slice(0, d);
      const grid = await moving(
        unitBox(d, cells),
        { type: 'distance', weighting: 'inverse', power },
        { default: { displacement } },
      );
      grid.goTo(1);
      const sources = grid.nodes().filter(onBoundary);
      for (const { from, to } of grid.nodes().filter((node) => !onBoundary(node))) {
        const weights = sources.map((source) => distance(source.from, from) ** -power);
        const sum = sources.reduce(
          (total, source, k) => total + weights[k] * (source.to[0] - source.from[0]),
          0,
        );
        expect(Math.abs(to[0] - from[0] - sum / weights.reduce((a, b) => a + b))).toBeLessThan(0.03 * 0.05);
      }
    },
  );
});

describe('radial basis functions', () => {
  const wave = { default: { displacement: ['0.05 * t * sin(3 * y + 2 * x)', 0] } };
  const thinPlate = (r) => (r > 0 ? r * r * Math.log(r) : 0);
  const wendland = (r) => Math.max(0, 1 - r / 0.8) ** 4 * ((4 * r) / 0.8 + 1);

  test.each([
    [{}, thinPlate, ([x, y]) => [1, x, y]],
    [{ basis: 'wendland', radius: 0.8, polynomial: false }, wendland, () => []],
  ])('%j on every boundary node give the textbook interpolant', async (options, phi, monomials) => {
    const grid = await moving(unitBox(2, 5), { type: 'rbf', ...options }, wave);
    grid.goTo(1);
    const centres = grid.nodes().filter(onBoundary);
    const basis = (x) => [...centres.map(({ from }) => phi(distance(from, x))), ...monomials(x)];
    const zeros = monomials([0, 0]).map(() => 0);
    const moments = zeros.map((_, m) => [...centres.map(({ from }) => monomials(from)[m]), ...zeros]);
    const weights = [...centres.map(({ from, to }) => to[0] - from[0]), ...zeros];
    denseSolve(weights.length)([...centres.map(({ from }) => basis(from)), ...moments].flat(), weights);
    for (const { from, to } of grid.nodes()) {
      expect(to[0] - from[0]).toBeCloseTo(
        basis(from).reduce((sum, value, k) => sum + value * weights[k], 0),
        12,
      );
    }
  });

  test('on a few centres still carry cells a millionth thick along with the wall', async () => {
    const mesh = { type: 'naca', cells: [96, 32], wallSpacing: 1e-6 };
    const pitch = { airfoil: { angle: '0.5 * t', about: [0.25, 0] } };
    const [few, all] = [
      await moving(mesh, { type: 'rbf', maxCentres: 32 }, pitch),
      await moving(mesh, 'rbf', pitch),
    ];
    few.goTo(1);
    all.goTo(1);
    const [rough, exact] = [few, all].map((grid) =>
      grid.mesh.cellQuality(createCompute({ backend: 'js' })).measure(grid.points),
    );
    expect(rough.worst).toBeGreaterThan(0.8 * exact.worst);
  });
});

describe('the continuum movers', () => {
  // In 1-D the strain is the inverse of the stiffness, so that u = 1 - x^(power + 1).
  test.each([
    [{ type: 'laplace', power: 1 }, 2],
    [{ type: 'elasticity', power: 2 }, 3],
    [{ type: 'laplace', stiffening: 'uniform' }, 1],
  ])('%j stiffens by the power of the distance', async (mover, power) => {
    const grid = await moving(unitBox(1, 64), mover, { xmin: { translation: ['0.1 * t'] } });
    grid.goTo(1);
    for (const { from, to } of grid.nodes())
      expect(to[0] - from[0]).toBeCloseTo(0.1 * (1 - from[0] ** power), 4);
  });

  test('stiffened by size, a cell shrinks as the square of its size', async () => {
    const mover = { type: 'elasticity', stiffening: 'size', power: 1 };
    const grid = await moving(unitBox(1, 8, { grading: [10] }), mover, {
      xmin: { translation: ['0.1 * t'] },
    });
    grid.goTo(1);
    const nodes = grid.nodes().sort((a, b) => a.from[0] - b.from[0]);
    const ratios = nodes.slice(1).map(({ from, to }, k) => {
      const size = from[0] - nodes[k].from[0];
      return (size - (to[0] - nodes[k].to[0])) / size ** 2;
    });
    for (const ratio of ratios) expect(ratio).toBeCloseTo(ratios[0], 10);
  });

  test.each([
    [{ poisson: 0.3 }, 3 - 4 * 0.3],
    [{ poisson: 0 }, 3],
  ])('elasticity with %j solves the Navier equations', async (options, kappa) => {
    // Kolosov's solution with the potential z²: u + iv = κ z² - 2 z z̄, which quadratic elements hold.
    const exact = ([x, y]) => [0.02 * (kappa * (x * x - y * y) - 2 * (x * x + y * y)), 0.04 * kappa * x * y];
    const displacement = [
      `0.02 * t * (${kappa} * (x^2 - y^2) - 2 * (x^2 + y^2))`,
      `0.04 * t * ${kappa} * x * y`,
    ];
    const mover = { type: 'elasticity', stiffening: 'uniform', ...options };
    const grid = await moving(unitBox(2, 3, { order: 2, shape: 'triangle' }), mover, {
      default: { displacement },
    });
    grid.goTo(1);
    for (const { from, to } of grid.nodes()) {
      expect(
        gap(
          to,
          exact(from).map((u, axis) => u + from[axis]),
        ),
      ).toBeLessThan(1e-13);
    }
  });
});

describe('prescribed', () => {
  test('gives exact positions and velocities at any time in a step', async () => {
    const mover = { type: 'prescribed', displacement: ['0.1 * x * sin(3 * t)', '0.1 * x * y * t^2'] };
    const grid = await moving(unitBox(2, 2, { order: 2 }), mover);
    grid.goTo(1);
    const [points, velocity] = [grid.points.slice(), grid.points.slice()];
    grid.domain.geometry.pathAt(0.4, points, velocity);
    for (const {
      node,
      from: [x, y],
    } of grid.nodes()) {
      expect(
        gap(points.subarray(2 * node, 2 * node + 2), [x + 0.1 * x * Math.sin(1.2), y + 0.016 * x * y]),
      ).toBeLessThan(1e-15);
      expect(
        gap(velocity.subarray(2 * node, 2 * node + 2), [0.3 * x * Math.cos(1.2), 0.08 * x * y]),
      ).toBeLessThan(1e-15);
    }
  });

  test.each([
    ['initial', ['x * cos(t)', 0], ([x, y]) => [x + x * Math.sin(1), y]],
    [
      'current',
      ['-y', 'x'],
      ([x, y]) => [x * Math.cos(1) - y * Math.sin(1), x * Math.sin(1) + y * Math.cos(1)],
    ],
  ])('follows a velocity of the %s position to fourth order', async (coordinates, velocity, exact) => {
    const error = async (steps) => {
      const grid = await moving(unitBox(2, 2), { type: 'prescribed', velocity, coordinates });
      grid.goTo(1, steps);
      return Math.max(...grid.nodes().map(({ from, to }) => gap(to, exact(from))));
    };
    expect(Math.log2((await error(8)) / (await error(16)))).toBeGreaterThan(3.9);
  });
});
