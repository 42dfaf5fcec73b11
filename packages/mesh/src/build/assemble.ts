import { countCells } from '../cells.js';
import { cellOf, faceTable, sideOf } from '../faces.js';
import { masterNodes, numberNodes } from '../lagrange-space.js';
import { pickRows, range } from '../lists.js';
import type { CellBlock, Mesh } from '../mesh.js';
import { meshFrom } from '../operations.js';
import { distance, pointAt } from '../vectors.js';
import { completeCells, flattenPoints, gatherCells, type SourceBlock } from './gather.js';
import { nameBoundaries } from './names.js';
import { checkFaces, orientCells } from './orient.js';
import { alignImages, linkPeriodicFaces } from './periodic.js';
import { renumber, type Renumbering } from './renumber.js';
import type { Source } from './source.js';

/** A mesh, and what was found on the way to it. */
export interface Assembly {
  readonly mesh: Mesh;
  readonly turnedCells: number;
  readonly unusedNodes: number;
  /** For each name, how many of its faces lie between two cells. */
  readonly interiorMarks: ReadonlyMap<string, number>;
  /** The cells' scaled Jacobians, in no particular order. */
  readonly qualities: Float64Array;
}

/** Numbers the nodes of curved cells afresh, which also merges those that the source lists once for each cell. */
function placeNodes(
  source: Source,
  given: readonly SourceBlock[],
  givenPoints: Float64Array,
  order: number,
  { nodeOf, linear, previous }: Renumbering,
): { blocks: CellBlock[]; nodeCount: number; points: Float64Array } {
  const { dimension } = source;
  const straight = linear.map(({ shape, first, count, nodesPerCell, nodes }) => ({
    shape,
    first,
    count,
    nodesPerCell,
    nodes,
  }));
  if (order === 1) {
    return { blocks: straight, nodeCount: nodeOf.length, points: pickRows(givenPoints, dimension, nodeOf) };
  }
  const { blocks, nodeCount } = numberNodes(straight, nodeOf.length, order);
  const origin = new Int32Array(nodeCount).fill(-1);
  const gap = (a: number, b: number): number =>
    distance(pointAt(givenPoints, dimension, a), pointAt(givenPoints, dimension, b));
  blocks.forEach(({ count, nodes, nodesPerCell }, b) => {
    for (let cell = 0; cell < count; cell++) {
      const own = given[b].nodes.subarray(previous[b][cell] * nodesPerCell);
      for (let k = 0; k < nodesPerCell; k++) {
        const node = nodes[cell * nodesPerCell + k];
        if (origin[node] < 0) origin[node] = own[k];
        if (origin[node] === own[k] || gap(origin[node], own[k]) < 1e-4 * gap(own[0], own[1])) continue;
        throw source.elementError(
          linear[b].elements[cell],
          `does not fit its neighbour: on the side that they share it has node ${source.nodeName(own[k])}, and the neighbour node ${source.nodeName(origin[node])}.`,
        );
      }
    }
  });
  return { blocks, nodeCount, points: pickRows(givenPoints, dimension, origin) };
}

function countUnused(nodeCount: number, blocks: readonly CellBlock[]): number {
  const isUsed = new Uint8Array(nodeCount);
  for (const { nodes } of blocks)
    for (let at = 0; at < nodes.length; at++) if (nodes[at] >= 0) isUsed[nodes[at]] = 1;
  return isUsed.reduce((unused, used) => unused - used, nodeCount);
}

/** Checks, repairs and numbers the cells that a mask keeps. */
export function assemble(source: Source, mask?: Uint8Array): Assembly {
  const { dimension } = source;
  const { order, blocks: given } = gatherCells(source, mask);
  const unusedNodes = countUnused(source.nodeCount, given);
  const givenPoints = completeCells(source, given, flattenPoints(source, given));
  const { turned, qualities } = orientCells(source, given, order, givenPoints);
  const numbering = renumber(given, source.nodeCount);

  const faces = faceTable(numbering.linear);
  checkFaces(source, numbering.linear, faces);
  const free = range(faces.count).filter((face) => faces.neighbour[face] < 0);
  const isPeriodic = new Uint8Array(faces.count);
  const links = linkPeriodicFaces(source, givenPoints, numbering, faces, free, isPeriodic);
  if (!mask && links.length === 0 && source.data.periodic?.some((pairs) => pairs.length > 0)) {
    throw source.error('the periodic nodes join no two boundary faces.');
  }

  const outer = free.filter((face) => !isPeriodic[face]);
  const boundaryOf = new Int32Array(faces.count).fill(-1);
  outer.forEach((face, number) => (boundaryOf[face] = number));
  const boundaryFaces = {
    count: outer.length,
    cell: outer.map((face) => cellOf(faces.owner[face])),
    side: Uint8Array.from(outer, (face) => sideOf(faces.owner[face])),
  };
  const { interiorMarks, ...names } = nameBoundaries(source, numbering, faces, boundaryOf, boundaryFaces);

  const geometry = { dimension, order, ...placeNodes(source, given, givenPoints, order, numbering) };
  alignImages(geometry, links);
  const rotational = links.some(({ rotation }) => rotation);
  const mesh = meshFrom({
    ...geometry,
    vertexCount: numbering.nodeOf.length,
    cellCount: countCells(given),
    boundaryFaces,
    ...names,
    periodicity:
      links.length > 0 ? { master: masterNodes(geometry, order, links), rotational, links } : undefined,
  });
  return { mesh, turnedCells: turned, unusedNodes, interiorMarks, qualities };
}
