import { blockOf } from './cells.js';
import type { CellBlock, FacePairs, Mesh } from './mesh.js';
import { referenceCell } from './reference-cell.js';
import { partKey, TupleIndex } from './tuple-index.js';

/** A cell and one of its sides, packed in one integer. */
export const packSide = (cell: number, side: number): number => 8 * cell + side;
export const cellOf = (packed: number): number => packed >> 3;
export const sideOf = (packed: number): number => packed & 7;

/** Every face of some cells, numbered in the order of the first cell to have it. */
export interface FaceTable {
  readonly count: number;
  /** The packed side of the first cell. */
  readonly owner: Int32Array;
  /** The packed side of the second cell, or -1. */
  readonly neighbour: Int32Array;
  /** The first face that was met a third time, with that packed side. */
  readonly crowded?: { readonly face: number; readonly third: number };
  /** The face with these vertices, in any order, or -1. */
  find(vertices: readonly number[]): number;
}

const WHOLE_FACE = [[], [0], [0, 1], [0, 1, 2], [0, 1, 2, 3]];

export function faceTable(blocks: readonly CellBlock[]): FaceTable {
  const sideCount = blocks.reduce(
    (sum, { shape, count }) => sum + count * referenceCell(shape).faces.length,
    0,
  );
  const width = Math.max(
    ...blocks.flatMap(({ shape }) => referenceCell(shape).faces.map((face) => face.length)),
  );
  const index = new TupleIndex(width, sideCount / 2);
  const key = new Int32Array(width);
  const owner = new Int32Array(sideCount);
  const neighbour = new Int32Array(sideCount);
  let crowded: FaceTable['crowded'];
  for (const { shape, first, count, nodes, nodesPerCell } of blocks) {
    const { faces } = referenceCell(shape);
    for (let cell = 0; cell < count; cell++) {
      for (let side = 0; side < faces.length; side++) {
        const known = index.count;
        const face = index.add(partKey(nodes, cell * nodesPerCell, faces[side], key));
        const packed = packSide(first + cell, side);
        if (face === known) {
          owner[face] = packed;
          neighbour[face] = -1;
        } else if (neighbour[face] < 0) neighbour[face] = packed;
        else crowded ??= { face, third: packed };
      }
    }
  }
  return {
    count: index.count,
    owner,
    neighbour,
    crowded,
    find: (vertices) =>
      vertices.length > width ? -1 : index.find(partKey(vertices, 0, WHOLE_FACE[vertices.length], key)),
  };
}

/** Returns a function that writes the vertices of a packed side and returns their number. */
export function sideReader(blocks: readonly CellBlock[]): (packed: number, out: Int32Array) => number {
  const faces = blocks.map(({ shape }) => referenceCell(shape).faces);
  return (packed, out) => {
    const block = blockOf(blocks, cellOf(packed));
    const { first, nodes, nodesPerCell } = blocks[block];
    const face = faces[block][sideOf(packed)];
    for (let k = 0; k < face.length; k++) out[k] = nodes[(cellOf(packed) - first) * nodesPerCell + face[k]];
    return face.length;
  };
}

/** The twist between two lists of the same `size` vertices, or -1 unless they run in opposite directions. */
export function twistBetween(own: ArrayLike<number>, other: ArrayLike<number>, size: number): number {
  let twist = 0;
  while (twist < size && other[twist] !== own[0]) twist++;
  for (let k = 1; k < size; k++) if (other[(twist - k + size) % size] !== own[k]) return -1;
  return size === 2 && twist === 0 ? -1 : twist;
}

export function emptyFacePairs(count: number): FacePairs {
  return {
    count,
    cell: new Int32Array(count),
    side: new Uint8Array(count),
    neighbour: new Int32Array(count),
    neighbourSide: new Uint8Array(count),
    twist: new Uint8Array(count),
  };
}

export function setFacePair(
  pairs: FacePairs,
  at: number,
  owner: number,
  neighbour: number,
  twist: number,
): void {
  pairs.cell[at] = cellOf(owner);
  pairs.side[at] = sideOf(owner);
  pairs.neighbour[at] = cellOf(neighbour);
  pairs.neighbourSide[at] = sideOf(neighbour);
  pairs.twist[at] = twist;
}

/** Every face between two cells. The periodic ones come last, link by link; a cell may be its own neighbour. */
export function interiorFaces(mesh: Mesh): FacePairs {
  const { count, owner, neighbour } = faceTable(mesh.blocks);
  const periodic = mesh.periodicity?.links.map(({ faces }) => faces) ?? [];
  const periodicCount = periodic.reduce((sum, faces) => sum + faces.count, 0);
  const pairs = emptyFacePairs(count - mesh.boundaryFaces.count - periodicCount);
  const readSide = sideReader(mesh.blocks);
  const [own, other] = [new Int32Array(4), new Int32Array(4)];
  let at = 0;
  for (let face = 0; face < count; face++) {
    if (neighbour[face] < 0) continue;
    readSide(owner[face], own);
    const size = readSide(neighbour[face], other);
    setFacePair(pairs, at++, owner[face], neighbour[face], twistBetween(own, other, size));
  }
  for (const faces of periodic) {
    for (const column of ['cell', 'side', 'neighbour', 'neighbourSide', 'twist'] as const) {
      pairs[column].set(faces[column], at);
    }
    at += faces.count;
  }
  return pairs;
}
