import { StepRejected, type LinearSolver } from '@kinemesh/sdk';
import type { Equations } from './equations.js';
import type { BdfOptions } from './options.js';
import { COLLAPSED_CFL, PseudoTime } from './pseudo-time.js';
import { balancingShift } from './totals.js';

const MOST_NEWTON_ITERATIONS = 15;
const MOST_LINEAR_ITERATIONS = 100;

/** Solves the equations of one step, from the guess in the form's state. It keeps nothing between steps. */
export class StepSolver {
  private readonly newton;
  private pseudoTime?: PseudoTime;
  private findShift?: ReturnType<typeof balancingShift>;
  private readonly guess: Float64Array;
  private readonly work: Float64Array;

  constructor(
    private readonly equations: Equations,
    private readonly solver: LinearSolver,
    private readonly options: BdfOptions,
  ) {
    this.newton = equations.algebra.newton(solver, equations);
    this.guess = new Float64Array(equations.form.state.length);
    this.work = this.guess.slice();
  }

  /** Returns the iterations taken, or rejects the step. */
  solve(): number {
    this.guess.set(this.equations.form.state);
    const iterations = this.iterate();
    if (iterations > 0) this.balanceTotals();
    return iterations;
  }

  private balanceTotals(): void {
    const { equations, guess, work } = this;
    const { state } = equations.form;
    equations.residual(state, work);
    (this.findShift ??= balancingShift(equations))(work, work);
    // A shift beyond all that the iteration did comes of summed equations that are singular.
    equations.algebra.combine(state.length, -1, state, 1, guess);
    if (equations.norm(work) < equations.norm(guess) && equations.admissibleFraction(state, work) === 1) {
      equations.algebra.combine(state.length, 1, work, 1, state);
    }
  }

  private iterate(): number {
    const { equations, options } = this;
    if (options.method === 'dual-time') return this.march(0);

    const { exact, form } = equations;
    const most = exact ? Math.min(MOST_NEWTON_ITERATIONS, options.maxIterations) : options.maxIterations;
    const result = this.newton.solve(form.state, {
      tolerance: options.tolerance,
      maxIterations: options.iterations ?? most,
      maxLinearIterations: MOST_LINEAR_ITERATIONS,
      lineSearch: exact,
      // A matrix that is only approximate loses little by age.
      reuseBelow: form.jacobianProduct ? 0.8 : 0.1,
    });
    if (result.converged) return result.iterations;
    // Shocks and limiters can defeat Newton's method where pseudo-time still gets through.
    return this.march(result.iterations, result.initialResidual);
  }

  /** Dual time stepping (Jameson 1991), taking up after some iterations that began at the residual `initial`. */
  private march(taken: number, initial?: number): number {
    const { options } = this;
    const pseudoTime = (this.pseudoTime ??= new PseudoTime(this.equations, this.solver, options));
    const now = pseudoTime.evaluate();
    if (!Number.isFinite(now)) throw new StepRejected('the residual of an implicit step is not finite.');

    const first = initial ?? now;
    let cfl = Math.min(options.startCfl, options.maxCfl);
    for (let iterations = taken; ; iterations++) {
      const floor = iterations > taken ? pseudoTime.floor : 0;
      const converged = pseudoTime.norm <= Math.max(options.tolerance * first, floor);
      if (converged || iterations === options.iterations) {
        // The totals are balanced with a matrix that has no pseudo-time term.
        this.equations.linearise(this.equations.form.state);
        return iterations;
      }
      if (iterations >= (options.iterations ?? options.maxIterations) || cfl < COLLAPSED_CFL) {
        throw new StepRejected(
          `an implicit step did not converge: in ${iterations} iterations its residual fell to ` +
            `${(pseudoTime.norm / first).toExponential(1)}, not ${options.tolerance}.`,
        );
      }
      cfl = pseudoTime.iterate(cfl);
    }
  }
}
