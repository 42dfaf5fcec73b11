import type { Domain } from './domain.js';

/** The middle of the whole mesh's bounding box, and the lengths of its sides. */
export function boundsOf({ mesh, communicator }: Domain): Record<'middle' | 'sides', Float64Array> {
  const { dimension, points } = mesh;
  const low = new Float64Array(dimension).fill(Infinity);
  const high = low.map(() => -Infinity);
  for (let k = 0; k < points.length; k++) {
    low[k % dimension] = Math.min(low[k % dimension], points[k]);
    high[k % dimension] = Math.max(high[k % dimension], points[k]);
  }
  communicator.combine('min', low);
  communicator.combine('max', high);
  return { middle: low.map((x, axis) => (x + high[axis]) / 2), sides: low.map((x, axis) => high[axis] - x) };
}
