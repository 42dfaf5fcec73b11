import fc from 'fast-check';
import { interiorFaces, layersAround, submesh } from '@kinemesh/mesh';
import { expect, test } from 'vitest';
import { wire } from '../../../test/support/cases.js';
import { bisectCoordinates } from '../src/bisection.js';
import { loadFirst } from '../src/foreign.js';
import { findLaunch } from '../src/launch.js';
import { partitionWithMetis } from '../src/metis.js';

async function box(mesh) {
  const source = { domains: { box: { mesh: { type: 'box', ...mesh } } }, time: { end: 1 } };
  return (await wire(source, { backend: 'js' })).domains[0].mesh;
}

const square = await box({ cells: [32, 32] });
const solid = await box({ cells: [6, 5, 4], shape: 'tetrahedron', periodic: ['x'] });

const sizesOf = (owners, ranks) =>
  Array.from({ length: ranks }, (_, rank) => owners.filter((own) => own === rank).length);

function cutFaces(mesh, owners) {
  const { cell, neighbour } = interiorFaces(mesh);
  return cell.filter((own, face) => owners[own] !== owners[neighbour[face]]).length;
}

test('bisection balances any number of ranks to within a cell or two', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 40 }), (ranks) => {
      const sizes = sizesOf(bisectCoordinates(solid, ranks), ranks);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(2);
    }),
    { seed: 1, numRuns: 12 },
  );
});

test('bisection cuts a square in four along its two middle lines', () => {
  expect(cutFaces(square, bisectCoordinates(square, 4))).toBe(64);
});

test.skipIf(!loadFirst(['libmetis.so.5']))(
  'METIS balances a square, and cuts little more than the least (needs METIS)',
  () => {
    const owners = partitionWithMetis(square, 4)!;
    expect(Math.max(...sizesOf(owners, 4))).toBeLessThan(1.04 * 256);
    expect(cutFaces(square, owners)).toBeLessThan(1.3 * 64);
  },
);

test('the parts of a mesh have all its faces between them, and two sides for each that is cut', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 9 }), (ranks) => {
      const owners = bisectCoordinates(solid, ranks);
      const parts = Array.from({ length: ranks }, (_, rank) =>
        submesh(solid, (cell) => owners[cell] === rank, 'boundary'),
      );
      const total = (count) => parts.reduce((sum, part) => sum + count(part), 0);
      const cuts = cutFaces(solid, owners);
      expect(total(({ faces }) => faces.length)).toBe(solid.boundaryFaces.count);
      expect(total(({ mesh }) => mesh.boundaryFaces.count)).toBe(solid.boundaryFaces.count + 2 * cuts);
      expect(total(({ mesh }) => interiorFaces(mesh).count)).toBe(interiorFaces(solid).count - cuts);
    }),
    { seed: 2, numRuns: 5 },
  );
});

test('layers grow as squares round a cell, across periodic seams too', async () => {
  const torus = await box({ cells: [9, 9], periodic: ['x', 'y'] });
  expect(
    sizesOf(
      layersAround(torus, (cell) => cell === 0, 3),
      4,
    ),
  ).toEqual([1, 8, 16, 24]);
});

test('a batch script is not a launch, though srun is', () => {
  expect(findLaunch({ SLURM_PROCID: '0', SLURM_NTASKS: '64' })).toBeUndefined();
  expect(findLaunch({ SLURM_PROCID: '3', SLURM_STEP_NUM_TASKS: '64' })).toMatchObject({ rank: 3, size: 64 });
});
