import type { Algebra } from '../algebra.js';
import type { BlockMatrix } from '../matrix.js';
import { isElliptic, type MatrixHints, type Preconditioner, type SetupFailure } from '../solver.js';
import { CoarseLevel } from './coarse-level.js';
import { Schwarz } from './schwarz.js';

const FAILURES = [undefined, 'breakdown', 'singular', 'not-finite'] as const;

/** The gravest of what the ranks have met. */
function agreed({ communicator }: Algebra, failure?: SetupFailure): SetupFailure | undefined {
  return FAILURES[communicator.max(FAILURES.indexOf(failure))];
}

/**
 * A preconditioner on a divided matrix. For an elliptic or far-reaching one, the coarse level goes first and the
 * ranks' own parts take what it leaves. To be `symmetric`, it comes once more at the end (Mandel 1993).
 */
export class TwoLevel implements Preconditioner {
  private readonly parts: Schwarz;
  private readonly coarse: CoarseLevel;
  /** There while the coarse level is in use. */
  private matrix?: BlockMatrix;
  private left = new Float64Array(0);
  private correction = this.left;

  constructor(
    private readonly algebra: Algebra,
    inner: Preconditioner,
    private readonly symmetric: boolean,
  ) {
    this.parts = new Schwarz(algebra, inner, !symmetric);
    this.coarse = new CoarseLevel(algebra);
  }

  setup(matrix: BlockMatrix, hints: MatrixHints): SetupFailure | undefined {
    const failure = agreed(this.algebra, this.parts.setup(matrix, hints));
    this.matrix = isElliptic(matrix, hints) || hints.farReaching ? matrix : undefined;
    if (failure || !this.matrix) return failure;
    const count = matrix.pattern.rows * matrix.blockSize;
    if (this.left.length !== count) [this.left, this.correction] = [0, 1].map(() => new Float64Array(count));
    const coarseFailure = this.coarse.setup(matrix, hints);
    // An indefinite matrix may be regular though its coarse one is not.
    if (coarseFailure) this.matrix = undefined;
    return isElliptic(matrix, hints) ? coarseFailure : undefined;
  }

  apply(r: Float64Array, z: Float64Array): void {
    if (!this.matrix) return this.parts.apply(r, z);
    this.coarse.apply(r, z);
    this.improve(this.parts, r, z);
    if (!this.symmetric) return;
    this.algebra.communicator.exchange(z);
    this.improve(this.coarse, r, z);
  }

  /** z += M (r - A z), where z has its ghosts. */
  private improve(by: Preconditioner, r: Float64Array, z: Float64Array): void {
    const { algebra, left, correction } = this;
    algebra.local().multiply(this.matrix!, z, left);
    algebra.combine(left.length, 1, r, -1, left);
    by.apply(left, correction);
    algebra.combine(left.length, 1, correction, 1, z);
  }
}
