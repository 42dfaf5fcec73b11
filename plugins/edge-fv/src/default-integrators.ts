import type { TimeSettings } from '@kinemesh/sdk';
import type { Problem } from './problem.js';
import type { StepSize } from './step-size.js';

/** An implicit step costs some tens of explicit ones, so it pays once it can be this many times as long. */
const STIFF = 100;

/** Whether a boundary layer's cells would hold the rest of the mesh far below its own step. */
function isStiff({ state, cells: { communicator } }: Problem, stepSize: StepSize): boolean {
  const all = new Float64Array(state.length);
  stepSize.local('steps', 0, state, all);
  const owned = communicator.owned(all.length);
  const steps = owned ? all.filter((_, k) => owned[k]) : all;
  const least = communicator.min(steps.reduce((a, b) => Math.min(a, b), Infinity));
  const slack = steps.reduce((count, step) => count + Number(step > STIFF * least), 0);
  return 2 * communicator.sum(slack) >= communicator.sum(steps.length);
}

/** Explicit steps, unless the case is steady or they could not take the steps that it calls for. */
export function defaultIntegrators(problem: Problem, stepSize: StepSize, time: TimeSettings): string[] {
  if (time.steady) return ['implicit-steady', 'ssp-rk3'];
  const implicit =
    time.step === undefined
      ? time.cfl === undefined && problem.law.diffusion && isStiff(problem, stepSize)
      : time.step > stepSize.stableStep(0);
  if (implicit) return ['bdf2', 'ssp-rk3'];
  // Longer steps save a fifth of the stages, but a moving mesh's geometry is renewed only once in each.
  const longSteps = time.step === undefined && !problem.cells.geometry.moving;
  return [longSteps ? 'ssp-rk43' : 'ssp-rk3', 'bdf2'];
}
