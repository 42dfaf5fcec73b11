import { NumericalError, OptionError } from '@kinemesh/sdk';
import type { Fluids, InterfaceMotion, Services } from './exchange.js';
import { RelaxingFluids } from './pseudo-time.js';

export const MOST_SUB_ITERATIONS = 5000;

/** The E of PE(CE)^μ. An evaluation says how far the flow is from having converged. */
interface Evaluations {
  evaluate(time: number, step: number, motion: InterfaceMotion): number;
  evaluateAgain(time: number, step: number, motion: InterfaceMotion): number;
  finish(unsettled: number): void;
}

export function byWholeSteps(fluids: Fluids): Evaluations {
  const after =
    (prepare: () => void): Evaluations['evaluate'] =>
    (time, step, motion) => {
      prepare();
      fluids.advance(time, step, motion);
      return 0;
    };
  return { evaluate: after(() => fluids.mark()), evaluateAgain: after(() => fluids.goBack()), finish() {} };
}

/** Section 5.1: only the last evaluation need converge. With no tolerance, the counts are fixed. */
export function bySubIterations(
  { coupling: { fluids }, state }: Services,
  count: number,
  tolerance: number,
): Evaluations {
  if (!fluids.moves.every(({ relaxation }) => relaxation))
    throw new OptionError(
      'subIterations',
      `this needs the finer move "relaxation" of every fluid. ${fluids.whoOffers('relaxation')}`,
    );
  const flows = new RelaxingFluids(fluids, state);
  const iterate = (): number => Array.from({ length: count }, () => flows.iterate())[count - 1];
  return {
    evaluate(time, step, motion) {
      flows.begin(time, step, motion);
      return iterate();
    },
    evaluateAgain(_time, _step, motion) {
      flows.amend(motion);
      return iterate();
    },
    finish(unsettled) {
      for (let taken = 0; tolerance > 0 && !(unsettled <= tolerance); taken++) {
        if (taken === MOST_SUB_ITERATIONS || Number.isNaN(unsettled))
          throw new NumericalError(
            "the flow did not converge after the coupling's last correction. Shorten the step.",
          );
        unsettled = flows.iterate();
      }
      flows.end();
    },
  };
}
