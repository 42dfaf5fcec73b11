import { accountOf, type Account } from '../accounts.js';
import type { Algebra } from '../algebra.js';
import type { Operator } from '../solver.js';
import { gmres } from './gmres.js';

/** Unlike an `IterativeSolver`, it trusts GMRES's own estimate of the residual, and so saves a product. */
export class GmresCycles {
  private readonly method;
  private readonly system;
  private readonly account: Account;

  constructor(
    private readonly algebra: Algebra,
    private readonly count: number,
    private readonly restart: number,
    operators: { multiply: Operator; precondition: Operator },
  ) {
    const vectors: Float64Array[] = [];
    const vector = (index: number): Float64Array => (vectors[index] ??= new Float64Array(count));
    this.account = accountOf(algebra.compute, `inner gmres on ${count} unknowns, solves`);
    this.method = gmres(restart);
    this.system = {
      algebra,
      count,
      ...operators,
      vector: (index: number) => vector(index + 1),
      residual: vector(0),
    };
  }

  /** Whether the residual fell to `tolerance` times that of zero, or to `floor`, within some cycles. */
  solve(b: Float64Array, x: Float64Array, cycles: number, tolerance: number, floor = 0): boolean {
    return this.account.charge(() => this.iterate(b, x, cycles, tolerance, floor));
  }

  private iterate(
    b: Float64Array,
    x: Float64Array,
    cycles: number,
    tolerance: number,
    floor: number,
  ): boolean {
    const { algebra, count, system } = this;
    const { residual } = system;
    x.fill(0);
    residual.set(b);
    let norm = algebra.norm(count, b);
    const target = Math.max(tolerance * norm, floor);
    for (let cycle = 1; norm > target; cycle++) {
      const { end, iterations } = this.method(system, {
        x,
        residual,
        norm,
        target,
        budget: this.restart,
        first: cycle === 1,
      });
      this.account.iterations += iterations;
      if (end === 'reached' || cycle === cycles) return end === 'reached';
      system.multiply(x, residual);
      algebra.combine(count, 1, b, -1, residual);
      norm = algebra.norm(count, residual);
    }
    return norm <= target;
  }
}
