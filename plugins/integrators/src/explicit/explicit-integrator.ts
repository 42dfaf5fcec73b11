import { kernel } from '@kinemesh/sdk';
import type { Communicator, Compute, Integrator, RateForm, StepReport, TimeSettings } from '@kinemesh/sdk';
import type { EulerStages } from './euler-stages.js';

type Stages = Parameters<NonNullable<RateForm['beginStep']>>[2];

export interface ExplicitServices {
  readonly compute: Compute;
  readonly communicator: Communicator;
  readonly time: TimeSettings;
}

export interface Method extends Stages {
  /** Its stable step in forward Euler steps; 1 unless it says otherwise. */
  readonly reach?: number;
  /** The fraction of that step which is taken by default. */
  readonly cfl: number;
  /** Whether the stages overwrite the state, which then serves as `scratch`. */
  readonly inPlace?: boolean;
  /**
   * Returns the one pass over memory that follows a stage's evaluation. It writes the next stage to `scratch`,
   * and after the last one the end of the step to the form's state, which until then holds the start.
   */
  update(compute: Compute, stages: EulerStages, scratch: Float64Array): (stage: number, step: number) => void;
}

export function explicitIntegrator(
  method: Method,
  stages: EulerStages,
  services: ExplicitServices,
): Integrator {
  const { compute, communicator, time: settings } = services;
  const { form, change } = stages;
  const { state } = form;
  const { fractions, reach = 1 } = method;
  const cfl = (settings.cfl ?? method.cfl) * reach;
  const scratch = method.inPlace ? state : new Float64Array(state.length);
  const update = method.update(compute, stages, scratch);

  const uses = { state, change, owned: communicator.owned(state.length) };
  const changeSquared = compute.reduce(
    'sum',
    kernel(uses, ({ state, change, owned }, k: number, step: number) =>
      owned && owned[k] === 0 ? 0 : change(k, state[k], step) ** 2,
    ),
  );
  const stateSquared = compute.reduce(
    'sum',
    kernel(uses, ({ state, owned }, k: number) => (owned && owned[k] === 0 ? 0 : state[k] ** 2)),
  );
  const norm = (sumOfSquares: number): number => Math.sqrt(communicator.sum(sumOfSquares));

  /** `span` is the time that passes. Returns the size of the first Euler step's change in a steady case. */
  function takeStep(time: number, span: number, step: number): number | undefined {
    let residual: number | undefined;
    form.beginStep?.(time, step, method);
    fractions.forEach((fraction, stage) => {
      stages.evaluate(time + fraction * span, step / reach, stage === 0 ? state : scratch);
      if (stage === 0 && settings.steady) residual = norm(changeSquared(state.length, step));
      update(stage, step);
      const result = stage === fractions.length - 1 ? state : scratch;
      communicator.exchange(result);
      form.constrain?.(time + (fractions[stage + 1] ?? 1) * span, result);
    });
    form.endStep?.(time + span);
    return residual;
  }

  return {
    maxSteps: 100_000,
    // A jump in the initial state sends out faster waves than either side has, so a long method starts short.
    nextStep: (time) => (cfl * form.stableStep(time)) / (time === 0 ? reach ** 2 : 1),
    advance(time, step): StepReport {
      if (!settings.steady) {
        takeStep(time, step, step);
        return { stages: fractions.length };
      }
      return {
        stages: fractions.length,
        residual: takeStep(time, 0, stages.pseudoStep(time, cfl)),
        residualFloor: 8 * Number.EPSILON * norm(stateSquared(state.length)),
      };
    },
  };
}
