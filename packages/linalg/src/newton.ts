import type { Algebra } from './algebra.js';
import type { BlockMatrix } from './matrix.js';
import type { LinearSolver, MatrixHints, Operator, SetupFailure } from './solver.js';

export interface Linearisation {
  /** The Jacobian; or, with an `operator`, something near enough to precondition it. */
  readonly matrix: BlockMatrix;
  readonly hints?: MatrixHints;
  /** The Jacobian's product, at the x of the last `residual` even where the matrix is older. */
  readonly operator?: Operator;
}

/** Equations R(x) = 0. On several ranks x must start with its ghosts right, and then keeps them so. */
export interface NewtonProblem {
  /** The length of x. */
  readonly unknowns: number;
  /** A state that cannot be evaluated should give NaN: the step to it is then shortened. */
  residual(x: Float64Array, r: Float64Array): void;
  /** Called at the x of the last `residual`. */
  linearise(x: Float64Array): Linearisation;
  /** How much of `step` may be added to this rank's x, as for a positive density. */
  admissibleFraction?(x: Float64Array, step: Float64Array): number;
  /** The size of what x is added to, such as a cell's for displacements. It raises the round-off. */
  readonly magnitude?: number;
}

export interface NewtonOptions {
  /** Wanted |R| over the first |R|; 1e-8 by default. */
  readonly tolerance?: number;
  /** A value of |R| that is small enough wherever the iteration began. */
  readonly absoluteTolerance?: number;
  /** 25 by default. */
  readonly maxIterations?: number;
  /** False lets the residual rise, as a bending beam's must; steps to NaN are still shortened. */
  readonly lineSearch?: boolean;
  /** The linear solves' tolerance; by default it follows Eisenstat and Walker's (1996) choice 2. */
  readonly forcing?: number;
  readonly maxLinearIterations?: number;
  /** A matrix is kept while each step multiplies |R| by less than this; by default it never is. */
  readonly reuseBelow?: number;
  /** Starts with the matrix of the last solve. A restarted run does not have it, and will differ. */
  readonly keepMatrix?: boolean;
  /** Told |R| at the start and after each step, with the fraction of the step that was taken. */
  readonly observe?: (residual: number, fraction: number) => void;
}

export type NewtonStatus = 'converged' | 'max-iterations' | 'stalled' | 'diverged' | SetupFailure;

export interface NewtonResult {
  readonly converged: boolean;
  readonly status: NewtonStatus;
  readonly iterations: number;
  readonly linearIterations: number;
  readonly linearisations: number;
  readonly initialResidual: number;
  /** |R| at the x that is left, for which `residual` was called last. */
  readonly residual: number;
}

const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 10;
const LOOSEST_FORCING = 0.1;
/** So many steps in a row without a new lowest residual are a stall. */
const PATIENCE = 8;
/** A residual that has stopped falling within this many round-offs has converged. */
const ROUND_OFF_MARGIN = 100;
const DIVERGENCE = 1e12;

/** Inexact Newton iteration with a backtracking line search. */
export class Newton {
  private residual = new Float64Array(0);
  private step = this.residual;
  private origin = this.residual;
  private linearisation?: Linearisation;

  constructor(
    private readonly algebra: Algebra,
    private readonly solver: LinearSolver,
    private readonly problem: NewtonProblem,
  ) {}

  /** Improves x in place. After a failure it holds the last state that was accepted. */
  solve(x: Float64Array, options: NewtonOptions = {}): NewtonResult {
    const { algebra, problem, solver } = this;
    const { tolerance = 1e-8, absoluteTolerance = 0, maxIterations = 25, reuseBelow = 0 } = options;
    if (this.step.length !== x.length) {
      [this.residual, this.step, this.origin] = [0, 1, 2].map(() => new Float64Array(x.length));
    }
    const initialResidual = this.evaluate(x);
    const target = Math.max(tolerance * initialResidual, absoluteTolerance);
    const counts = { iterations: 0, linearIterations: 0, linearisations: 0 };
    let norm = initialResidual;
    const finish = (status: NewtonStatus): NewtonResult => {
      return { converged: status === 'converged', status, ...counts, initialResidual, residual: norm };
    };
    options.observe?.(norm, 0);
    if (!Number.isFinite(norm)) return finish('not-finite');

    let kept = options.keepMatrix ? this.linearisation : undefined;
    let rate = 0;
    let lowest = Infinity;
    let idle = 0;
    while (norm > target) {
      const known = kept ?? (counts.iterations > 0 ? this.linearisation : undefined);
      const margin = rate > 0.5 ? ROUND_OFF_MARGIN : 1;
      if (known && norm <= margin * this.roundOff(known, x)) break;
      if (counts.iterations >= maxIterations) return finish('max-iterations');
      if (idle >= PATIENCE) return finish('stalled');
      if (norm > DIVERGENCE * initialResidual) return finish('diverged');

      const linearisation = kept ?? problem.linearise(x);
      if (!known && norm <= this.roundOff(linearisation, x)) {
        this.linearisation = undefined;
        break;
      }
      if (!kept) {
        solver.setup(linearisation.matrix, linearisation.hints);
        this.linearisation = linearisation;
        counts.linearisations++;
      }

      const forcing = counts.iterations === 0 ? LOOSEST_FORCING / 10 : 0.9 * rate ** 2;
      this.step.fill(0);
      algebra.combine(problem.unknowns, -1, this.residual, 0, this.origin);
      const linear = solver.solve(this.origin, this.step, {
        tolerance: options.forcing ?? Math.min(forcing, LOOSEST_FORCING),
        absoluteTolerance: target / 2,
        maxIterations: options.maxLinearIterations,
        operator: linearisation.operator,
      });
      counts.linearIterations += linear.iterations;
      // An unfinished solve that lowered its residual still gives a direction of descent.
      const usable = linear.status !== 'singular' && linear.residual < 1;
      const taken = usable ? this.search(x, norm, options.lineSearch ?? true) : undefined;
      if (!taken) {
        if (kept) {
          kept = undefined;
          continue;
        }
        if (norm <= ROUND_OFF_MARGIN * this.roundOff(linearisation, x)) break;
        const { status } = linear;
        return finish(status === 'converged' || status === 'max-iterations' ? 'stalled' : status);
      }

      counts.iterations++;
      rate = taken.norm / norm;
      norm = taken.norm;
      options.observe?.(norm, taken.fraction);
      idle = norm < 0.99 * lowest ? 0 : idle + 1;
      lowest = Math.min(lowest, norm);
      kept = rate < reuseBelow ? linearisation : undefined;
    }
    return finish('converged');
  }

  private evaluate(x: Float64Array): number {
    this.problem.residual(x, this.residual);
    return this.algebra.norm(this.problem.unknowns, this.residual);
  }

  private roundOff({ matrix }: Linearisation, x: Float64Array): number {
    const estimate = this.algebra.roundOff(matrix, x, this.problem.magnitude);
    return Number.isFinite(estimate) ? estimate : 0;
  }

  /** Moves x along the step, by Armijo's rule. If no fraction will do, x and R are put back. */
  private search(
    x: Float64Array,
    norm: number,
    descend: boolean,
  ): { norm: number; fraction: number } | undefined {
    const { algebra, problem, step, origin } = this;
    let fraction = algebra.communicator.min(Math.min(1, problem.admissibleFraction?.(x, step) ?? 1));
    origin.set(x);
    for (let trial = 0; trial <= MAX_BACKTRACKS && fraction > 0; trial++) {
      algebra.combine(x.length, fraction, step, 1, x);
      const reached = this.evaluate(x);
      const allowed = descend ? (1 - SUFFICIENT_DECREASE * fraction) * norm : Infinity;
      if (reached < allowed) return { norm: reached, fraction };
      x.set(origin);
      // The least of the parabola through |R|² at both ends, with Newton's slope at the start.
      const least = fraction / ((reached / norm) ** 2 - 1 + 2 * fraction);
      fraction *= Number.isFinite(reached) ? Math.min(0.5, Math.max(0.1, least)) : 0.5;
    }
    this.evaluate(x);
    return undefined;
  }
}
