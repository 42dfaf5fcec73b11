import { dot, kernel, readRow, type Vec } from '@kinemesh/sdk';
import { signalSpeed, unitFace } from '../../faces.js';
import type { KineticSpace } from '../space.js';
import type { FaceGroups } from './groups.js';

/** Relative jumps below `smooth` count for nothing. Far above it, the rate is `strength` times the jump over the time to cross the cell. */
const DAMPING = { smooth: 0.01, strength: 3 };

/** Tables with a row for each side of each cell. */
interface Readings {
  readonly pressureJumps: Float64Array;
  readonly rates: Float64Array;
}

function faceSensor(space: KineticSpace, group: FaceGroups['inner'][number], readings: Readings): () => void {
  const { compute, law, basis } = space;
  const uses = {
    ...group,
    ...space.sides,
    ...space.cells,
    ...readings,
    ...DAMPING,
    dimension: law.dimension,
    size: law.size,
    terms: basis.terms,
    pressure: law.gas!.pressure,
    speedBetween: signalSpeed(law),
    helpers: { unitFace, dot, readRow },
  };
  const atFace = kernel(uses, (uses, face: number) => {
    const { dimension, size, terms, left, right, centre, smooth, pressure, steps } = uses;
    const { unitFace, dot, readRow } = uses.helpers;
    const stateAt = (row: number): Vec => {
      const u = new Float64Array(size);
      for (let k = 0; k < size; k++) u[k] = uses.traces[(row * size + k) * terms];
      return u;
    };
    const relative = (a: number, b: number): number => Math.abs(a - b) / (a + b);
    const [own, other] = [stateAt(left.row[face]), stateAt(right.row[face])];
    const pressureJump = relative(pressure(own), pressure(other));
    const jump = Math.max(smooth, pressureJump, relative(own[0], other[0]));

    const { start, travel } = uses.patch.sweepOf(face);
    const normal = uses.normalOf(face, centre.tangentsAt(start, 0));
    const speed = dot(dimension, centre.valueAt(travel, 0), normal) / steps[left.cell[face]];
    const frame = unitFace(dimension, { normal, speed, at: [0, 0, 0, 0] }, 1);
    const means = [readRow(uses.means, left.cell[face], size), readRow(uses.means, right.cell[face], size)];
    const sweeping = uses.speedBetween(means[0], means[1], frame) * uses.extent * frame.area;
    // Its slope is continuous, so that a steady shock can settle.
    const timesACrossing = (uses.strength * (jump - smooth) ** 2) / jump;
    for (const { cell, row } of [left, right]) {
      uses.pressureJumps[row[face]] = pressureJump;
      uses.rates[row[face]] = (timesACrossing * sweeping) / uses.volumes[cell[face]];
    }
  });
  const loop = compute.forEach(atFace, { name: 'jumps' });
  return () => loop(group.patch.count);
}

/**
 * Fills the cells' shocks and damping from the jumps between their traces (after Lu, Liu and Shu 2021). Smooth flow has
 * jumps of order h³, and is not damped at all.
 */
export function shockSensor(space: KineticSpace, faces: FaceGroups): () => void {
  const { compute, mesh, cells } = space;
  const { sides } = space.sides;
  const [pressureJumps, rates] = [0, 1].map(() => new Float64Array(mesh.cellCount * sides));
  const sensors = faces.inner.map((group) => faceSensor(space, group, { pressureJumps, rates }));
  const gather = compute.forEach(
    kernel(
      { ...cells, sides, pressureJumps, rates },
      ({ shocks, damping, sides, pressureJumps, rates }, cell: number) => {
        let [largest, sum] = [0, 0];
        for (let side = 0; side < sides; side++) {
          largest = Math.max(largest, pressureJumps[cell * sides + side]);
          sum += rates[cell * sides + side];
        }
        shocks[cell] = largest;
        damping[cell] = sum;
      },
    ),
    { name: 'shock sensor' },
  );
  return () => {
    for (const sense of sensors) sense();
    gather(mesh.cellCount);
    space.communicator.exchange(cells.shocks);
  };
}
