import { kernel, type BlockMatrix, type Compute } from '@kinemesh/sdk';
import type { CellLoop, CellLoops } from './cell-loops.js';
import type { Region } from './region.js';
import { BUNDLE } from './sites.js';

type Values = Float64Array;

/** Cells are integrated in batches of about this many numbers, which stay in the cache until they are added up. */
const BATCH = 2 ** 16;

/** Adds each cell's items of `width` numbers to their rows of `out`. */
function scatterLoop(compute: Compute, width: number) {
  const scatter = kernel(
    { width, BUNDLE },
    (
      { width, BUNDLE },
      count: number,
      first: number,
      items: number,
      rows: Int32Array,
      batch: Values,
      out: Values,
    ) => {
      const perCell = items | 0;
      for (let cell = 0; cell < count; cell++) {
        for (let item = 0; item < perCell; item++) {
          const to = rows[((first | 0) + cell) * perCell + item] * width;
          const from = ((cell >> 3) * perCell + item) * width * BUNDLE + (cell & 7);
          for (let k = 0; k < width; k++) out[to + k] += batch[from + BUNDLE * k];
        }
      }
    },
  );
  return compute.serial(scatter, { name: 'supgScatter' });
}

/** Sums integrals over cells into the residual and its Jacobian, in an order that no thread count changes. */
export class Assembler {
  private batch = new Float64Array(0);
  private readonly slots = new Map<Region, Int32Array>();
  private readonly scatter;

  constructor(
    private readonly compute: Compute,
    private readonly size: number,
  ) {
    this.scatter = { vector: scatterLoop(compute, size), matrix: scatterLoop(compute, size * size) };
  }

  addVector(region: Region, loops: CellLoops, time: number, state: Values, out: Values): void {
    const { functionCount, nodes } = region;
    this.inBatches(region, loops.vectors, functionCount * this.size, time, state, (count, first) =>
      this.scatter.vector(count, first, functionCount, nodes, this.batch, out),
    );
  }

  addMatrix(region: Region, loops: CellLoops, time: number, state: Values, matrix: BlockMatrix): void {
    const { functionCount, nodes } = region;
    const slots = this.slots.get(region) ?? matrix.pattern.cellSlots({ nodes, nodesPerCell: functionCount });
    this.slots.set(region, slots);
    this.inBatches(region, loops.matrices, (functionCount * this.size) ** 2, time, state, (count, first) =>
      this.scatter.matrix(count, first, functionCount ** 2, slots, this.batch, matrix.values),
    );
  }

  private inBatches(
    { count, sites, shapes, functionCount, pointCount, nodes }: Region,
    integrate: CellLoop,
    perCell: number,
    time: number,
    state: Values,
    addUp: (count: number, first: number) => void,
  ): void {
    const cells = BUNDLE * this.compute.threads * Math.ceil(BATCH / (BUNDLE * perCell));
    for (let first = 0; first < count; first += cells) {
      const taken = Math.min(cells, count - first);
      const used = Math.ceil(taken / BUNDLE) * BUNDLE * perCell;
      if (this.batch.length < used) this.batch = new Float64Array(used);
      this.batch.fill(0, 0, used);
      integrate(
        taken,
        first / BUNDLE,
        sites,
        shapes,
        functionCount,
        pointCount,
        nodes,
        time,
        state,
        this.batch,
      );
      addUp(taken, first);
    }
  }
}
