import { Algebra, kernel } from '@kinemesh/sdk';
import type { BlockMatrix, Communicator, Compute } from '@kinemesh/sdk';
import type { ResidualForm, State, TimeDifference } from '@kinemesh/sdk';

type Values = Float64Array;

function loopsFor(
  { compute, communicator }: Algebra,
  { pattern, blockSize: size, values }: BlockMatrix,
  weights: Values,
) {
  const { rowStart, column, diagonal } = pattern;
  const uses = { size, rowStart, column, diagonal, values, weights, owned: communicator.owned(pattern.rows) };
  return {
    /** The terms of one equation at a node, without their signs. */
    terms: compute.reduce(
      'sum',
      kernel(uses, ({ size, rowStart, column, values, owned }, node: number, r: number, q: Values) => {
        if (owned && owned[node] === 0) return 0;
        let sum = 0;
        for (let slot = rowStart[node]; slot < rowStart[node + 1]; slot++) {
          for (let c = 0; c < size; c++)
            sum += Math.abs(values[(slot * size + r) * size + c] * q[column[slot] * size + c]);
        }
        return sum;
      }),
      { name: 'equationTerms', vectorise: false },
    ),
    weigh: compute.forEach(
      kernel(uses, ({ size, weights }, node: number, out: Values) => {
        for (let r = 0; r < size; r++) out[node * size + r] *= weights[r];
      }),
      { name: 'weighEquations', vectorise: false },
    ),
    weighRows: compute.forEach(
      kernel(uses, ({ size, values, weights }, slot: number) => {
        for (let r = 0; r < size; r++) {
          for (let c = 0; c < size; c++) values[(slot * size + r) * size + c] *= weights[r];
        }
      }),
      { name: 'weighRows', vectorise: false },
    ),
    addToDiagonal: compute.forEach(
      kernel(uses, ({ size, diagonal, values }, node: number, added: Values) => {
        for (let r = 0; r < size; r++)
          values[(diagonal[node] * size + r) * size + r] += added[node * size + r];
      }),
      { name: 'addToDiagonal', vectorise: false },
    ),
  };
}

/**
 * A form's equations, each kind divided by the size of its terms in the first state. Norms then weigh mass, momentum
 * and energy alike, whatever the units.
 */
export class Equations {
  readonly algebra: Algebra;
  /** Residuals and products so far. */
  evaluations = 0;
  /** Whether to solve with the form's matrix alone, even where that is approximate. */
  defectCorrection = false;
  /** The form's matrix, from the first `begin` on. */
  matrix!: BlockMatrix;
  private loops!: ReturnType<typeof loopsFor>;
  private readonly weights: number[];
  private weightsForKernels!: Values;

  constructor(
    readonly form: ResidualForm,
    { compute, communicator, state }: { compute: Compute; communicator: Communicator; state: State },
  ) {
    this.algebra = new Algebra(compute, communicator);
    this.weights = state.list('weights', []);
  }

  get unknowns(): number {
    return this.matrix.pattern.rows * this.matrix.blockSize;
  }

  /** Whether linear systems have the exact Jacobian. */
  get exact(): boolean {
    return !this.defectCorrection || !this.form.jacobianProduct;
  }

  begin(difference: TimeDifference): void {
    const { form, weights } = this;
    form.beginStep(difference);
    if (!this.matrix || weights.length === 0) {
      // A form may count on a residual before each Jacobian.
      form.residual(form.state, new Float64Array(form.state.length));
      this.matrix = form.jacobian(form.state);
      this.weightsForKernels ??= new Float64Array(this.matrix.blockSize);
      this.loops ??= loopsFor(this.algebra, this.matrix, this.weightsForKernels);
    }
    if (weights.length === 0) weights.push(...this.measureWeights());
    this.weightsForKernels.set(weights);
  }

  residual(q: Values, out: Values): void {
    this.algebra.communicator.exchange(q);
    this.form.residual(q, out);
    this.weigh(out);
    this.evaluations++;
  }

  linearise(q: Values): { matrix: BlockMatrix; operator?: (x: Values, y: Values) => void } {
    const { form } = this;
    const matrix = form.jacobian(q);
    this.loops.weighRows(matrix.pattern.column.length);
    if (this.defectCorrection || !form.jacobianProduct) return { matrix };
    const operator = (direction: Values, out: Values): void => {
      form.jacobianProduct!(q, direction, out);
      this.weigh(out);
      this.evaluations++;
    };
    return { matrix, operator };
  }

  admissibleFraction(q: Values, update: Values): number {
    return this.algebra.communicator.min(this.form.admissibleFraction?.(q, update) ?? 1);
  }

  addToDiagonal(added: Values): void {
    this.loops.addToDiagonal(this.matrix.pattern.rows, added);
  }

  /** Scales a residual, or anything laid out like the state, in place. */
  weigh(values: Values): void {
    this.loops.weigh(this.matrix.pattern.rows, values);
  }

  norm(values: Values): number {
    return this.algebra.norm(this.unknowns, values);
  }

  /** Powers of two, so that weighing rounds nothing. */
  private measureWeights(): number[] {
    const { pattern, blockSize } = this.matrix;
    const sizes = Array.from({ length: blockSize }, (_, r) =>
      this.algebra.communicator.sum(this.loops.terms(pattern.rows, r, this.form.state)),
    );
    const largest = Math.max(...sizes);
    return sizes.map((size) => (size > 1e-14 * largest ? 2 ** Math.round(Math.log2(largest / size)) : 1));
  }
}
