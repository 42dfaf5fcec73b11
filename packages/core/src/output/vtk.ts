import type { Shape } from '@kinemesh/mesh';
import { escapeMarkup } from '../text/format.js';
import type { Picture } from './picture.js';

export const CELL_TYPES: Record<Shape, number> = {
  line: 3,
  triangle: 5,
  quad: 9,
  tetrahedron: 10,
  hexahedron: 12,
  prism: 13,
  pyramid: 14,
};
/** VTK's wedge turns the other way from our prism. */
export const WEDGE_ORDER = [0, 2, 1, 3, 5, 4];
/** The array by which the pieces of a divided domain fit together. */
export const POINT_NUMBERS = 'point';
/** A multiple of 3, so that pieces of base64 join without padding. */
const PIECE_BYTES = 3 * 2 ** 20;

type Data = Float64Array | Int32Array | Uint8Array;

function attributes(name: string, data: Data, components = 1): string {
  const type = data[Symbol.toStringTag].replace('Array', '').replace('Uint', 'UInt');
  const width = components > 1 ? ` NumberOfComponents="${components}"` : '';
  return `type="${type}" Name="${escapeMarkup(name)}"${width}`;
}

function* dataArray(name: string, data: Data, components = 1): Generator<string> {
  yield `<DataArray ${attributes(name, data, components)} format="binary">`;
  const bytes = Buffer.concat([
    new Uint8Array(BigUint64Array.of(BigInt(data.byteLength)).buffer),
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  ]);
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.toString('base64', at, at + PIECE_BYTES);
  yield '</DataArray>\n';
}

/** VTK's points and vectors have three components. */
function padded(vectors: Float64Array, dimension: number): Float64Array {
  if (dimension === 3) return vectors;
  const result = new Float64Array((vectors.length / dimension) * 3);
  for (let i = 0; i < vectors.length; i++)
    result[3 * Math.floor(i / dimension) + (i % dimension)] = vectors[i];
  return result;
}

function* cellArrays({ cells }: Picture, count: number): Generator<string> {
  const connectivity = new Int32Array(cells.reduce((sum, { nodes }) => sum + nodes.length, 0));
  const offsets = new Int32Array(count);
  const types = new Uint8Array(count);
  let cell = 0;
  let end = 0;
  for (const { shape, nodes, nodesPerCell } of cells) {
    for (let at = 0; at < nodes.length; at += nodesPerCell, cell++) {
      for (let k = 0; k < nodesPerCell; k++)
        connectivity[end++] = nodes[at + (shape === 'prism' ? WEDGE_ORDER[k] : k)];
      offsets[cell] = end;
      types[cell] = CELL_TYPES[shape];
    }
  }
  yield* dataArray('connectivity', connectivity);
  yield* dataArray('offsets', offsets);
  yield* dataArray('types', types);
}

export function* vtuFile(picture: Picture): Generator<string> {
  const { dimension, points, cells, fields } = picture;
  const cellCount = cells.reduce((sum, { nodes, nodesPerCell }) => sum + nodes.length / nodesPerCell, 0);
  const parents = new Int32Array(cellCount);
  for (let b = 0, at = 0; b < cells.length; at += cells[b++].parents.length)
    parents.set(cells[b].parents, at);
  yield '<?xml version="1.0"?>\n';
  yield '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n';
  yield `<UnstructuredGrid>\n<Piece NumberOfPoints="${points.length / dimension}" NumberOfCells="${cellCount}">\n<Points>\n`;
  yield* dataArray('Points', padded(points, dimension), 3);
  yield '</Points>\n<Cells>\n';
  yield* cellArrays(picture, cellCount);
  yield '</Cells>\n<CellData>\n';
  yield* dataArray('cell', parents);
  yield '</CellData>\n<PointData>\n';
  for (const { field, values, components } of fields) {
    if (field.kind === 'vector') yield* dataArray(field.name, padded(values, dimension), 3);
    else yield* dataArray(field.name, values, components);
  }
  if (picture.numbers) yield* dataArray(POINT_NUMBERS, picture.numbers);
  yield '</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n';
}

/** The index of a frame's pieces, each of which is laid out like `piece`. */
export function* pvtuFile(piece: Picture, files: readonly string[]): Generator<string> {
  const declared = (name: string, data: Data, components?: number): string =>
    `<PDataArray ${attributes(name, data, components)}/>\n`;
  yield '<?xml version="1.0" encoding="UTF-8"?>\n';
  yield '<VTKFile type="PUnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n';
  yield `<PUnstructuredGrid GhostLevel="0">\n<PPoints>\n${declared('Points', piece.points, 3)}</PPoints>\n`;
  yield `<PCellData>\n${declared('cell', piece.cells[0].parents)}</PCellData>\n<PPointData>\n`;
  for (const { field, values, components } of piece.fields)
    yield declared(field.name, values, field.kind === 'vector' ? 3 : components);
  yield `${declared(POINT_NUMBERS, piece.numbers!)}</PPointData>\n`;
  for (const file of files) yield `<Piece Source="${escapeMarkup(file)}"/>\n`;
  yield '</PUnstructuredGrid>\n</VTKFile>\n';
}

export function* pvdFile(frames: readonly { time: number; file: string }[]): Generator<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n';
  yield frames
    .map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${escapeMarkup(file)}"/>\n`)
    .join('');
  yield '</Collection>\n</VTKFile>\n';
}
