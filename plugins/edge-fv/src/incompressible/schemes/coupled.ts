import { linearSolvers, StepRejected, z } from '@kinemesh/sdk';
import type { LinearSolver, State } from '@kinemesh/sdk';
import { Balance, DISSIPATIVE } from '../balance.js';
import type { Flow } from '../flow.js';
import { KeptSolver } from '../solvers/kept-solver.js';
import { NewtonSystem } from '../solvers/newton-system.js';
import { Projector } from '../solvers/projector.js';
import { ScaledRows } from '../solvers/scaled-rows.js';
import { coupledSolver, SteadyNewton } from '../solvers/steady-newton.js';
import { Subscale } from '../subscale.js';
import { flowSchemes, schemeServices, SECOND_ORDER, type FlowScheme } from './scheme.js';

/** A factorisation costs about this many iterations. */
const SET_UP_PRICE = 20;
const COURANT = 10;

function coupledScheme(flow: Flow, solver: LinearSolver, tolerance: number, store: State): FlowScheme {
  const { q, algebra } = flow;
  const balance = new Balance(flow, DISSIPATIVE);
  const subscale = new Subscale(flow, balance, store);
  const scaled = new ScaledRows(flow, balance);
  const system = new NewtonSystem(flow, balance, scaled, (q, out) => {
    balance.survey(q);
    subscale.solve(flow.leading);
    balance.carry(subscale.excess);
    balance.upwind(q);
    balance.residual(q, flow.inertia, out);
  });
  new Projector(flow, subscale, () => algebra.solver({ type: 'automatic' })).balanceInitialState();

  function open(time: number, step: number): void {
    flow.begin(time, step, 'state');
    subscale.begin();
    flow.hold();
  }

  if (flow.time.steady) {
    const steady = new SteadyNewton(flow, balance, system, scaled, solver, store);
    return {
      courant: COURANT,
      maxSteps: steady.maxSteps,
      advance() {
        open(0, 0);
        return steady.iterate();
      },
    };
  }

  const newton = algebra.newton(new KeptSolver(solver, flow, system.matrix, SET_UP_PRICE, store), system);
  const work = new Float64Array(q.length);
  return {
    courant: COURANT,
    advance(time, step) {
      open(time, step);
      scaled.weigh(true);
      const options = { tolerance, absoluteTolerance: scaled.noise(), maxLinearIterations: 100 };
      const { converged, status, iterations, linearIterations } = newton.solve(q, options);
      if (!converged) throw new StepRejected(`Newton's method did not converge (${status}).`);
      flow.levelPressure();
      balance.react(work);
      return { stages: 1 + iterations + linearIterations, iterations };
    },
  };
}

export const coupled = flowSchemes.entry({
  name: 'coupled',
  description: "Newton's method on velocity and pressure together, for steady flow and long BDF2 steps.",
  guarantees: { ...SECOND_ORDER, conservation: true },
  schema: z.object({
    solver: linearSolvers.choice().describe('By default gmres: with direct in 2-D, and with ilu in 3-D.'),
    tolerance: z
      .number()
      .positive()
      .lt(1)
      .default(1e-4)
      .describe('The fall in the residual that ends a time step.'),
  }),
  inject: schemeServices,
  create: ({ solver, tolerance }, { flow, store, components }) =>
    coupledScheme(flow, coupledSolver(flow, solver, components), tolerance, store),
});
