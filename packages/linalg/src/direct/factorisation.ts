import type { Compute } from '@kinemesh/compute';
import { sameStructure, type BlockMatrix } from '../matrix.js';
import type { MatrixHints, Preconditioner, SetupFailure } from '../solver.js';
import { factoriseLoop, TILE } from './factorise.js';
import { scatterLoop } from './scatter.js';
import { isSingular } from './singularity.js';
import { substituteLoop } from './substitute.js';
import { analyse, WIDEST, type Supernodes } from './supernodes.js';

interface Storage extends Supernodes {
  readonly matrix: BlockMatrix;
  /** How far the panels of U lie behind those of L; zero if they are the same. */
  readonly upper: number;
  readonly panels: Float64Array;
  /** The row that was exchanged into each row's place. */
  readonly pivotRow: Int32Array;
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
  readonly pivots: Float64Array;
  readonly position: Int32Array;
  readonly y: Float64Array;
  readonly work: Float64Array;
}

function allocate(matrix: BlockMatrix, symmetric: boolean): Storage {
  const { pattern, blockSize } = matrix;
  const supernodes = analyse(pattern, blockSize);
  const { entries, tallest, order } = supernodes;
  const upper = symmetric ? 0 : entries;
  const widest = Math.min(tallest, Math.max(WIDEST, blockSize));
  return {
    ...supernodes,
    matrix,
    upper,
    panels: new Float64Array(upper + entries + TILE.rows),
    pivotRow: new Int32Array(order.length),
    rowScale: new Float64Array(order.length),
    columnScale: new Float64Array(order.length),
    pivots: new Float64Array(widest),
    position: new Int32Array(tallest + TILE.rows),
    y: new Float64Array(order.length),
    work: new Float64Array(tallest * widest + TILE.rows),
  };
}

/** The inverse by sparse factors: L D Lᵀ where the matrix is said to be symmetric, else L D U. */
export class Factorisation implements Preconditioner {
  private held!: Storage;

  /** `noise` is the round-off in a scaled matrix, where it is more than that of storing it. */
  constructor(
    private readonly compute: Compute,
    private readonly noise?: number,
  ) {}

  setup(
    matrix: BlockMatrix,
    { symmetric = false, constantNullSpace }: MatrixHints,
  ): SetupFailure | undefined {
    if (sameStructure(matrix, this.held?.matrix) && symmetric === (this.held.upper === 0)) {
      this.held.panels.fill(0);
    } else this.held = allocate(matrix, symmetric);
    const { compute, held } = this;
    const { pattern, blockSize, values } = matrix;
    const { upper, panels } = held;

    // oxfmt-ignore
    const outcome = scatterLoop(compute)(
      blockSize, pattern.rowStart, pattern.column, values,
      held.destination, held.stride, held.rowScale, held.columnScale, upper, panels,
    );
    if (outcome !== 1) return outcome === 0 ? 'singular' : 'not-finite';
    // Tying one node to the ground picks, of all the solutions, the one that is zero there.
    if (constantNullSpace) panels[held.entries - 1] *= 2;

    // oxfmt-ignore
    const smallest = factoriseLoop(compute)(
      held.firstColumn, held.owner, held.rowStart, held.row, held.panelStart,
      upper, panels, held.pivotRow, held.pivots, held.position, held.work,
    );
    return isSingular(this, held, smallest, this.noise) ? 'singular' : undefined;
  }

  apply(b: Float64Array, x: Float64Array): void {
    const { held } = this;
    // oxfmt-ignore
    substituteLoop(this.compute)(
      held.order, held.firstColumn, held.rowStart, held.row, held.panelStart, held.upper, held.panels,
      held.pivotRow, held.rowScale, held.columnScale, held.y, held.work, b, x,
    );
  }
}
