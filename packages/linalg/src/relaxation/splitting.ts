import type { Compute } from '@kinemesh/compute';
import { ListsBuilder, type Lists } from '../graph.js';
import type { BlockMatrix } from '../matrix.js';
import type { Pattern } from '../pattern.js';
import type { SetupFailure } from '../solver.js';
import { Diagonal } from './diagonal.js';
import { backwardLoop, forwardLoop, residualLoop, splitLoop } from './sweeps.js';

/** The rows below the diagonal, then those above it. */
function triangles({ rows, rowStart, column, diagonal }: Pattern): Lists {
  const lists = new ListsBuilder(2 * rows, column.length);
  for (let i = 0; i < rows; i++) {
    for (let slot = rowStart[i]; slot < diagonal[i]; slot++) lists.push(column[slot]);
    lists.close(i);
  }
  for (let i = 0; i < rows; i++) {
    for (let slot = diagonal[i] + 1; slot < rowStart[i + 1]; slot++) lists.push(column[slot]);
    lists.close(rows + i);
  }
  return lists.finish();
}

/** A matrix split for block Gauss-Seidel sweeps on A x = b. */
export class Splitting {
  readonly diagonal: Diagonal;
  private readonly lists: Lists;
  private readonly ratios: Float32Array;

  constructor(
    private readonly compute: Compute,
    public matrix: BlockMatrix,
  ) {
    this.diagonal = new Diagonal(compute, matrix);
    this.lists = triangles(matrix.pattern);
    this.ratios = new Float32Array(this.lists.items.length * matrix.blockSize ** 2);
  }

  /** Takes on the values of a matrix with the same pattern. */
  update(matrix: BlockMatrix): SetupFailure | undefined {
    this.matrix = matrix;
    const { pattern, blockSize, values } = matrix;
    const failure = this.diagonal.update(matrix);
    const split = splitLoop(this.compute, blockSize);
    split(pattern.rows, pattern.rowStart, values, this.diagonal.inverses, this.lists.start, this.ratios);
    return failure;
  }

  /** A forward sweep from zero. */
  forward(b: Float64Array, x: Float64Array): void {
    const { start, items } = this.lists;
    forwardLoop(this.compute, this.matrix.blockSize)(start, items, this.ratios, this.diagonal.inverses, b, x);
  }

  /** A backward sweep from x. It costs half as much if x comes straight from `forward`. */
  backward(b: Float64Array, x: Float64Array, afterForward = false): void {
    const { start, items } = this.lists;
    const sweep = backwardLoop(this.compute, this.matrix.blockSize, Number(afterForward));
    sweep(start, items, this.ratios, this.diagonal.inverses, b, x);
  }

  /** r = b - A x, for the x that `forward` gave. */
  residualOfForward(x: Float64Array, r: Float64Array): void {
    const { pattern, blockSize, values } = this.matrix;
    const { start, items } = this.lists;
    residualLoop(this.compute, blockSize)(
      pattern.rows,
      start,
      items,
      this.ratios,
      pattern.diagonal,
      values,
      x,
      r,
    );
  }
}
