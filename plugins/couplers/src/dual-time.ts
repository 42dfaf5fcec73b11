import { couplers, InputError, z } from '@kinemesh/sdk';
import { Exchange, inject, type CouplingReport } from './exchange.js';
import { iterationOptions, Progress } from './progress.js';
import { Fall, RelaxingFluids } from './pseudo-time.js';
import { combine, norm } from './vectors.js';

/** The part of a cell that the structure may stray from the mesh before the mesh follows. */
const STRAY = 0.3;
/** Iterations are wasted on an old mesh once the residuals are this small a part of its lag. */
const LEAD = 0.3;
/** The paper's count, for a fluid that does not tell its pseudo-step. */
const SWEEPS = 30;
/** Of the first step, at most. */
const REPEATS = 6;

/** Oxtoby and Malan (2012), section 4.5. */
export const dualTime = couplers.entry({
  name: 'dual-time',
  description:
    'Exchanges loads and velocities at every pseudo-time iteration of both sides (Oxtoby and Malan 2012).',
  supports: { time: 'unsteady' },
  needs: { move: 'relaxation' },
  guarantees: { order: 2, addedMass: 1, startFromRest: true },
  schema: z.object({
    sweeps: z
      .int()
      .min(1)
      .optional()
      .describe(
        "The structures' iterations to each of the fluids'. By default both sides go equally far in pseudo-time.",
      ),
    ...iterationOptions(5000),
    tolerance: z.number().positive().default(1e-5).describe("The fall of each side's residual."),
  }),
  inject,
  create(options, services) {
    const { fluids, structures, spacing } = services.coupling;
    const { relax } = structures;
    if (!relax)
      throw new InputError(
        'this coupler iterates the structures in pseudo-time, so they need implicit integrators.',
      );
    const flows = new RelaxingFluids(fluids, services.state);
    const structureFall = new Fall(services.state, 'structure-scale');
    const exchange = new Exchange(services);
    const progress = new Progress(
      options,
      services,
      'Try the coupler iqn-ils, which a structure lighter than its added mass needs, or shorten the step.',
    );

    // A structure that lags behind the fluid sets the pace of convergence. One that runs ahead overshoots the pressure
    // with which the fluid answers it, and a small added mass is then enough to make the two diverge.
    function keepUp(sweep: (span?: number) => number): number {
      const span = flows.pseudoStep;
      if (options.sweeps === undefined && Number.isFinite(span)) return sweep(span);
      return Math.max(...Array.from({ length: options.sweeps ?? SWEEPS }, () => sweep()));
    }

    const take = (time: number, step: number, predicted: Float64Array): CouplingReport => {
      let [meshed, former] = [predicted, exchange.start];
      const velocity = exchange.velocity.slice();
      flows.begin(time, step, { displacement: meshed, velocity });
      const sweep = relax(time, step);
      structureFall.nextStep();
      progress.restart();
      for (;;) {
        const fluidFall = flows.iterate();
        exchange.passLoads();
        const bothFall = Math.max(fluidFall, structureFall.of(keepUp(sweep)));
        // Loads that are only round-off keep nudging a structure at rest, whose residual then never falls.
        const displacement = exchange.displacement();
        const fall = fluidFall === 0 && exchange.mismatch(former, displacement) === 0 ? 0 : bothFall;
        former = displacement;

        // The mesh follows only when it has been left well behind, or when all else has converged further than it.
        const behind = exchange.mismatch(meshed, displacement);
        const strayed = combine(displacement, -1, meshed).some((gap) => Math.abs(gap) > STRAY * spacing);
        const residual = fall > options.tolerance ? fall : Math.max(fall, behind);
        if (progress.isOver(residual)) {
          flows.end();
          return { iterations: progress.iterations, residual };
        }
        structures.velocity(velocity);
        const follows = strayed || fall <= Math.max(options.tolerance, LEAD * behind);
        flows.amend({ displacement: follows ? (meshed = displacement) : undefined, velocity });
      }
    };

    // As in `Exchange.answer`, the forces of the first step stand in for those at its start. Here that takes repeats,
    // and going half way each time at least halves the error whatever the added mass.
    function takeFirst(time: number, step: number, predicted: Float64Array): CouplingReport {
      const atStart = structures.loads.slice();
      for (const side of [fluids, structures]) side.mark();
      for (let repeats = 0; ; repeats++) {
        const report = take(time, step, predicted);
        const gap = combine(structures.loads, -1, atStart);
        if (repeats === REPEATS || norm(gap) <= 2 ** -REPEATS * norm(structures.loads)) return report;
        for (const side of [fluids, structures]) side.goBack();
        structures.load(combine(atStart, 0.5, gap, atStart));
        structures.start(time);
      }
    }

    return {
      advance(time, step) {
        const first = exchange.begin(time);
        const { iterations, residual } = (first ? takeFirst : take)(time, step, exchange.predict(step));
        return { ...exchange.end(iterations), residual };
      },
    };
  },
});
