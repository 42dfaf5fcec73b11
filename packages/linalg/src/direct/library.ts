import type { Compute } from '@kinemesh/compute';
import { compiled } from '../compiled.js';
import { ListsBuilder, type Lists } from '../graph.js';
import { sameStructure, type BlockMatrix } from '../matrix.js';
import type { MatrixHints, Preconditioner, SetupFailure } from '../solver.js';
import { equilibrate } from './scatter.js';
import { isSingular, type Scales } from './singularity.js';

/** An outside library's sparse factorisation. Scaling, refinement and the test for singularity are done for it. */
export interface DirectLibrary {
  /**
   * Whether `automatic` should prefer it to Kinemesh's own. It must not go by the clock, or a resumed run would differ.
   * `section` is the mean number of unknowns in a layer of nodes, which the densest part of the factors follows.
   */
  outruns(task: { unknowns: number; dimension: number; symmetric: boolean; section: number }): boolean;
  /** For a square matrix of single numbers, by compressed rows with ascending columns. */
  analyse(
    rowStart: Int32Array,
    column: Int32Array,
    symmetric: boolean,
  ): {
    /** Takes entries of order one, and gives the least pivot over the greatest: zero if there are no factors. */
    factorise(values: Float64Array): number;
    solve(b: Float64Array, x: Float64Array): void;
    /** Frees its memory. It is called at most once, and last. */
    release(): void;
  };
}

type Factors = ReturnType<DirectLibrary['analyse']>;

/** The rows of single numbers, and where each entry lies among the blocks. */
function scalarRows({ pattern, blockSize: size, values }: BlockMatrix): Lists & { source: Int32Array } {
  const { rows, rowStart, column } = pattern;
  const lists = new ListsBuilder(rows * size, values.length);
  const source = new Int32Array(values.length);
  for (let i = 0; i < rows; i++) {
    for (let r = 0; r < size; r++) {
      for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
        for (let c = 0; c < size; c++) {
          source[lists.length] = (slot * size + r) * size + c;
          lists.push(column[slot] * size + c);
        }
      }
      lists.close(i * size + r);
    }
  }
  return { ...lists.finish(), source };
}

const loopsOn = compiled((compute) => ({
  equilibrate: compute.serial(equilibrate, { name: 'direct scaling' }),
  gather: compute.forEach(
    (
      i: number,
      start: Int32Array,
      column: Int32Array,
      source: Int32Array,
      values: Float64Array,
      rowScale: Float64Array,
      columnScale: Float64Array,
      scaled: Float64Array,
    ) => {
      for (let k = start[i]; k < start[i + 1]; k++)
        scaled[k] = rowScale[i] * values[source[k]] * columnScale[column[k]];
    },
    { name: 'direct gather' },
  ),
  multiply: compute.forEach(
    (i: number, scale: Float64Array, from: Float64Array, to: Float64Array) =>
      void (to[i] = scale[i] * from[i]),
    { name: 'direct rescaling' },
  ),
}));

const abandoned = new FinalizationRegistry<Factors>((factors) => factors.release());

interface Storage extends Scales {
  readonly matrix: BlockMatrix;
  readonly symmetric: boolean;
  readonly rows: ReturnType<typeof scalarRows>;
  readonly factors: Factors;
  readonly scaled: Float64Array;
  readonly right: Float64Array;
  readonly solution: Float64Array;
}

/** The inverse by a library's factors. */
export class LibraryFactorisation implements Preconditioner {
  private held?: Storage;

  constructor(
    private readonly compute: Compute,
    private readonly library: DirectLibrary,
  ) {}

  setup(
    matrix: BlockMatrix,
    { symmetric = false, constantNullSpace }: MatrixHints,
  ): SetupFailure | undefined {
    const fits = sameStructure(matrix, this.held?.matrix) && symmetric === this.held!.symmetric;
    const held = fits ? this.held! : this.allocate(matrix, symmetric);
    const { pattern, blockSize, values } = matrix;
    const { rows, rowScale, columnScale, scaled } = held;
    const loops = loopsOn(this.compute);
    // oxfmt-ignore
    const outcome = loops.equilibrate(
      blockSize, Number(symmetric), pattern.rowStart, pattern.column, values, rowScale, columnScale,
    );
    if (outcome !== 1) return outcome === 0 ? 'singular' : 'not-finite';
    loops.gather(rowScale.length, rows.start, rows.items, rows.source, values, rowScale, columnScale, scaled);
    // Tying the last node to the ground picks, of all the solutions, the one that is zero there.
    if (constantNullSpace) scaled[scaled.length - 1] *= 2;
    return isSingular(this, held, held.factors.factorise(scaled)) ? 'singular' : undefined;
  }

  apply(b: Float64Array, x: Float64Array): void {
    const { factors, rowScale, columnScale, right, solution } = this.held!;
    const { multiply } = loopsOn(this.compute);
    multiply(right.length, rowScale, b, right);
    factors.solve(right, solution);
    multiply(right.length, columnScale, solution, x);
  }

  private allocate(matrix: BlockMatrix, symmetric: boolean): Storage {
    abandoned.unregister(this);
    this.held?.factors.release();
    this.held = undefined;
    const rows = scalarRows(matrix);
    const count = rows.start.length - 1;
    const factors = this.library.analyse(rows.start, rows.items, symmetric);
    abandoned.register(this, factors, this);
    return (this.held = {
      matrix,
      symmetric,
      rows,
      factors,
      scaled: new Float64Array(rows.items.length),
      rowScale: new Float64Array(count),
      columnScale: new Float64Array(count),
      right: new Float64Array(count),
      solution: new Float64Array(count),
    });
  }
}
