import { linearSolvers, z, type LinearSolver, type State, type StepReport } from '@kinemesh/sdk';
import { Balance, CENTRAL, DISSIPATIVE, type Convection } from '../balance.js';
import type { Flow } from '../flow.js';
import { KeptSolver } from '../solvers/kept-solver.js';
import { MomentumSolver } from '../solvers/momentum-solver.js';
import { Projector } from '../solvers/projector.js';
import { Subscale } from '../subscale.js';
import { projectionLoops, type Pressures } from './projection-loops.js';
import { flowSchemes, schemeServices, SECOND_ORDER, type FlowScheme } from './scheme.js';
import {
  backwardSplitting,
  naseriSplitting,
  type Splitting,
  type SplittingFactory,
  type Stage,
} from './splittings.js';

type Values = Float64Array;

/** The first steps have no pressure to start from, or the spike of an impulsive start, so they are iterated. */
const START = { steps: 3, iterations: 80, change: 3e-3 };
/** A factorisation or a multigrid set-up costs about this many iterations. */
const SET_UP_PRICE = 8;

/** The norm of values at the nodes, less their mean. */
function spread({ cells }: Flow, values: Values): number {
  const mean = cells.total((node) => values[node]) / cells.totalNodes;
  return Math.sqrt(cells.total((node) => (values[node] - mean) ** 2));
}

interface Method {
  readonly splitting: SplittingFactory;
  readonly convection: Convection;
  readonly courant: number;
}

/** The incremental projection in rotational form: Naseri et al., equations (12) to (23), for any time scheme. */
class Projection implements FlowScheme {
  readonly courant: number;
  readonly moves = {
    projection: {
      predict: (time: number, step: number) => {
        this.open(time, step);
        this.predict();
      },
      project: () => {
        this.flow.followWalls();
        this.project();
      },
      correct: () => this.correct(),
    },
  };
  private readonly balance: Balance;
  private readonly subscale: Subscale;
  private readonly splitting: Splitting;
  private readonly momentum: MomentumSolver;
  private readonly projector: Projector;
  private readonly pressures: Pressures;
  /** The last step's ∇φ at the nodes on the boundary. */
  private readonly wallSlopes: Values;
  private readonly work: Values;
  private readonly loops;
  private stage!: Stage;

  constructor(
    private readonly flow: Flow,
    { splitting, convection, courant }: Method,
    solver: LinearSolver,
    private readonly tolerance: number,
    store: State,
  ) {
    const { cells, q } = flow;
    const { communicator, dimension, dual } = cells;
    this.courant = courant;
    this.balance = new Balance(flow, convection);
    this.subscale = new Subscale(flow, this.balance, store);
    this.splitting = splitting(flow, this.balance, this.subscale, store);
    this.momentum = new MomentumSolver(flow, this.balance, tolerance);
    this.projector = new Projector(flow, this.subscale, (matrix) =>
      cells.geometry.moving ? new KeptSolver(solver, flow, matrix, SET_UP_PRICE, store) : solver,
    );
    this.projector.balanceInitialState();
    store.array('potential', this.projector.potential, communicator);
    const initial = Float64Array.from(
      { length: dual.nodeCount },
      (_, node) => q[node * (dimension + 1) + dimension],
    );
    this.pressures = {
      accepted: store.array('pressure', initial, communicator),
      guess: initial.slice(),
      found: initial.slice(),
    };
    this.wallSlopes = store.array('wall-slopes', new Float64Array(flow.reaction.length), communicator);
    this.work = new Float64Array(q.length);
    this.loops = projectionLoops(flow, this.balance, this.projector, this.pressures, this.wallSlopes);
  }

  advance(time: number, step: number): StepReport {
    const { flow, pressures, projector } = this;
    this.open(time, step);
    const most = flow.clock.steps > START.steps ? 1 : START.iterations;
    for (let stages = 1; ; stages++) {
      this.predict();
      this.project();
      if (stages === most || this.settled()) {
        this.correct();
        return { stages };
      }
      projector.correct(this.span, this.wallSlopes);
      projector.potential.fill(0);
      pressures.guess.set(pressures.found);
    }
  }

  /** What an iterated step leaves in the pressure must shrink with the step, or it would cost the second order. */
  private settled(): boolean {
    const { flow, projector, pressures } = this;
    const courant = Math.min(Math.max(this.loops.fastestRenewal() / this.stage.leading, 1e-3), 3);
    return spread(flow, projector.potential) <= START.change * courant * spread(flow, pressures.found);
  }

  /** The time over which the potential's gradient acts on the velocity. */
  private get span(): number {
    return 1 / (this.stage.leading * this.stage.implicitness);
  }

  private open(time: number, step: number): void {
    const { flow, pressures } = this;
    const lastStep = flow.clock.step;
    flow.begin(time, step, 'velocity');
    this.subscale.begin();
    if (flow.cells.geometry.moving) this.projector.remesh();
    this.stage = this.splitting.open(step, lastStep);
    pressures.guess.set(pressures.accepted);
  }

  /** Equation (12). */
  private predict(): void {
    const { flow, balance, subscale, stage, work } = this;
    const { q } = flow;
    const { implicitConvection } = this.splitting;
    // Under the trapezoidal rule, the half of the gradient at the start of the step has the accepted pressure.
    this.showPressure(this.pressures.guess, 1 / stage.implicitness);
    flow.rows.imposeVelocity(q);
    flow.boundaries.followStress(q);
    balance.survey(q);
    balance.carry(subscale.excess);
    balance.upwind(q);
    subscale.solve(stage.leading);
    if (!implicitConvection) this.letSlip();
    balance.residual(q, stage.inertia, work, implicitConvection);
    this.momentum.solve(work, stage.inertia.mass, implicitConvection);
  }

  /** Equations (15) to (17). It leaves the predicted velocity in place, with the loads of equation (42). */
  private project(): void {
    const { flow, stage, loops } = this;
    const { q, rows } = flow;
    rows.imposeVelocity(q);
    flow.boundaries.followStress(q);
    this.letSlip();
    loops.openPotential(rows.nodes.length, stage.reach);
    this.projector.solve(this.span, this.tolerance / 100);
    loops.recover(flow.cells.dual.nodeCount, stage.implicitness * flow.viscosity);
    flow.cells.communicator.exchange(this.pressures.found);
    rows.imposeVelocity(q);
    this.showPressure(this.pressures.found, stage.reach);
    flow.levelPressure();
    this.balance.react(this.work);
  }

  /** Equation (13). */
  private correct(): void {
    const { flow, pressures, splitting } = this;
    this.projector.correct(this.span, this.wallSlopes);
    if (splitting.close) {
      this.showPressure(pressures.found, 1);
      splitting.close();
      this.showPressure(pressures.found, this.stage.reach);
      flow.levelPressure();
    }
    pressures.accepted.set(pressures.found);
  }

  /** Equation (20): the boundary's predicted velocity takes in advance what the correction would take from it. */
  private letSlip(): void {
    const { flow, stage } = this;
    if (flow.clock.steps <= START.steps + 1) return;
    this.loops.slip(flow.rows.nodes.length, flow.ratio * this.span, stage.leading);
  }

  /** Sets the state's pressure to the accepted one, plus `reach` times the way from there to another. */
  private showPressure(towards: Values, reach: number): void {
    this.loops.show(towards.length, towards, reach);
  }
}

const entryFor = (name: string, description: string, method: Method) =>
  flowSchemes.entry({
    name,
    description,
    supports: { time: 'unsteady' },
    guarantees: SECOND_ORDER,
    offers: ['projection'],
    schema: z.object({
      solver: linearSolvers.choice().describe('For the pressure.'),
      tolerance: z
        .number()
        .positive()
        .lt(1)
        .default(1e-3)
        .describe(
          "The fall in the residual of the extrapolated velocity. The pressure's is a hundredth of it.",
        ),
    }),
    inject: schemeServices,
    create: ({ solver, tolerance }, { flow, store, components }) =>
      new Projection(flow, method, components.create(solver), tolerance, store),
  });

export const projectionEntries = [
  entryFor(
    'projection',
    "Naseri's rotational projection: Adams-Bashforth convection, so Courant numbers below 1.",
    {
      splitting: naseriSplitting,
      convection: CENTRAL,
      courant: 0.5,
    },
  ),
  entryFor(
    'implicit-projection',
    'Rotational projection with BDF2 and implicit convection, for any Courant number.',
    {
      splitting: backwardSplitting,
      convection: DISSIPATIVE,
      courant: 3,
    },
  ),
];
