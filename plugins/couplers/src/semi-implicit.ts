import { couplers, z } from '@kinemesh/sdk';
import { Exchange, inject } from './exchange.js';
import { converge, leastSquaresOptions, TIGHTEN } from './iterated.js';
import { LeastSquares } from './least-squares.js';
import { iterationOptions, Progress } from './progress.js';
import { combine } from './vectors.js';

/** Naseri et al. (2019), equations (34) to (45), with least squares in place of their Newton-Krylov on the interface. */
export const semiImplicit = couplers.entry({
  name: 'semi-implicit',
  description:
    'Moves the mesh and solves momentum once a step; only pressure and structure iterate (Naseri et al. 2019).',
  supports: { time: 'unsteady' },
  needs: { move: 'projection' },
  guarantees: { order: 2, addedMass: 100, startFromRest: true },
  schema: z.object({ ...leastSquaresOptions, ...iterationOptions(60) }),
  inject,
  create(options, services) {
    const { coupling, state } = services;
    const { fluids, structures } = coupling;
    const projections = fluids.moves.map(({ projection }) => projection!);
    const exchange = new Exchange(services);
    const accelerator = new LeastSquares(options, coupling, state);
    const progress = new Progress(options, services, TIGHTEN);
    // The last step's mean velocity, and the wall's velocity at its end.
    const [chord, wall] = ['chord', 'wall'].map((name) => state.array(name, exchange.vector()));
    const past = state.numbers('past', { step: 0 });

    return {
      advance(time, step) {
        if (exchange.begin(time)) for (const velocity of [chord, wall]) velocity.set(exchange.velocity);
        const chordTo = (displacement: Float64Array): Float64Array =>
          combine(displacement, -1, exchange.start).map((change) => change / step);
        // BDF2 of the displacement, (23). With no step before, it is the trapezoidal rule.
        const velocityAt = (displacement: Float64Array): Float64Array => {
          const mean = chordTo(displacement);
          return combine(mean, step / (step + past.step), combine(mean, -1, chord));
        };

        // (34). The mesh stays here for the whole step.
        const predicted = combine(exchange.start, step, wall);
        const guess = exchange.predict(step);
        fluids.moveMeshes(time, step, { displacement: predicted, velocity: velocityAt(guess) });
        for (const projection of projections) projection.predict(time, step);

        structures.mark();
        const respond = (first: boolean): void => {
          if (!first) structures.goBack();
          fluids.amend({ velocity: velocityAt(guess) });
          for (const projection of projections) projection.project();
          exchange.answer(time, step);
        };
        const report = converge(guess, respond, exchange, accelerator, progress);
        for (const projection of projections) projection.correct();

        const reached = exchange.displacement();
        wall.set(velocityAt(reached));
        chord.set(chordTo(reached));
        past.step = step;
        return report;
      },
    };
  },
});
