import { denseInverse, kernel, type Compute } from '@kinemesh/compute';
import { compiled } from '../compiled.js';
import { sequence } from '../graph.js';
import type { BlockMatrix } from '../matrix.js';
import { productLoop } from '../product.js';
import type { SetupFailure } from '../solver.js';

/** Inverts the diagonal blocks, and counts the inverses that are not finite. */
const invertLoop = compiled((compute, size: number) =>
  compute.reduce(
    'sum',
    kernel(
      { area: size * size, invert: denseInverse(size) },
      ({ area, invert }, i: number, diagonal: Int32Array, values: Float64Array, inverses: Float64Array) => {
        const block = new Float64Array(area);
        const inverse = new Float64Array(area);
        for (let e = 0; e < area; e++) block[e] = values[diagonal[i] * area + e];
        invert(block, inverse);
        let total = 0;
        for (let e = 0; e < area; e++) {
          inverses[i * area + e] = inverse[e];
          total += inverse[e];
        }
        return Number.isFinite(total) ? 0 : 1;
      },
    ),
    { name: 'invert diagonal', vectorise: false },
  ),
);

/** Why a pivot could not be inverted. A zero pivot does not show that the matrix is singular. */
export function pivotFailure({ values }: BlockMatrix): SetupFailure {
  return values.every(Number.isFinite) ? 'breakdown' : 'not-finite';
}

/** The inverse of a matrix's diagonal blocks D. */
export class Diagonal {
  readonly inverses: Float64Array;
  private readonly start: Int32Array;
  private readonly column: Int32Array;
  private readonly product: ReturnType<typeof productLoop>;

  constructor(
    private readonly compute: Compute,
    { pattern, blockSize }: BlockMatrix,
  ) {
    this.inverses = new Float64Array(pattern.rows * blockSize ** 2);
    this.start = sequence(pattern.rows + 1);
    this.column = sequence(pattern.rows);
    this.product = productLoop(compute, blockSize, blockSize);
  }

  /** Takes on the values of a matrix with the same pattern. */
  update(matrix: BlockMatrix): SetupFailure | undefined {
    const { pattern, blockSize, values } = matrix;
    const failures = invertLoop(this.compute, blockSize)(
      pattern.rows,
      pattern.diagonal,
      values,
      this.inverses,
    );
    return failures === 0 ? undefined : pivotFailure(matrix);
  }

  /** x = D⁻¹ b. */
  apply(b: Float64Array, x: Float64Array): void {
    this.product(this.column.length, this.start, this.column, this.inverses, b, 0, x);
  }
}
