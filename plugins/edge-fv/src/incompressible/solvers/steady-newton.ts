import { NumericalError, requireConverged } from '@kinemesh/sdk';
import type { Choice, Components, LinearSolver, State, StepReport } from '@kinemesh/sdk';
import type { Balance } from '../balance.js';
import type { Flow } from '../flow.js';
import type { NewtonSystem } from './newton-system.js';
import type { ScaledRows } from './scaled-rows.js';

/** The local steps in pseudo-time, over those that renew a volume's momentum. */
const CFL = { first: 1000, least: 1e-2, cut: 10, mostGrowth: 100 };
/** An iteration that multiplies the residual by more than this is taken back. */
const WORST_RISE = 2;
const LINEAR = { tolerance: 1e-2, maxIterations: 100 };
/** Plane meshes of up to this many nodes a rank are factorised. */
const MOST_FACTORISED = 3e5;

/** A saddle point is too much for an incomplete factorisation on a fine plane mesh, where a whole one is cheap. */
export function coupledSolver(
  { cells }: Flow,
  choice: Choice<LinearSolver>,
  components: Components,
): LinearSolver {
  const small = cells.dimension === 2 && cells.communicator.max(cells.dual.nodeCount) <= MOST_FACTORISED;
  choice.defaults = [
    { type: 'gmres', restart: 100, preconditioner: small ? 'direct' : { type: 'ilu', fill: 1 } },
  ];
  return components.create(choice);
}

/** Pseudo-transient continuation (Kelley and Keyes 1998): Newton's method, damped until the residual falls. */
export class SteadyNewton {
  readonly maxSteps = 200;
  private readonly control: { cfl: number };
  private readonly vectors: Record<'residual' | 'change' | 'origin', Float64Array>;

  constructor(
    private readonly flow: Flow,
    private readonly balance: Balance,
    private readonly system: NewtonSystem,
    private readonly scaled: ScaledRows,
    private readonly solver: LinearSolver,
    store: State,
  ) {
    this.control = store.numbers('continuation', { cfl: CFL.first });
    const [residual, change, origin] = [0, 1, 2].map(() => new Float64Array(system.unknowns));
    this.vectors = { residual, change, origin };
  }

  /** One iteration, and the forces after it. */
  iterate(): StepReport {
    const report = this.improve();
    this.flow.levelPressure();
    this.balance.react(this.vectors.change);
    return report;
  }

  private improve(): StepReport {
    const { flow, system, solver, control } = this;
    const { residual, change, origin } = this.vectors;
    const { q, algebra } = flow;
    const measure = (): number => {
      system.residual(q, residual);
      return algebra.norm(q.length, residual);
    };
    this.scaled.weigh(true);
    const residualFloor = this.scaled.noise();
    origin.set(q);
    for (let stages = 1; ; q.set(origin)) {
      const before = measure();
      if (!(before > residualFloor))
        return { stages, initialResidual: before, residual: before, residualFloor };
      system.shift = 1 / control.cfl;
      const { matrix, hints, operator } = system.linearise(q);
      solver.setup(matrix, hints);
      change.fill(0);
      const linear = solver.solve(residual, change, { ...LINEAR, operator });
      algebra.combine(q.length, -1, change, 1, q);
      const fall = before / measure();
      stages += linear.iterations + 2;
      if (linear.residual < 0.5 && fall > 1 / WORST_RISE) {
        const growth = fall < 1 ? fall : Math.min(1.5 * fall ** 2, CFL.mostGrowth);
        control.cfl *= linear.converged ? growth : Math.min(growth, 0.5);
        return { stages, iterations: 1, initialResidual: before, residual: before / fall, residualFloor };
      }
      control.cfl = Math.min(control.cfl, CFL.first) / CFL.cut;
      if (control.cfl > CFL.least) continue;
      if (linear.status === 'singular') requireConverged(linear, 'the flow');
      throw new NumericalError(
        "Newton's method found no way to lower the residual. The flow may have no steady state.",
      );
    }
  }
}
