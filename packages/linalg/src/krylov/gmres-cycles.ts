import { accountOf, type Account } from '../accounts.js';
import type { Algebra } from '../algebra.js';
import type { Operator } from '../solver.js';
import { gmres } from './gmres.js';

type Operators = Record<'multiply' | 'precondition', Operator>;

/** Gives both operators whole vectors, so that a sweep over a rank's part overlaps those of its neighbours. */
function withGhosts({ communicator }: Algebra, count: number, operators: Operators): Operators {
  const whole = new Float64Array(count);
  return {
    multiply(x, y) {
      communicator.exchange(x);
      operators.multiply(x, y);
    },
    precondition(r, z) {
      whole.set(r);
      communicator.exchange(whole);
      operators.precondition(whole, z);
    },
  };
}

/** Unlike an `IterativeSolver`, it trusts GMRES's own estimate of the residual, and so saves a product. */
export class GmresCycles {
  private readonly method;
  private readonly system;
  private readonly account: Account;

  constructor(
    private readonly algebra: Algebra,
    private readonly count: number,
    private readonly restart: number,
    operators: Operators,
  ) {
    const vectors: Float64Array[] = [];
    const vector = (index: number): Float64Array => (vectors[index] ??= new Float64Array(count));
    this.account = accountOf(algebra.compute, `inner gmres on ${count} unknowns, solves`);
    this.method = gmres(restart);
    this.system = {
      algebra,
      count,
      ...(algebra.communicator.part ? withGhosts(algebra, count, operators) : operators),
      vector: (index: number) => vector(index + 1),
      residual: vector(0),
    };
  }

  /** Whether the residual fell to `tolerance` times that of zero, or to `floor`, within some cycles. */
  solve(b: Float64Array, x: Float64Array, cycles: number, tolerance: number, floor = 0): boolean {
    const reached = this.account.charge(() => this.iterate(b, x, cycles, tolerance, floor));
    this.algebra.communicator.exchange(x);
    return reached;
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
