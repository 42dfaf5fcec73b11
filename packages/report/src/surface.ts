import type { Picture } from '@kinemesh/core';
import { referenceCell } from '@kinemesh/mesh';

/** What is drawn of a picture, by its points' numbers. */
export interface Surface {
  readonly triangles: Int32Array;
  readonly edges: Int32Array;
}

/** A well-mixed whole number for a run of them. Each seed gives another. */
function hashOf(items: Int32Array, from: number, count: number, seed = 0): number {
  let hash = seed;
  for (let i = from; i < from + count; i++) {
    hash = Math.imul(hash ^ items[i] ^ (items[i] >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35) + 1;
    hash ^= hash >>> 16;
  }
  return hash;
}

/** A power of two with room to spare for so many keys. */
export const tableSize = (keys: number): number => 2 ** Math.ceil(Math.log2(1.3 * keys + 2));

/** For each point, the first that stands at the same place: a discontinuous solution has several there. */
export function welded({ points, dimension }: Picture): Int32Array {
  const bits = new Int32Array(points.buffer, points.byteOffset, 2 * points.length);
  const words = 2 * dimension;
  const same = new Int32Array(points.length / dimension);
  const slots = new Int32Array(tableSize(same.length)).fill(-1);
  const mask = slots.length - 1;
  for (let point = 0; point < same.length; point++) {
    for (let slot = hashOf(bits, words * point, words) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] < 0) slots[slot] = point;
      let k = 0;
      while (k < words && bits[words * point + k] === bits[words * slots[slot] + k]) k++;
      same[point] = slots[slot];
      if (k === words) break;
    }
  }
  return same;
}

/** Takes the polygon whose corners are `nodes[first + corners[k]]`, a piece of the mesh's cell `parent`. */
type Visit = (nodes: Int32Array, first: number, corners: readonly number[], parent: number) => void;

/** Each point draws a number, so that their sums over a face tell it apart in any order. */
function draws(same: Int32Array, seed: number): Int32Array {
  const numbers = new Int32Array(same.length);
  for (let point = 0; point < same.length; point++) numbers[point] = hashOf(same, point, 1, seed);
  return numbers;
}

/** For each side of each cell, a number that it shares with the side that it touches. */
function numberFaces(picture: Picture): { faceOf: Int32Array[]; limit: number } {
  const same = welded(picture);
  const [one, other] = [draws(same, 0x1b873593), draws(same, 0x2c1b3c6d)];
  const faceOf = picture.cells.map(
    ({ shape, parents }) => new Int32Array(referenceCell(shape).faces.length * parents.length),
  );
  const limit = tableSize(faceOf.reduce((sum, { length }) => sum + length, 0));
  const taken = new Uint8Array(limit);
  const keys = new Int32Array(2 * limit);
  function slotOf(nodes: Int32Array, first: number, corners: readonly number[]): number {
    let a = 0;
    let b = 0;
    for (let k = 0; k < corners.length; k++) {
      a = (a + one[nodes[first + corners[k]]]) | 0;
      b = (b + other[nodes[first + corners[k]]]) | 0;
    }
    let slot = a & (limit - 1);
    while (taken[slot] && (keys[2 * slot] !== a || keys[2 * slot + 1] !== b)) slot = (slot + 1) & (limit - 1);
    keys[2 * slot] = a;
    keys[2 * slot + 1] = b;
    taken[slot] = 1;
    return slot;
  }
  picture.cells.forEach(({ shape, nodes, nodesPerCell }, block) => {
    const { faces } = referenceCell(shape);
    const slots = faceOf[block];
    for (let first = 0, side = 0; first < nodes.length; first += nodesPerCell) {
      for (let f = 0; f < faces.length; f++) slots[side++] = slotOf(nodes, first, faces[f]);
    }
  });
  return { faceOf, limit };
}

/** Both layers of a picture in 3-D need them. */
const numberedFaces = new WeakMap<Picture, ReturnType<typeof numberFaces>>();

/** Visits the faces that only one has of the cells whose middles lie below `depth` in z. */
function forEachOuterFace(picture: Picture, depth: number, visit: Visit): void {
  if (!numberedFaces.has(picture)) numberedFaces.set(picture, numberFaces(picture));
  const { faceOf, limit } = numberedFaces.get(picture)!;
  const { points, cells } = picture;
  const counts = new Uint8Array(limit);
  const kept = cells.map(({ nodes, nodesPerCell, parents }, block) => {
    const keeps = new Uint8Array(parents.length);
    const slots = faceOf[block];
    const sides = slots.length / parents.length;
    for (let cell = 0; cell < keeps.length; cell++) {
      let sum = 0;
      for (let k = 0; k < nodesPerCell; k++) sum += points[3 * nodes[cell * nodesPerCell + k] + 2];
      if (!(sum < depth * nodesPerCell)) continue;
      keeps[cell] = 1;
      for (let f = 0; f < sides; f++) counts[slots[cell * sides + f]]++;
    }
    return keeps;
  });
  cells.forEach(({ shape, nodes, nodesPerCell, parents }, block) => {
    const { faces } = referenceCell(shape);
    const slots = faceOf[block];
    for (let cell = 0; cell < parents.length; cell++) {
      if (!kept[block][cell]) continue;
      for (let f = 0; f < faces.length; f++) {
        if (counts[slots[cell * faces.length + f]] === 1)
          visit(nodes, cell * nodesPerCell, faces[f], parents[cell]);
      }
    }
  });
}

function middleDepth({ points }: Picture): number {
  let low = Infinity;
  let high = -Infinity;
  for (let at = 2; at < points.length; at += 3) {
    low = Math.min(low, points[at]);
    high = Math.max(high, points[at]);
  }
  return low + 0.500_001 * (high - low);
}

/** The cells of a picture in 1-D or 2-D. In 3-D its outside, or that of the cells behind the middle plane in z. */
export function surfaceOf(picture: Picture, cut: boolean): Surface {
  const triangles: number[] = [];
  const edges: number[] = [];
  let current = -1;
  let ownEdges = 0;
  const addPolygon: Visit = (nodes, first, corners, parent) => {
    if (parent !== current) ownEdges = edges.length;
    current = parent;
    for (let k = 0; k < (corners.length === 2 ? 1 : corners.length); k++) {
      const a = nodes[first + corners[k]];
      const b = nodes[first + corners[(k + 1) % corners.length]];
      if (k > 1) triangles.push(nodes[first + corners[0]], nodes[first + corners[k - 1]], a);
      // A side that two pieces of one cell share is no edge of the mesh.
      let twin = ownEdges;
      while (twin < edges.length && (edges[twin] !== b || edges[twin + 1] !== a)) twin += 2;
      if (twin < edges.length) edges.splice(twin, 2);
      else edges.push(a, b);
    }
  };

  if (referenceCell(picture.cells[0].shape).dimension === 3) {
    forEachOuterFace(picture, cut ? middleDepth(picture) : Infinity, addPolygon);
  } else {
    for (const { nodes, nodesPerCell, parents } of picture.cells) {
      const corners = Array.from({ length: nodesPerCell }, (_, k) => k);
      for (let cell = 0; cell < parents.length; cell++)
        addPolygon(nodes, cell * nodesPerCell, corners, parents[cell]);
    }
  }
  return { triangles: new Int32Array(triangles), edges: new Int32Array(edges) };
}
