import { InputError, referenceCell, type Mesh } from '@kinemesh/sdk';
import { loadFirst, type Library } from './foreign.js';

const LIBRARIES = ['libmetis.so.5', 'libmetis.so', 'libmetis.dylib'];
const METIS_OK = 1;
const OPTIONS = 40;

/** Each cell's vertices by compressed rows. Periodic images are one vertex, so that a seam counts as a cut. */
function cellVertices({ blocks, cellCount, periodicity }: Mesh): { start: Int32Array; vertices: Int32Array } {
  const corners = blocks.map(({ shape }) => referenceCell(shape).vertices.length);
  const start = new Int32Array(cellCount + 1);
  const vertices = new Int32Array(blocks.reduce((sum, { count }, b) => sum + count * corners[b], 0));
  let at = 0;
  blocks.forEach(({ first, count, nodes, nodesPerCell }, b) => {
    for (let cell = 0; cell < count; cell++) {
      for (let k = 0; k < corners[b]; k++) {
        const vertex = nodes[cell * nodesPerCell + k];
        vertices[at++] = periodicity ? periodicity.master[vertex] : vertex;
      }
      start[first + cell + 1] = at;
    }
  });
  return { start, vertices };
}

/** METIS is built for 32-bit or 64-bit indices, and shows which by how much of its options it fills. */
function indicesOf(library: Library): (values: Int32Array) => Int32Array | BigInt64Array {
  const options = new Int32Array(2 * OPTIONS);
  library.func('int METIS_SetDefaultOptions(void *)')(options);
  return options[OPTIONS] === 0 ? (values) => values : (values) => BigInt64Array.from(values, BigInt);
}

function findMetis(): Library | undefined {
  const given = process.env.KINEMESH_METIS_LIBRARY;
  if (given === 'none') return undefined;
  const found = loadFirst(given ? [given] : LIBRARIES);
  if (found || !given) return found?.library;
  throw new InputError(`KINEMESH_METIS_LIBRARY names ${given}, which cannot be loaded.`);
}

/** Karypis and Kumar's (1998) partition of the cells' graph. Nothing if METIS is not there, or leaves a rank idle. */
export function partitionWithMetis(mesh: Mesh, ranks: number): Int32Array | undefined {
  const library = findMetis();
  if (!library) return undefined;
  const indices = indicesOf(library);
  const one = (value: number): ArrayBufferView => indices(Int32Array.of(value));
  const { start, vertices } = cellVertices(mesh);
  const [parts, vertexParts] = [mesh.cellCount, mesh.vertexCount].map((count) =>
    indices(new Int32Array(count)),
  );
  const partition = library.func(
    'METIS_PartMeshDual',
    'int',
    Array.from({ length: 13 }, () => 'void *'),
  );
  // Cells are neighbours if they share as many vertices as the smallest face has.
  const graph = [one(mesh.cellCount), one(mesh.vertexCount), indices(start), indices(vertices)];
  const status = partition(
    ...graph,
    null,
    null,
    one(mesh.dimension),
    one(ranks),
    null,
    null,
    one(0),
    parts,
    vertexParts,
  );
  const owners = Int32Array.from(parts as ArrayLike<number | bigint>, Number);
  return status === METIS_OK && new Set(owners).size === ranks ? owners : undefined;
}
