import type { Coupling, State } from '@kinemesh/sdk';
import type { Accelerator } from './relaxation.js';
import { combine, dot, norm } from './vectors.js';

export interface LeastSquaresOptions {
  readonly relaxation: number;
  readonly reuse: number;
  readonly maxColumns: number;
  readonly filter: number;
}

/**
 * The interface quasi-Newton method with an inverse Jacobian from least squares, IQN-ILS (Degroote, Bathe and
 * Vierendeels 2009). V holds changes of the residual and W those of the answer; the update is W c, with V c ≈ -r.
 */
export class LeastSquares implements Accelerator {
  private readonly changes: { residual: Float64Array; answer: Float64Array }[];
  /** Which of those are in use, newest first, and the step in which each was found. */
  private readonly order: number[];
  private readonly births: Float64Array;
  private readonly former: { residual: Float64Array; answer: Float64Array };
  private readonly now: { step: number; known: number };
  /** For each interface, its shares of the residual added up (Uekermann 2016), and the weights that they give. */
  private readonly shares: Float64Array;
  private readonly weights: Float64Array;

  constructor(
    private readonly options: LeastSquaresOptions,
    private readonly coupling: Pick<Coupling, 'size' | 'interfaces'>,
    state: State,
  ) {
    const { size, interfaces } = coupling;
    const columns = Math.min(options.maxColumns, size + 1);
    const [residuals, answers] = ['residuals', 'answers'].map((name) =>
      state.array(name, new Float64Array((columns + 1) * size)),
    );
    [this.former, ...this.changes] = Array.from({ length: columns + 1 }, (_, c) => ({
      residual: residuals.subarray(c * size, (c + 1) * size),
      answer: answers.subarray(c * size, (c + 1) * size),
    }));
    this.order = state.list('order', []);
    this.births = state.array('births', new Float64Array(columns));
    this.now = state.numbers('least-squares', { step: 0, known: 0 });
    this.shares = state.array('shares', new Float64Array(interfaces.length));
    this.weights = new Float64Array(size);
  }

  improve(guess: Float64Array, answer: Float64Array): void {
    const residual = this.learn(guess, answer);
    const coefficients = this.fit(residual);
    if (coefficients.length === 0) return void combine(guess, this.options.relaxation, residual, guess);
    guess.set(answer);
    coefficients.forEach((coefficient, c) =>
      combine(guess, coefficient, this.changes[this.order[c]].answer, guess),
    );
  }

  conclude(guess: Float64Array, answer: Float64Array): void {
    const { now, order, births } = this;
    // A step that needed no second iteration has shown that the columns are still good, and does not age them.
    if (now.known) now.step++;
    this.learn(guess, answer, now.step - 1);
    now.known = 0;
    order.splice(
      0,
      order.length,
      ...order.filter((column) => births[column] >= now.step - this.options.reuse),
    );
    this.shares.forEach((share, i) => (this.shares[i] = share / 2));
  }

  private learn(guess: Float64Array, answer: Float64Array, birth = this.now.step): Float64Array {
    const { former, now, order, changes } = this;
    const residual = combine(answer, -1, guess);
    if (now.known) {
      const column =
        order.length < changes.length ? changes.findIndex((_, c) => !order.includes(c)) : order.pop()!;
      combine(residual, -1, former.residual, changes[column].residual);
      combine(answer, -1, former.answer, changes[column].answer);
      this.births[column] = birth;
      order.unshift(column);
    }
    now.known = 1;
    former.residual.set(residual);
    former.answer.set(answer);
    return residual;
  }

  /** Weights that let an interface with small motions count as much as one with large. */
  private scale(residual: Float64Array): void {
    const { shares, weights } = this;
    this.coupling.interfaces.forEach(({ from, to }, i) => {
      shares[i] += norm(residual.subarray(from, to)) / norm(residual) || 0;
      weights.fill(1 / Math.max(shares[i], 1e-6), from, to);
    });
  }

  /** Minimises |V c + r| by Gram-Schmidt, newest column first, dropping those that add little (Haelterman et al. 2016). */
  private fit(residual: Float64Array): number[] {
    const { order, changes, weights } = this;
    this.scale(residual);
    const weighted = (vector: Float64Array): Float64Array => vector.map((x, i) => x * weights[i]);
    const basis: Float64Array[] = [];
    const triangle: number[][] = [];
    const kept = order.filter((column) => {
      const vector = weighted(changes[column].residual);
      const length = norm(vector);
      const parts = basis.map(() => 0);
      // A second pass restores the orthogonality that cancellation costs the first.
      for (let pass = 0; pass < 2; pass++) {
        basis.forEach((unit, b) => {
          const part = dot(unit, vector);
          parts[b] += part;
          combine(vector, -part, unit, vector);
        });
      }
      const left = norm(vector);
      if (!(left > this.options.filter * length)) return false;
      basis.push(vector.map((x) => x / left));
      triangle.push([...parts, left]);
      return true;
    });
    order.splice(0, order.length, ...kept);

    const target = weighted(residual);
    const coefficients = basis.map((unit) => -dot(unit, target));
    for (let c = kept.length - 1; c >= 0; c--) {
      coefficients[c] /= triangle[c][c];
      for (let row = 0; row < c; row++) coefficients[row] -= triangle[c][row] * coefficients[c];
    }
    return coefficients;
  }
}
