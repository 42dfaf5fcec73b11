import { couplers, InputError, z } from '@kinemesh/sdk';
import { Exchange, inject } from './exchange.js';
import { iterationOptions, Progress } from './progress.js';
import { combine } from './vectors.js';

/** The part of a cell that the structure may stray from the mesh before the mesh follows. */
const STRAY = 0.3;
/** Iterations are wasted on an old mesh once the residuals are this small a part of its lag. */
const LEAD = 0.3;
/** The paper's count, for a fluid that does not tell its pseudo-step. */
const SWEEPS = 30;

/** Oxtoby and Malan (2012), section 4.5. */
export const dualTime = couplers.entry({
  name: 'dual-time',
  description:
    'Exchanges loads and velocities at every pseudo-time iteration of both sides (Oxtoby and Malan 2012).',
  supports: { time: 'unsteady' },
  needs: { move: 'relaxation' },
  guarantees: { order: 2, addedMass: 1, startFromRest: true },
  schema: z.object({
    sweeps: z.int().min(1).optional().describe("The structures' iterations to each of the fluids'. By default both sides go equally far in pseudo-time."),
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
    const relaxations = fluids.moves.map(({ relaxation }) => relaxation!);
    const exchange = new Exchange(services);
    const progress = new Progress(options, services, 'Shorten the step, or try the coupler iqn-ils.');
    // A step that starts close to its answer need fall no further than earlier ones had to.
    const scales = services.state.array('scales', new Float64Array(2));

    // A structure that lags behind the fluid sets the pace of convergence. One that runs ahead overshoots the pressure
    // with which the fluid answers it, and a small added mass is then enough to make the two diverge.
    function keepUp(sweep: (span?: number) => number): number {
      const span = Math.min(...relaxations.map((relaxation) => relaxation.pseudoStep?.() ?? Infinity));
      if (options.sweeps === undefined && Number.isFinite(span)) return sweep(span);
      return Math.max(...Array.from({ length: options.sweeps ?? SWEEPS }, () => sweep()));
    }

    return {
      advance(time, step) {
        exchange.begin(time);
        let meshed = exchange.predict(step);
        const velocity = exchange.velocity.slice();
        fluids.moveMeshes(time, step, { displacement: meshed, velocity });
        for (const relaxation of relaxations) relaxation.begin(time, step);
        const sweep = relax(time, step);
        scales.set(scales.map((scale) => scale / 2));

        progress.restart();
        let former = exchange.start;
        for (;;) {
          const residuals = [Math.hypot(...relaxations.map((relaxation) => relaxation.iterate())), 0];
          exchange.passLoads();
          residuals[1] = keepUp(sweep);
          residuals.forEach((size, side) => (scales[side] = Math.max(scales[side], size)));
          // Loads that are only round-off keep nudging a structure at rest, whose residual then never falls.
          const displacement = exchange.displacement();
          const still = residuals[0] === 0 && exchange.mismatch(former, displacement) === 0;
          const fall = still ? 0 : Math.max(...residuals.map((size, side) => size && size / scales[side]));
          former = displacement;

          // The mesh follows only when it has been left well behind, or when all else has converged further than it.
          const behind = exchange.mismatch(meshed, displacement);
          const strayed = combine(displacement, -1, meshed).some((gap) => Math.abs(gap) > STRAY * spacing);
          const residual = fall > options.tolerance ? fall : Math.max(fall, behind);
          if (progress.isOver(residual)) {
            for (const relaxation of relaxations) relaxation.end();
            return { ...exchange.end(progress.iterations), residual };
          }
          structures.velocity(velocity);
          const follows = strayed || fall <= Math.max(options.tolerance, LEAD * behind);
          fluids.amend({ displacement: follows ? (meshed = displacement) : undefined, velocity });
          if (follows) for (const relaxation of relaxations) relaxation.remesh();
        }
      },
    };
  },
});
