import { blockMatrix, kernel, sparsePattern, writeRow, type BlockMatrix } from '@kinemesh/sdk';
import { joined, type CellGraph, type Links } from './cell-graph.js';
import { boundarySlopes, innerSlopes, type Linearisation, type Setting } from './facet-slopes.js';

/** Facets are differentiated in parallel, this many at a time, and then added to the matrix one by one. */
const BATCH = 2048;

function edgesOf({ cell, neighbour }: Links): Int32Array {
  return new Int32Array(2 * cell.length).map((_, k) => (k & 1 ? neighbour : cell)[k >> 1]);
}

function innerAssembler(setting: Setting, matrix: BlockMatrix, links: Links): () => void {
  const { compute, law } = setting;
  const total = links.cell.length;
  const uses = {
    size: law.size,
    slopesOf: innerSlopes(setting, links),
    twoSided: links.turn === undefined,
    batch: new Float64Array(BATCH * 2 * law.size ** 2),
    slots: matrix.pattern.cellSlots({ nodes: edgesOf(links), nodesPerCell: 2 }),
    values: matrix.values,
    writeRow,
  };
  const differentiate = compute.forEach(
    kernel(uses, ({ size, slopesOf, batch, writeRow }, k: number, first: number) =>
      writeRow(batch, k, 2 * size * size, slopesOf(first + k)),
    ),
    { name: 'facet slopes' },
  );
  const scatter = compute.serial(
    kernel(uses, ({ size, twoSided, batch, slots, values }, first: number, count: number) => {
      for (let k = 0; k < count; k++) {
        for (let side = 0; side < 2; side++) {
          const [own, other] = [slots[4 * (first + k) + side], slots[4 * (first + k) + 2 + side]];
          for (let r = 0; r < size; r++) {
            for (let c = 0; c < size; c++) {
              const slope = batch[((k * size + r) * 2 + side) * size + c];
              values[(own * size + r) * size + c] += slope;
              if (twoSided) values[(other * size + r) * size + c] -= slope;
            }
          }
        }
      }
    }),
    { name: 'facet assembly' },
  );
  return () => {
    for (let first = 0; first < total; first += BATCH) {
      const count = Math.min(BATCH, total - first);
      differentiate(count, first);
      scatter(first, count);
    }
  };
}

function boundaryAssembler(setting: Setting, matrix: BlockMatrix, facets: CellGraph['boundaries'][number]) {
  const uses = {
    entries: setting.law.size ** 2,
    cells: facets.cell,
    slopesOf: boundarySlopes(setting, facets),
    diagonal: matrix.pattern.diagonal,
    values: matrix.values,
  };
  const addFaces = kernel(uses, ({ entries, cells, slopesOf, diagonal, values }) => {
    for (let facet = 0; facet < cells.length; facet++) {
      const slopes = slopesOf(facet);
      for (let k = 0; k < entries; k++) values[diagonal[cells[facet]] * entries + k] += slopes[k];
    }
  });
  return setting.compute.serial(addFaces, { name: 'boundary slopes' });
}

/** Returns what refills the matrix of a backward Euler step of first-order finite volumes. */
export function firstOrderJacobian(setting: Setting & Linearisation): () => BlockMatrix {
  const { graph, inertia } = setting;
  const { size } = setting.law;
  const links = [graph.inner, ...(graph.turned ?? [])];
  const edges = joined(links.map(edgesOf));
  const matrix = blockMatrix(sparsePattern(graph.volumes.length, edges), size);
  const assemblers = [
    ...links.map((some) => innerAssembler(setting, matrix, some)),
    ...graph.boundaries.map((facets) => boundaryAssembler(setting, matrix, facets)),
  ];
  const { values, pattern } = matrix;
  return () => {
    values.fill(0);
    for (let row = 0; row < inertia.length; row++) {
      for (let k = 0; k < size; k++) values[(pattern.diagonal[row] * size + k) * size + k] = inertia[row];
    }
    for (const assemble of assemblers) assemble();
    return matrix;
  };
}
