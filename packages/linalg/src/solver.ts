import { NumericalError } from '@kinemesh/compute';
import type { BlockMatrix } from './matrix.js';

/** What the caller knows about a matrix. Solvers are faster with it. */
export interface MatrixHints {
  /** Symmetric and positive (semi-)definite, as for diffusion and elasticity. */
  readonly symmetric?: boolean;
  /**
   * The nodes' positions, side by side. Where the block size equals the dimension
   * the unknowns are taken for displacements, whose rigid motions guide multigrid.
   */
  readonly coordinates?: Float64Array;
  /** Vectors that the matrix nearly annihilates, in place of the rigid motions or the constants. */
  readonly nearNullSpace?: readonly Float64Array[];
  /**
   * The matrix is scalar and singular, as for the pressure in a closed domain: a constant may be
   * added to any solution. The right-hand side's mean is ignored, and the solution's is zero.
   */
  readonly constantNullSpace?: boolean;
  /** Though it is not diffusion or elasticity, a change anywhere is felt everywhere, as in an incompressible flow. */
  readonly farReaching?: boolean;
  /** Many solves will follow each set-up, which may therefore be dear. */
  readonly repeated?: boolean;
}

/** Whether the hints speak of diffusion or elasticity, whose smooth errors need a coarse level. */
export function isElliptic({ pattern, blockSize }: BlockMatrix, hints: MatrixHints): boolean {
  const displacements = hints.coordinates?.length === pattern.rows * blockSize;
  return Boolean(hints.symmetric || hints.constantNullSpace || hints.nearNullSpace || displacements);
}

/** Sets the owned entries of `y` to A x. The ghosts of `x` are up to date. */
export type Operator = (x: Float64Array, y: Float64Array) => void;

export interface SolveOptions {
  /** Wanted |b - A x| / |b|. 1e-8 by default; the case's own setting overrides it. */
  readonly tolerance?: number;
  /** A value of |b - A x| that is small enough whatever b is. */
  readonly absoluteTolerance?: number;
  readonly maxIterations?: number;
  /** The product to solve with, such as an exact Jacobian's. The matrix then only preconditions. */
  readonly operator?: Operator;
}

/** `breakdown` means that the method cannot go on with this matrix, though another might. */
export type SetupFailure = 'singular' | 'breakdown' | 'not-finite';

export type SolveStatus = 'converged' | 'max-iterations' | SetupFailure;

export interface SolveResult {
  /** The residual met the tolerance, or is as small as round-off lets it be. */
  readonly converged: boolean;
  readonly status: SolveStatus;
  readonly iterations: number;
  /** |b - A x| / |b| at the end. */
  readonly residual: number;
}

export interface LinearSolver {
  /**
   * Prepares for the matrix's present values. Symbolic work is kept while `matrix.pattern` is the
   * same object. The matrix is not copied: call again when it changes. A matrix that cannot be
   * factorised is reported by the next `solve`.
   */
  setup(matrix: BlockMatrix, hints?: MatrixHints): void;
  /** Improves the guess in `x`, ghosts included, towards the solution of A x = b. */
  solve(b: Float64Array, x: Float64Array, options?: SolveOptions): SolveResult;
}

/** An approximate inverse. */
export interface Preconditioner {
  /** As a solver's, but it answers at once if the matrix is of no use. */
  setup(matrix: BlockMatrix, hints: MatrixHints): SetupFailure | undefined;
  /** Sets `z` to about A⁻¹ r. They are different arrays. */
  apply(r: Float64Array, z: Float64Array): void;
}

const REASONS: Record<Exclude<SolveStatus, 'converged'>, string> = {
  'max-iterations': 'did not converge; allow more iterations or use a stronger preconditioner',
  breakdown: 'broke down on this matrix; try gmres or the direct solver',
  singular: 'met a singular matrix; check that the boundary conditions fix the solution',
  'not-finite': 'met a value that is not finite',
};

/** Throws unless a solve converged. `subject` is what was solved for, such as "the pressure". */
export function requireConverged(result: SolveResult, subject: string): void {
  const { status, residual, iterations } = result;
  if (status === 'converged') return;
  const progress = `relative residual ${residual.toExponential(1)} after ${iterations} iterations`;
  throw new NumericalError(`The linear solver for ${subject} ${REASONS[status]} (${progress}).`);
}
