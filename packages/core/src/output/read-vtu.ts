import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '@kinemesh/compute';
import { referenceCell, type Shape } from '@kinemesh/mesh';
import type { Field } from '../contracts/field.js';
import type { Picture } from './picture.js';
import { joinPieces } from './piece.js';
import { CELL_TYPES, POINT_NUMBERS, WEDGE_ORDER } from './vtk.js';

const OPENING = /^<DataArray type="\w+" Name="(.*?)"(?: NumberOfComponents="(\d+)")? format="binary">$/;

interface DataArray {
  readonly name: string;
  readonly components: number;
  readonly bytes: ArrayBuffer;
}

function dataArrays(file: Buffer): DataArray[] {
  const arrays: DataArray[] = [];
  for (let at = file.indexOf('<DataArray'); at >= 0; at = file.indexOf('<DataArray', at)) {
    const start = file.indexOf('>', at) + 1;
    const opening = OPENING.exec(file.toString('utf8', at, start));
    at = file.indexOf('<', start);
    if (!opening || at < 0) return [];
    const name = opening[1].replaceAll(/&#(\d+);/g, (_, code: string) => String.fromCharCode(Number(code)));
    const decoded = Buffer.from(file.toString('latin1', start, at), 'base64');
    arrays.push({
      name,
      components: Number(opening[2] ?? 1),
      bytes: new Uint8Array(decoded.subarray(8)).buffer,
    });
  }
  return arrays;
}

function cellBlocks(connectivity: Int32Array, types: Uint8Array, parents: Int32Array): Picture['cells'] {
  const blocks: Picture['cells'][number][] = [];
  for (let first = 0, at = 0, end = 0; first < types.length; first = end) {
    while (types[end] === types[first]) end++;
    const shape = (Object.keys(CELL_TYPES) as Shape[]).find((name) => CELL_TYPES[name] === types[first])!;
    const nodesPerCell = referenceCell(shape).vertices.length;
    const own = connectivity.subarray(at, (at += nodesPerCell * (end - first)));
    const nodes = shape === 'prism' ? own.map((_, i) => own[i - (i % 6) + WEDGE_ORDER[i % 6]]) : own;
    blocks.push({ shape, nodesPerCell, nodes, parents: parents.subarray(first, end) });
  }
  return blocks;
}

/** The files that make up a frame besides its own: the pieces that a .pvtu lists. */
export function piecesOf(path: string): string[] {
  if (!path.endsWith('.pvtu')) return [];
  const sources = [...readFileSync(path, 'utf8').matchAll(/<Piece Source="(.*?)"/g)];
  if (sources.length === 0) throw new InputError(`${path} is damaged, or was not written by a run.`);
  return sources.map(([, name]) => join(dirname(path), basename(name)));
}

/** Reads back a frame as a run wrote it, on one rank or many. Meshes from elsewhere go through the mesh formats. */
export function readVtu(path: string): Picture {
  const pieces = piecesOf(path);
  return pieces.length > 0
    ? joinPieces(pieces.map((piece) => readPiece(piece, true)))
    : readPiece(path, false);
}

function readPiece(path: string, isNumbered: boolean): Picture {
  const file = readFileSync(path);
  const [points, connectivity, , types, parents, ...data] = dataArrays(file);
  const numbers = isNumbered ? data.pop() : undefined;
  if (
    parents?.name !== 'cell' ||
    (isNumbered && numbers?.name !== POINT_NUMBERS) ||
    !file.subarray(-20).includes('</VTKFile>')
  ) {
    throw new InputError(`${path} is damaged, or was not written by a run.`);
  }
  const cells = cellBlocks(
    new Int32Array(connectivity.bytes),
    new Uint8Array(types.bytes),
    new Int32Array(parents.bytes),
  );
  // A beam's lines lie, or bend, in more dimensions than they have.
  let dimension: number = referenceCell(cells[0].shape).dimension;
  if (dimension === 1) {
    for (const { bytes } of [points, ...data.filter(({ components }) => components === 3)]) {
      new Float64Array(bytes).forEach((value, i) => value && (dimension = Math.max(dimension, 1 + (i % 3))));
    }
  }
  const unpadded = ({ bytes }: DataArray): Float64Array => {
    const padded = new Float64Array(bytes);
    return new Float64Array((padded.length / 3) * dimension).map(
      (_, i) => padded[3 * Math.floor(i / dimension) + (i % dimension)],
    );
  };
  const fields = data.map((array) => {
    const kind: Field['kind'] =
      array.components === 1 ? 'scalar' : array.components === 3 ? 'vector' : 'tensor';
    const field = { name: array.name, kind };
    if (kind === 'vector') return { field, components: dimension, values: unpadded(array) };
    return { field, components: array.components, values: new Float64Array(array.bytes) };
  });
  return {
    dimension,
    points: unpadded(points),
    cells,
    fields,
    ...(numbers && { numbers: new Int32Array(numbers.bytes) }),
  };
}
