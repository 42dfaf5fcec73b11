import { linearSolvers, z, type LinearSolver, type State } from '@kinemesh/sdk';
import { Balance } from '../balance.js';
import type { Flow } from '../flow.js';
import { NewtonSystem } from '../solvers/newton-system.js';
import { ScaledRows } from '../solvers/scaled-rows.js';
import { coupledSolver, SteadyNewton } from '../solvers/steady-newton.js';
import { DualTime, dualTimeOptions, speedScale, type PseudoTime } from './dual-time.js';
import { MUSCL, OxtobySplit } from './oxtoby-split.js';
import { flowSchemes, schemeServices, SECOND_ORDER, type FlowScheme } from './scheme.js';

/** Finds the state at which a split's iteration would come to rest, without that iteration. */
function byNewton(
  flow: Flow,
  balance: Balance,
  split: PseudoTime,
  solver: LinearSolver,
  store: State,
): FlowScheme {
  const scaled = new ScaledRows(flow, balance);
  const speed = speedScale(flow, balance);
  const system = new NewtonSystem(flow, balance, scaled, (q, losses) => split.evaluate(q, losses));
  const newton = new SteadyNewton(flow, balance, system, scaled, solver, store);
  return {
    courant: 1,
    maxSteps: newton.maxSteps,
    advance() {
      flow.begin(0, 0, 'state');
      flow.hold();
      balance.survey(flow.q);
      split.prepare(speed());
      // The pseudo-steps lag one iteration behind, so only the residual that an iteration meets is the true one.
      const { initialResidual, ...report } = newton.iterate();
      return { ...report, residual: initialResidual };
    },
  };
}

const schema = z.object({
  cfl: z.number().positive().default(0.7).describe('Of the local steps in pseudo-time.'),
  restart: z.number().int().positive().default(5).describe("The vectors in each of GMRES's three cycles."),
  implicitPressure: z.boolean().default(true).describe("False is the paper's α = 0, which is far slower."),
  ...dualTimeOptions(1e-5),
  steadyMethod: z
    .enum(['dual-time', 'newton'])
    .default('dual-time')
    .describe("How a steady case is solved. Newton's method reaches the same state far sooner."),
  solver: linearSolvers.choice().describe("For Newton's method."),
});

const entryFor = (name: string, description: string, projecting: boolean) =>
  flowSchemes.entry({
    name,
    description,
    guarantees: { ...SECOND_ORDER, conservation: true },
    offers: ['relaxation'],
    schema,
    inject: schemeServices,
    create(options, { flow, store, components }) {
      const balance = new Balance(flow, MUSCL);
      const split = new OxtobySplit(flow, balance, projecting, options);
      if (flow.time.steady && options.steadyMethod === 'newton')
        return byNewton(flow, balance, split, coupledSolver(flow, options.solver, components), store);
      return new DualTime(flow, balance, new ScaledRows(flow, balance), split, options);
    },
  });

export const oxtobyEntries = [
  entryFor('up-ac', 'Dual time stepping by upwind pressure projection (Oxtoby and Malan 2012).', true),
  entryFor('cnf-ac', 'Dual time stepping with a consistent numerical flux (Oxtoby and Malan 2012).', false),
];
