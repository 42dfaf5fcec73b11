import { denseInverse, kernel, type Compute } from '@kinemesh/compute';
import { compiled } from '../compiled.js';
import { sameStructure, type BlockMatrix } from '../matrix.js';
import { addProduct, blockProduct, rowProduct, rowTimes } from '../product.js';
import { pivotFailure } from '../relaxation/diagonal.js';
import type { MatrixHints, Preconditioner, SetupFailure } from '../solver.js';
import { iluStructure, type IluStructure } from './symbolic.js';

/**
 * Factorises A ≈ D (I + L) (I + U) row by row, with the diagonal of A raised by the factor `shift`.
 * L and U are ratios of entries, which single precision holds in any units. The row at hand is
 * spread out in `row`, its diagonal block last; `position` finds a column there, counting from 1.
 * Returns 1 if the pivots' inverses have positive diagonals, 0 if not, and NaN if one is not finite.
 */
const factoriseLoop = compiled((compute, size: number) =>
  compute.serial(
    kernel(
      {
        size,
        area: size * size,
        invert: denseInverse(size),
        times: blockProduct(size),
        add: addProduct(size, size, size),
      },
      (
        { size, area, invert, times, add },
        rowStart: Int32Array,
        reordered: Int32Array,
        values: Float64Array,
        shift: number,
        order: Int32Array,
        start: Int32Array,
        column: Int32Array,
        position: Int32Array,
        row: Float64Array,
        factors: Float32Array,
        inverses: Float64Array,
      ) => {
        const rows = order.length;
        const block = new Float64Array(area);
        const inverse = new Float64Array(area);
        const product = new Float64Array(area);
        let positive = 1;
        for (let i = 0; i < rows; i++) {
          const lower = start[i];
          const upper = start[2 * rows - 1 - i];
          const before = start[i + 1] - lower;
          const length = before + start[2 * rows - i] - upper;
          for (let k = 0; k < length; k++) {
            position[column[k < before ? lower + k : upper + k - before]] = k + 1;
          }
          position[i] = length + 1;
          for (let k = area; k < (length + 2) * area; k++) row[k] = 0;
          for (let slot = rowStart[order[i]]; slot < rowStart[order[i] + 1]; slot++) {
            const at = position[reordered[slot]];
            for (let e = 0; e < area; e++) row[at * area + e] = values[slot * area + e];
          }
          for (let r = 0; r < size; r++) row[(length + 1) * area + r * (size + 1)] *= shift;

          for (let k = 0; k < before; k++) {
            const list = 2 * rows - 1 - column[lower + k];
            for (let e = 0; e < area; e++) block[e] = -row[(k + 1) * area + e];
            for (let slot = start[list]; slot < start[list + 1]; slot++) {
              const at = position[column[slot]];
              if (at > 0) add(block, factors, slot * area, row, at);
            }
          }

          for (let e = 0; e < area; e++) block[e] = row[(length + 1) * area + e];
          invert(block, inverse);
          let total = 0;
          for (let e = 0; e < area; e++) {
            inverses[i * area + e] = inverse[e];
            total += inverse[e];
          }
          // The rest is still run through, which leaves `position` clear for the next attempt.
          if (!Number.isFinite(total)) positive = NaN;
          for (let r = 0; r < size; r++) if (inverse[r * (size + 1)] < 0 && positive > 0) positive = 0;
          for (let k = 0; k < length; k++) {
            const slot = k < before ? lower + k : upper + k - before;
            times(inverse, row, k + 1, product);
            for (let e = 0; e < area; e++) factors[slot * area + e] = product[e];
            position[column[slot]] = 0;
          }
          position[i] = 0;
        }
        return positive;
      },
    ),
    { name: 'ilu factorisation' },
  ),
);

const solveLoop = compiled((compute, size: number) =>
  compute.serial(
    kernel(
      { size, product: rowProduct(size, size), times: rowTimes(size) },
      (
        { size, product, times },
        order: Int32Array,
        start: Int32Array,
        column: Int32Array,
        factors: Float32Array,
        inverses: Float64Array,
        work: Float64Array,
        b: Float64Array,
        x: Float64Array,
      ) => {
        const rows = order.length;
        const sum = new Float64Array(size);
        for (let i = 0; i < rows; i++) {
          product(start[i], start[i + 1], column, factors, work, sum);
          for (let r = 0; r < size; r++) {
            work[i * size + r] = times(inverses, i, r, b, order[i] * size) - sum[r];
          }
        }
        for (let k = 0; k < rows; k++) {
          const i = rows - 1 - k;
          product(start[rows + k], start[rows + k + 1], column, factors, work, sum);
          for (let r = 0; r < size; r++) {
            const value = work[i * size + r] - sum[r];
            work[i * size + r] = value;
            x[order[i] * size + r] = value;
          }
        }
      },
    ),
    { name: 'ilu solve' },
  ),
);

/** Diagonal factors to try in turn until all pivots serve (Manteuffel 1980). */
const SHIFTS = [1, 1.001, 1.01, 1.1, 1.5, 4];

interface Factors extends IluStructure {
  readonly matrix: BlockMatrix;
  readonly position: Int32Array;
  readonly row: Float64Array;
  readonly factors: Float32Array;
  readonly inverses: Float64Array;
  readonly work: Float64Array;
}

function allocate(matrix: BlockMatrix, fill: number): Factors {
  const { pattern, blockSize } = matrix;
  const { rows } = pattern;
  const area = blockSize ** 2;
  const structure = iluStructure(pattern, fill);
  const { start } = structure;
  let longest = 0;
  for (let k = 0; k < 2 * rows; k++) longest = Math.max(longest, start[k + 1] - start[k]);
  return {
    ...structure,
    matrix,
    position: new Int32Array(rows),
    row: new Float64Array((2 * longest + 2) * area),
    factors: new Float32Array(structure.column.length * area),
    inverses: new Float64Array(rows * area),
    work: new Float64Array(rows * blockSize),
  };
}

/** Incomplete LU by blocks with `fill` levels of fill, in reverse Cuthill-McKee order. */
export class IncompleteLu implements Preconditioner {
  private held!: Factors;

  constructor(
    private readonly compute: Compute,
    private readonly fill = 0,
  ) {}

  setup(matrix: BlockMatrix, hints: MatrixHints): SetupFailure | undefined {
    if (!sameStructure(matrix, this.held?.matrix)) this.held = allocate(matrix, this.fill);
    const { reordered, order, start, column, position, row, factors, inverses } = this.held;
    const factorise = factoriseLoop(this.compute, matrix.blockSize);
    const { rowStart } = matrix.pattern;
    // Where nothing is dropped, a singular matrix would leave a last pivot of pure round-off.
    for (const shift of hints.constantNullSpace ? SHIFTS.slice(1) : SHIFTS) {
      // oxfmt-ignore
      const positive = factorise(
        rowStart, reordered, matrix.values, shift, order, start, column, position, row, factors, inverses,
      );
      // Conjugate gradients need a definite preconditioner.
      if (positive === 1 || (positive === 0 && !hints.symmetric)) return undefined;
    }
    return pivotFailure(matrix);
  }

  apply(r: Float64Array, z: Float64Array): void {
    const { matrix, order, start, column, factors, inverses, work } = this.held;
    solveLoop(this.compute, matrix.blockSize)(order, start, column, factors, inverses, work, r, z);
  }
}
