import { describe, expect, test } from 'vitest';
import { boundaryDistance, buildMesh, FaceLocator, Locator } from '../src/index.js';
import {
  bend,
  boxData,
  curvedData,
  dimensionOf,
  KINDS,
  largest,
  mapPoints,
  positionIn,
  random,
  shaken,
  wave,
} from './meshes.js';

describe.each(KINDS)('on %s cells', (kind) => {
  const d = dimensionOf(kind);

  test.each([1, 3])('random points and all nodes are found at order %i, before and after a move', (order) => {
    const mesh = buildMesh(curvedData(boxData(kind, d === 3 ? 2 : 6), order, wave));
    const next = random(order);
    const locator = new Locator(mesh);
    for (const positions of [mesh.points, mapPoints(mesh.points, d, (x) => wave(x).map((v) => v + 3))]) {
      locator.move(positions);
      const points = [
        ...Array.from({ length: 60 * d }, () => positions[0] + next()),
        ...positions.subarray(0, 100 * d),
      ];
      const misses = Array.from({ length: points.length / d }, (_, n) => {
        const point = points.slice(n * d, (n + 1) * d);
        const { cell, reference, distance } = locator.locate(point, n % mesh.cellCount);
        return (
          distance + largest(positionIn(mesh, cell, reference, positions).map((x, axis) => x - point[axis]))
        );
      });
      expect(largest(misses)).toBeLessThan(1e-11);
    }
  });

  test('the distance to two sides of a box is the lesser of two coordinates', () => {
    const mesh = buildMesh(boxData(kind, 4));
    const faces = ['xmin', `${'xyz'[d - 1]}max`].flatMap((name) => [...mesh.boundaries.get(name)]);
    const points = mapPoints(mesh.points, d, wave);
    const distance = boundaryDistance(mesh, faces, points);
    const errors = Array.from(
      { length: mesh.nodeCount },
      (_, n) => distance(points.subarray(n * d)) - Math.min(points[n * d], 1 - points[n * d + d - 1]),
    );
    expect(largest(errors)).toBeLessThan(1e-14);
  });

  if (d === 1) return;
  test('the distance to a curved wall is measured along its normal', () => {
    const mesh = buildMesh(curvedData(boxData(kind, 2), 2, bend));
    const wall = new FaceLocator(mesh, mesh.boundaries.get('xmin'));
    const next = random(9);
    for (let trial = 0; trial < 40; trial++) {
      const foot = bend([0, next(), next()].slice(0, d));
      const [gap, slope] = [30 * next() ** 4, 0.4 * foot[d - 1]];
      const point = foot.map(
        (x, a) => x + (gap * (a === 0 ? -1 : a === d - 1 ? slope : 0)) / Math.hypot(1, slope),
      );
      const { cell, reference, distance } = wall.nearest(point);
      expect(distance).toBeCloseTo(gap, 9);
      expect(largest(positionIn(mesh, cell, reference).map((x, a) => x - foot[a]))).toBeLessThan(1e-4);
    }
  });
});

test('a point of a warped quad is found on it', () => {
  const mesh = buildMesh(boxData('hexahedron', 2));
  const positions = shaken(mesh, 0.08, 3);
  const { cell, side } = mesh.boundaryFaces;
  const point = positionIn(mesh, cell[side.indexOf(5)], [0.3, 0.6, 1], positions);
  const nearest = new FaceLocator(mesh, [...cell.keys()], positions).nearest(point);
  expect([...nearest.reference, nearest.distance]).toEqual([0.3, 0.6, 1, 0].map((x) => expect.closeTo(x, 9)));
});

test('a point just outside gives the nearest boundary point, and one far outside nothing', () => {
  const mesh = buildMesh(boxData('triangle', 4));
  const [near, far, lost] = [
    [1.01, 0.3],
    [1.2, 0.3],
    [NaN, 0],
  ].map((point) => mesh.locator().locate(point));
  expect([...positionIn(mesh, near.cell, near.reference), near.distance]).toEqual(
    [1, 0.3, 0.01].map((x) => expect.closeTo(x, 14)),
  );
  expect([far, lost]).toEqual([undefined, undefined]);
});
