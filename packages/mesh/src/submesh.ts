import { blockOf, sideNodes } from './cells.js';
import { cellOf, faceTable, packSide, sideOf } from './faces.js';
import { masterNodes } from './lagrange-space.js';
import { pickRows, range } from './lists.js';
import type { CellBlock, Mesh, PeriodicLink } from './mesh.js';
import { referenceCell } from './reference-cell.js';

/** Some cells of a mesh as a mesh of their own. It keeps the order of everything, and every block, even if empty. */
export interface Submesh {
  readonly mesh: Mesh;
  /** The whole mesh's number of each cell, and of each node. */
  readonly cells: Int32Array;
  readonly nodes: Int32Array;
  /** The same for the boundary faces that the whole mesh has too. Those after them are where it was cut. */
  readonly faces: Int32Array;
}

export const UNREACHED = 255;

/** Calls `visit` with each vertex of each cell. Periodic images count as one. */
function forEachCorner({ blocks, periodicity }: Mesh, visit: (cell: number, vertex: number) => void): void {
  for (const { shape, first, count, nodes, nodesPerCell } of blocks) {
    const corners = referenceCell(shape).vertices.length;
    for (let cell = 0; cell < count; cell++) {
      for (let k = 0; k < corners; k++) {
        const vertex = nodes[cell * nodesPerCell + k];
        visit(first + cell, periodicity ? periodicity.master[vertex] : vertex);
      }
    }
  }
}

/** For each cell: 0 if it is `inner`, l if it shares a vertex with one of layer l - 1, and beyond `depth` `UNREACHED`. */
export function layersAround(mesh: Mesh, inner: (cell: number) => boolean, depth: number): Uint8Array {
  const layers = new Uint8Array(mesh.cellCount).map((_, cell) => (inner(cell) ? 0 : UNREACHED));
  const reached = new Uint8Array(mesh.vertexCount);
  for (let layer = 1; layer <= depth; layer++) {
    forEachCorner(mesh, (cell, vertex) => {
      if (layers[cell] < layer) reached[vertex] = 1;
    });
    forEachCorner(mesh, (cell, vertex) => {
      if (reached[vertex] && layers[cell] === UNREACHED) layers[cell] = layer;
    });
  }
  return layers;
}

/** 1 for each cell that has a vertex on a boundary or on a periodic seam. */
export function cellsAtBoundary(mesh: Mesh): Uint8Array {
  const { blocks, boundaryFaces, periodicity } = mesh;
  const isOuter = new Uint8Array(mesh.vertexCount);
  for (const { count, cell, side } of [
    boundaryFaces,
    ...(periodicity?.links ?? []).map(({ faces }) => faces),
  ]) {
    for (let face = 0; face < count; face++) {
      for (const vertex of sideNodes(blocks, 1, cell[face], side[face]))
        isOuter[periodicity ? periodicity.master[vertex] : vertex] = 1;
    }
  }
  const touches = new Uint8Array(mesh.cellCount);
  forEachCorner(mesh, (cell, vertex) => (touches[cell] |= isOuter[vertex]));
  return touches;
}

/** For each number below `count`, its place among some, or -1. */
export function placesAmong(count: number, chosen: Int32Array): Int32Array {
  const places = new Int32Array(count).fill(-1);
  for (let place = 0; place < chosen.length; place++) places[chosen[place]] = place;
  return places;
}

function keptBlocks(whole: Mesh, cells: Int32Array): CellBlock[] {
  let first = 0;
  return whole.blocks.map((block, b) => {
    const own = cells.filter((cell) => blockOf(whole.blocks, cell) === b).map((cell) => cell - block.first);
    first += own.length;
    const nodes = pickRows(block.nodes, block.nodesPerCell, own);
    return { ...block, first: first - own.length, count: own.length, nodes };
  });
}

function keptLink({ faces, rotation }: PeriodicLink, placeOf: Int32Array): PeriodicLink {
  const kept = range(faces.count).filter(
    (f) => placeOf[faces.cell[f]] >= 0 && placeOf[faces.neighbour[f]] >= 0,
  );
  const cellsOf = (cells: Int32Array): Int32Array => kept.map((f) => placeOf[cells[f]]);
  const bytesOf = (bytes: Uint8Array): Uint8Array => Uint8Array.from(kept, (f) => bytes[f]);
  return {
    rotation,
    faces: {
      count: kept.length,
      cell: cellsOf(faces.cell),
      side: bytesOf(faces.side),
      neighbour: cellsOf(faces.neighbour),
      neighbourSide: bytesOf(faces.neighbourSide),
      twist: bytesOf(faces.twist),
    },
  };
}

/** The packed sides that have lost their neighbours. */
function cutSides(
  blocks: readonly CellBlock[],
  outer: Int32Array,
  links: readonly PeriodicLink[],
): Int32Array {
  const known = new Set(outer);
  for (const { faces } of links) {
    for (let f = 0; f < faces.count; f++)
      known
        .add(packSide(faces.cell[f], faces.side[f]))
        .add(packSide(faces.neighbour[f], faces.neighbourSide[f]));
  }
  const { count, owner, neighbour } = faceTable(blocks);
  return owner.subarray(0, count).filter((packed, face) => neighbour[face] < 0 && !known.has(packed));
}

/** `cuts` says whether the faces at which neighbours were cut off join the boundary, or are left unlisted. */
export function submesh(
  whole: Mesh,
  keeps: (cell: number) => boolean,
  cuts: 'boundary' | 'unlisted',
): Submesh {
  const { dimension, order, boundaryFaces } = whole;
  const cells = range(whole.cellCount).filter(keeps);
  const cellPlaces = placesAmong(whole.cellCount, cells);
  const blocks = keptBlocks(whole, cells);
  const isUsed = new Uint8Array(whole.nodeCount);
  for (const block of blocks) for (const node of block.nodes) isUsed[node] = 1;
  const nodes = range(whole.nodeCount).filter((node) => isUsed[node]);
  const nodePlaces = placesAmong(whole.nodeCount, nodes);
  for (const block of blocks) block.nodes.forEach((node, at) => (block.nodes[at] = nodePlaces[node]));

  const faces = range(boundaryFaces.count).filter((face) => cellPlaces[boundaryFaces.cell[face]] >= 0);
  const facePlaces = placesAmong(boundaryFaces.count, faces);
  const links = whole.periodicity?.links.map((link) => keptLink(link, cellPlaces)) ?? [];
  const outer = faces.map((face) => packSide(cellPlaces[boundaryFaces.cell[face]], boundaryFaces.side[face]));
  const sides = Int32Array.from([...outer, ...(cuts === 'boundary' ? cutSides(blocks, outer, links) : [])]);
  const named = [...whole.boundaries].map(
    ([name, own]) => [name, own.map((face) => facePlaces[face]).filter((face) => face >= 0)] as const,
  );

  const mesh: Mesh = {
    ...whole,
    nodeCount: nodes.length,
    vertexCount: nodes.reduce((count, node) => count + Number(node < whole.vertexCount), 0),
    points: pickRows(whole.points, dimension, nodes),
    cellCount: cells.length,
    blocks,
    boundaryFaces: { count: sides.length, cell: sides.map(cellOf), side: Uint8Array.from(sides, sideOf) },
    boundaries: new Map(named),
    periodicity: whole.periodicity && {
      rotational: whole.periodicity.rotational,
      links,
      master: masterNodes({ blocks, nodeCount: nodes.length }, order, links),
    },
  };
  return { mesh, cells, nodes, faces };
}
