import type { Algebra } from '../algebra.js';
import { sameStructure, type BlockMatrix } from '../matrix.js';
import { TwoLevel } from '../ranks/two-level.js';
import type {
  LinearSolver,
  MatrixHints,
  Operator,
  Preconditioner,
  SetupFailure,
  SolveOptions,
  SolveResult,
  SolveStatus,
} from '../solver.js';
import { conjugateGradients } from './cg.js';
import type { Cycle, Method, System } from './method.js';

/** What the user has set, which overrides the options of each solve. */
export interface SolverSettings {
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

/** If round-off alone leaves this much of b, the matrix is singular to working precision. */
const SINGULAR_RESIDUAL = 1e-2;

/** Restarts a method until the true residual is small, and judges how it ended. */
export class IterativeSolver implements LinearSolver {
  private readonly preconditioner: Preconditioner;
  private matrix?: BlockMatrix;
  private hints: MatrixHints = {};
  private failure?: SetupFailure;
  private vectors: Float64Array[] = [];
  private ones?: Float64Array;

  constructor(
    private readonly algebra: Algebra,
    private readonly method: Method,
    preconditioner: Preconditioner,
    private readonly settings: SolverSettings = {},
  ) {
    this.preconditioner = algebra.communicator.part
      ? new TwoLevel(algebra, preconditioner, method === conjugateGradients)
      : preconditioner;
  }

  setup(matrix: BlockMatrix, hints: MatrixHints = {}): void {
    if (hints.constantNullSpace && matrix.blockSize !== 1) {
      throw new RangeError('Only a scalar matrix can be given a constant null space');
    }
    if (!sameStructure(matrix, this.matrix)) {
      this.vectors = [];
      this.ones = undefined;
    }
    this.matrix = matrix;
    this.hints = hints;
    this.failure = this.preconditioner.setup(matrix, hints);
  }

  solve(b: Float64Array, x: Float64Array, options: SolveOptions = {}): SolveResult {
    const { matrix, algebra } = this;
    if (!matrix) throw new Error('A linear solver needs setup() before solve()');
    const { pattern, blockSize } = matrix;
    const count = pattern.rows * blockSize;
    if (b.length < count || x.length < count) {
      throw new RangeError(`Vectors of ${b.length} and ${x.length} do not fit ${count} unknowns`);
    }
    if (this.failure) return { converged: false, status: this.failure, iterations: 0, residual: 1 };

    let right = b;
    if (this.hints.constantNullSpace) {
      right = this.vector(matrix, 1);
      algebra.combine(count, 1, b, 0, right);
      // Twice, because round-off leaves a mean in proportion to the one taken away.
      this.removeMean(count, right);
      this.removeMean(count, right);
      // A high level in the guess would drown the residual in round-off.
      this.removeMean(count, x);
    }
    const result = this.iterate(matrix, right, x, options);
    if (this.hints.constantNullSpace) this.removeMean(count, x);
    algebra.communicator.exchange(x);
    return result;
  }

  private iterate(matrix: BlockMatrix, b: Float64Array, x: Float64Array, options: SolveOptions): SolveResult {
    const { algebra, settings } = this;
    const system = this.system(matrix, options.operator);
    const { count } = system;
    const size = algebra.norm(count, b);
    if (size === 0) x.fill(0, 0, count);
    const tolerance = settings.tolerance ?? options.tolerance ?? 1e-8;
    const target = Math.max(tolerance * size, options.absoluteTolerance ?? 0);
    const maxIterations = settings.maxIterations ?? options.maxIterations ?? 1000;
    const residual = this.vector(matrix, 0);

    let iterations = 0;
    let end: Cycle['end'] = 'unfinished';
    let previous = Infinity;
    for (;;) {
      const fromZero = iterations === 0 && algebra.norm(count, x) === 0;
      if (!fromZero) system.multiply(x, residual);
      algebra.combine(count, 1, b, fromZero ? 0 : -1, residual);
      const norm = fromZero ? size : algebra.norm(count, residual);

      // A lone substitution with raised pivots may gain nothing, yet refinement will.
      const stuck = norm > previous / 2 && (end === 'breakdown' || (end === 'reached' && iterations > 1));
      let status: SolveStatus | undefined;
      if (!Number.isFinite(norm)) status = 'not-finite';
      else if (norm <= target) status = 'converged';
      else if (end !== 'unfinished' && norm <= 2 * algebra.roundOff(matrix, x)) {
        status = norm < SINGULAR_RESIDUAL * size ? 'converged' : 'singular';
      } else if (stuck) {
        // The estimate is finite just if the matrix is.
        status = Number.isFinite(algebra.roundOff(matrix, x, 1)) ? 'breakdown' : 'not-finite';
      } else if (iterations >= maxIterations) status = 'max-iterations';
      if (status) {
        return { converged: status === 'converged', status, iterations, residual: norm && norm / size };
      }

      // No residual falls below the last digit of the one it starts from.
      const reachable = Math.max(target, Number.EPSILON * norm);
      const budget = maxIterations - iterations;
      const cycle = this.method(system, {
        x,
        residual,
        norm,
        target: reachable,
        budget,
        first: iterations === 0,
      });
      iterations += cycle.iterations;
      end = cycle.end;
      previous = norm;
    }
  }

  private system(matrix: BlockMatrix, operator?: Operator): System {
    const { algebra, preconditioner } = this;
    return {
      algebra,
      count: matrix.pattern.rows * matrix.blockSize,
      multiply(x, y) {
        if (!operator) return algebra.multiply(matrix, x, y);
        algebra.communicator.exchange(x);
        return operator(x, y);
      },
      precondition: (r, z) => preconditioner.apply(r, z),
      vector: (index) => this.vector(matrix, index + 2),
    };
  }

  private vector({ pattern, blockSize }: BlockMatrix, index: number): Float64Array {
    return (this.vectors[index] ??= new Float64Array(pattern.rows * blockSize));
  }

  private removeMean(count: number, x: Float64Array): void {
    const { algebra } = this;
    this.ones ??= new Float64Array(count).fill(1);
    const mean = algebra.dot(count, x, this.ones) / (algebra.communicator.part?.total ?? count);
    algebra.combine(count, -mean, this.ones, 1, x);
  }
}
