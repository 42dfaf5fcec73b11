import { kernel, type Compute } from '@kinemesh/compute';
import { singleRank, type Communicator } from './communicator.js';
import { compiled } from './compiled.js';
import { GmresCycles } from './krylov/gmres-cycles.js';
import type { BlockMatrix } from './matrix.js';
import {
  createPreconditioner,
  createSolver,
  type PreconditionerMethod,
  type SolverMethod,
} from './methods.js';
import { Newton, type NewtonProblem } from './newton.js';
import { productLoop } from './product.js';
import type { LinearSolver, Operator, Preconditioner } from './solver.js';

const NO_MASK = new Uint8Array(0);

const vectorLoops = compiled((compute) => ({
  dot: compute.reduce('sum', (i: number, x: Float64Array, y: Float64Array) => x[i] * y[i], {
    name: 'dot product',
  }),
  ownedDot: compute.reduce(
    'sum',
    (i: number, x: Float64Array, y: Float64Array, owned: Uint8Array) => (owned[i] > 0 ? x[i] * y[i] : 0),
    { name: 'dot product' },
  ),
  clearGhosts: compute.forEach(
    (i: number, x: Float64Array, owned: Uint8Array) => {
      x[i] = owned[i] > 0 ? x[i] : 0;
    },
    { name: 'clear ghosts' },
  ),
  combine: compute.forEach(
    (i: number, a: number, x: Float64Array, b: number, y: Float64Array) => {
      y[i] = a * x[i] + (b === 0 ? 0 : b * y[i]);
    },
    { name: 'vector sum' },
  ),
}));

const squaredTermsLoop = compiled((compute, size: number, divided: number) =>
  compute.reduce(
    'sum',
    kernel(
      { size, divided },
      (
        { size, divided },
        i: number,
        rowStart: Int32Array,
        column: Int32Array,
        values: Float64Array,
        x: Float64Array,
        least: number,
        owned: Uint8Array,
      ) => {
        if (divided && owned[i] === 0) return 0;
        const sum = new Float64Array(size);
        for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
          for (let c = 0; c < size; c++) {
            const magnitude = Math.abs(x[column[slot] * size + c]) + least;
            for (let r = 0; r < size; r++) {
              sum[r] += Math.abs(values[(slot * size + r) * size + c]) * magnitude;
            }
          }
        }
        let squares = 0;
        for (let r = 0; r < size; r++) squares += sum[r] * sum[r];
        return squares;
      },
    ),
    { name: 'round-off estimate', vectorise: false },
  ),
);

const constrainLoop = compiled((compute, size: number) =>
  compute.forEach(
    kernel(
      { size },
      (
        { size },
        i: number,
        rowStart: Int32Array,
        column: Int32Array,
        values: Float64Array,
        fixed: Uint8Array,
      ) => {
        for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
          const j = column[slot];
          let touched = 0;
          for (let c = 0; c < size; c++) touched += fixed[i * size + c] + fixed[j * size + c];
          if (touched > 0) {
            for (let r = 0; r < size; r++) {
              for (let c = 0; c < size; c++) {
                const at = (slot * size + r) * size + c;
                if (fixed[i * size + r] + fixed[j * size + c] > 0) {
                  if (i !== j || r !== c) values[at] = 0;
                  else if (values[at] === 0) values[at] = 1;
                }
              }
            }
          }
        }
      },
    ),
    { name: 'constrain', vectorise: false },
  ),
);

/** Operations on vectors and matrices, across threads and ranks. `count` includes ghosts, which sums leave out. */
export class Algebra {
  private readonly loops: ReturnType<typeof vectorLoops>;
  private alone?: Algebra;

  constructor(
    readonly compute: Compute,
    readonly communicator: Communicator = singleRank,
  ) {
    this.loops = vectorLoops(compute);
  }

  dot(count: number, x: Float64Array, y: Float64Array): number {
    const owned = this.communicator.owned(count);
    return this.communicator.sum(
      owned ? this.loops.ownedDot(count, x, y, owned) : this.loops.dot(count, x, y),
    );
  }

  clearGhosts(x: Float64Array): void {
    const owned = this.communicator.owned(x.length);
    if (owned) this.loops.clearGhosts(x.length, x, owned);
  }

  norm(count: number, x: Float64Array): number {
    return Math.sqrt(this.dot(count, x, x));
  }

  /** y = a x + b y, for two different arrays. Where b is zero, y may hold anything. */
  combine(count: number, a: number, x: Float64Array, b: number, y: Float64Array): void {
    this.loops.combine(count, a, x, b, y);
  }

  /** y = A x, after filling the ghosts of x. Those of y are not to be trusted. */
  multiply({ pattern, blockSize, values }: BlockMatrix, x: Float64Array, y: Float64Array): void {
    const { rows, rowStart, column } = pattern;
    this.communicator.exchange(x);
    const product = productLoop(this.compute, blockSize, blockSize);
    product(rows, rowStart, column, values, x, 0, y);
  }

  /** The norm of ε |A| (|x| + least): about what round-off leaves in a residual at x. */
  roundOff({ pattern, blockSize, values }: BlockMatrix, x: Float64Array, least = 0): number {
    const { rows, rowStart, column } = pattern;
    const owned = this.communicator.owned(rows);
    const loop = squaredTermsLoop(this.compute, blockSize, Number(owned !== undefined));
    const squares = loop(rows, rowStart, column, values, x, least, owned ?? NO_MASK);
    return Number.EPSILON * Math.sqrt(this.communicator.sum(squares));
  }

  /**
   * Prescribes the unknowns that `fixed` marks, ghosts included, by clearing their rows and columns
   * but for the diagonal; so symmetry and scaling are kept. Where `b` is given it is changed so that
   * those unknowns take their entries of `prescribed`, or zero.
   */
  constrain(matrix: BlockMatrix, fixed: Uint8Array, b?: Float64Array, prescribed?: Float64Array): void {
    const { pattern, blockSize: size, values } = matrix;
    const count = pattern.rows * size;
    if (b && prescribed) {
      const known = prescribed.map((value, k) => (fixed[k] ? value : 0));
      const load = new Float64Array(count);
      this.multiply(matrix, known, load);
      this.combine(count, -1, load, 1, b);
    }
    constrainLoop(this.compute, size)(pattern.rows, pattern.rowStart, pattern.column, values, fixed);
    if (!b) return;
    for (let k = 0; k < count; k++) {
      if (!fixed[k]) continue;
      const diagonal = pattern.diagonal[Math.floor(k / size)] * size * size + (k % size) * (size + 1);
      b[k] = prescribed ? values[diagonal] * prescribed[k] : 0;
    }
  }

  /** The same operations on what this rank holds, as if it were alone. */
  local(): Algebra {
    return (this.alone ??= new Algebra(this.compute));
  }

  /** A solver by a fixed method. To let the case choose one, give an entry the option `linearSolvers.choice()`. */
  solver(method: SolverMethod): LinearSolver {
    return createSolver(this, method);
  }

  preconditioner(method: PreconditionerMethod): Preconditioner {
    return createPreconditioner(this, method);
  }

  /**
   * Restarted GMRES from zero, for a system of `count` unknowns that is solved roughly and has no matrix.
   * It fills the ghosts of what it gives the operators, and of the solution.
   */
  gmres(
    count: number,
    restart: number,
    operators: { multiply: Operator; precondition: Operator },
  ): GmresCycles {
    return new GmresCycles(this, count, restart, operators);
  }

  /** Inexact Newton iteration with a line search. */
  newton(solver: LinearSolver, problem: NewtonProblem): Newton {
    return new Newton(this, solver, problem);
  }
}
