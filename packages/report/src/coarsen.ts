import type { Picture } from '@kinemesh/core';
import { tableSize, welded, type Surface } from './surface.js';

/** A surface on a few of a picture's points, numbered anew. */
export interface DrawnSurface extends Surface {
  /** The picture's number of each point. */
  readonly points: Int32Array;
  readonly coarsened: boolean;
}

function distinct(numbers: Int32Array, below: number): Int32Array {
  const seen = new Uint8Array(below);
  for (let k = 0; k < numbers.length; k++) seen[numbers[k]] = 1;
  const found = new Int32Array(below);
  let count = 0;
  for (let number = 0; number < below; number++) if (seen[number]) found[count++] = number;
  return found.subarray(0, count);
}

/**
 * Merges points into at most `most` groups, and gives each point its group's leader. Boxes are halved until they hold
 * few enough points, so the groups stay small where the mesh is fine. Rossignac and Borrel's (1993) vertex clustering.
 */
function leaders(
  { points, dimension }: Picture,
  members: Int32Array,
  onRim: Uint8Array,
  most: number,
): Int32Array {
  const leaderOf = new Int32Array(points.length / dimension);
  let groups = 0;
  function divide(own: Int32Array, size: number): void {
    const [low, high] = [Infinity, -Infinity].map((far) => Array.from({ length: dimension }, () => far));
    for (const point of own) {
      for (let d = 0; d < dimension; d++) {
        low[d] = Math.min(low[d], points[point * dimension + d]);
        high[d] = Math.max(high[d], points[point * dimension + d]);
      }
    }
    const extents = high.map((x, d) => x - low[d]);
    const axis = extents.indexOf(Math.max(...extents));
    let split = 0;
    for (let i = 0; i < own.length && own.length > size; i++) {
      if (points[own[i] * dimension + axis] < low[axis] + extents[axis] / 2)
        [own[i], own[split++]] = [own[split], own[i]];
    }
    if (split > 0) return [own.subarray(0, split), own.subarray(split)].forEach((half) => divide(half, size));

    // A leader on the rim keeps the outline.
    const score = (point: number): number =>
      low.reduce(
        (sum, x, d) => sum + Math.abs(points[point * dimension + d] - x - extents[d] / 2),
        onRim[point] ? -3 * extents[axis] : 0,
      );
    const leader = own.reduce((best, point) => (score(point) < score(best) ? point : best));
    for (const point of own) leaderOf[point] = leader;
    groups++;
  }
  for (let size = (1.4 * members.length) / most; groups === 0 || groups > most; size *= 1.4) {
    groups = 0;
    divide(members, size);
  }
  return leaderOf;
}

/** Marks the points of the triangles' sides that no second triangle shares: around any other, the sides cancel. */
function rimOf(triangles: Int32Array, count: number): Uint8Array {
  const balance = new Int32Array(count);
  for (let at = 0; at < triangles.length; at++) {
    const first = at - (at % 3);
    balance[triangles[at]] ^= triangles[first + ((at + 1) % 3)] ^ triangles[first + ((at + 2) % 3)];
  }
  return Uint8Array.from(balance, (sum) => Number(sum !== 0));
}

/** Renames the corners of cells of a size, dropping those that collapse or repeat. */
function remapped(cells: Int32Array, size: number, names: Int32Array): Int32Array {
  const seen = new Float64Array(tableSize(cells.length / size));
  const mask = seen.length - 1;
  const kept = new Int32Array(cells.length);
  let length = 0;
  for (let at = 0; at < cells.length; at += size) {
    const a = names[cells[at]];
    const b = names[cells[at + 1]];
    const c = size === 3 ? names[cells[at + 2]] : a;
    if (a === b || (size === 3 && (b === c || a === c))) continue;
    const low = Math.min(a, b, c);
    const high = Math.max(a, b, c);
    const middle = size === 3 ? a + b + c - low - high : 0;
    // Never zero, which marks a free slot.
    const key = (low * 65_536 + middle) * 65_536 + high;
    let slot = (Math.imul((low << 16) ^ high ^ (middle << 8), 0x9e3779b1) >>> 7) & mask;
    while (seen[slot] !== 0 && seen[slot] !== key) slot = (slot + 1) & mask;
    if (seen[slot] === key) continue;
    seen[slot] = key;
    kept[length++] = a;
    kept[length++] = b;
    if (size === 3) kept[length++] = c;
  }
  return kept.subarray(0, length);
}

/** Brings a surface down to at most `most` points, which is below 2^16. */
export function coarsen(picture: Picture, { triangles, edges }: Surface, most: number): DrawnSurface {
  const count = picture.points.length / picture.dimension;
  const corners = triangles.length > 0 ? triangles : edges;
  let points = distinct(corners, count);
  let standIn = (point: number): number => point;
  let coarsened = false;
  const standsAlone = points.length <= most;
  if (!standsAlone) {
    const same = welded(picture);
    const members = distinct(
      points.map((point) => same[point]),
      count,
    );
    coarsened = members.length > most;
    const leaderOf = coarsened
      ? leaders(
          picture,
          members,
          rimOf(
            triangles.map((point) => same[point]),
            count,
          ),
          most,
        )
      : same;
    standIn = (point) => leaderOf[same[point]];
    points = distinct(points.map(standIn), count);
  }
  const numberOf = new Int32Array(count);
  points.forEach((point, i) => (numberOf[point] = i));
  const names = standsAlone ? numberOf : numberOf.map((_, point) => numberOf[standIn(point)]);
  return { points, coarsened, triangles: remapped(triangles, 3, names), edges: remapped(edges, 2, names) };
}
