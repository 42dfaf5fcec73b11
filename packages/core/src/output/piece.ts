import { pickRows, placesAmong } from '@kinemesh/mesh';
import type { Domain } from '../setup/domain.js';
import type { Picture } from './picture.js';

const upTo = (count: number): Int32Array => new Int32Array(count).map((_, i) => i);

/** A picture of a rank's part without its ghost cells, numbered as in the whole domain. */
export function ownPiece(picture: Picture, { mesh, partition, pictureNumbers }: Domain): Picture {
  const { dimension } = picture;
  const owned = partition.cells.owned(mesh.cellCount)!;
  const isUsed = new Uint8Array(pictureNumbers!.length);
  const blocks = picture.cells.map((block) => {
    const kept = upTo(block.parents.length).filter((cell) => owned[block.parents[cell]]);
    const nodes = pickRows(block.nodes, block.nodesPerCell, kept);
    for (const point of nodes) isUsed[point] = 1;
    return {
      ...block,
      nodes,
      parents: kept.map((cell) => partition.cells.part!.numbers[block.parents[cell]]),
    };
  });
  const points = upTo(isUsed.length).filter((point) => isUsed[point]);
  const places = placesAmong(isUsed.length, points);
  return {
    dimension,
    points: pickRows(picture.points, dimension, points),
    numbers: pickRows(pictureNumbers!, 1, points),
    cells: blocks.map((block) => ({ ...block, nodes: block.nodes.map((point) => places[point]) })),
    fields: picture.fields.map((own) => ({ ...own, values: pickRows(own.values, own.components, points) })),
  };
}

/** The picture that one rank alone would have taken. */
export function joinPieces(pieces: readonly Picture[]): Picture {
  const [{ dimension, fields }] = pieces;
  const count =
    1 + Math.max(...pieces.map(({ numbers }) => numbers!.reduce((most, n) => Math.max(most, n), 0)));
  const joined = (width: number, valuesOf: (piece: Picture) => Float64Array): Float64Array => {
    const all = new Float64Array(count * width);
    for (const piece of pieces) {
      const values = valuesOf(piece);
      piece.numbers!.forEach((point, at) => {
        for (let k = 0; k < width; k++) all[point * width + k] = values[at * width + k];
      });
    }
    return all;
  };
  return {
    dimension,
    points: joined(dimension, ({ points }) => points),
    cells: joinCells(pieces),
    fields: fields.map((own, f) => ({
      ...own,
      values: joined(own.components, (piece) => piece.fields[f].values),
    })),
  };
}

function concatenated(lists: readonly Int32Array[]): Int32Array {
  const all = new Int32Array(lists.reduce((sum, { length }) => sum + length, 0));
  lists.reduce((at, list) => (all.set(list, at), at + list.length), 0);
  return all;
}

function joinCells(pieces: readonly Picture[]): Picture['cells'] {
  const blocks = pieces.flatMap(({ cells, numbers }) =>
    cells.map((block) => ({ ...block, nodes: block.nodes.map((point) => numbers![point]) })),
  );
  return [...new Set(blocks.map(({ shape }) => shape))]
    .map((shape) => {
      const alike = blocks.filter((block) => block.shape === shape);
      const [{ nodesPerCell }] = alike;
      const parents = concatenated(alike.map((block) => block.parents));
      const order = upTo(parents.length).sort((a, b) => parents[a] - parents[b] || a - b);
      const nodes = pickRows(concatenated(alike.map((block) => block.nodes)), nodesPerCell, order);
      return { shape, nodesPerCell, nodes, parents: pickRows(parents, 1, order) };
    })
    .toSorted((a, b) => a.parents[0] - b.parents[0]);
}
