import { kernel, type EulerStepForm, type RateForm } from '@kinemesh/sdk';

/** What a Runge-Kutta method sees of either explicit form: forward Euler steps, entry by entry. */
export interface EulerStages {
  readonly form: Omit<RateForm, 'rate'>;
  /** Readies an iteration towards a steady state, and returns the `step` to take it with. */
  pseudoStep(time: number, cfl: number): number;
  evaluate(time: number, step: number, u: Float64Array): void;
  /** A kernel function: what the step last evaluated adds to an entry, whose value it is given. */
  readonly change: (entry: number, value: number, step: number) => number;
}

/** In a steady case each entry takes its own step if the form has them, and `step` is the fraction of it. */
export function stagesOfRate(form: RateForm, steady: boolean): EulerStages {
  const rate = new Float64Array(form.state.length);
  const local = steady && form.localSteps ? new Float64Array(rate.length) : undefined;
  return {
    form,
    pseudoStep(time, cfl) {
      if (!local) return cfl * form.stableStep(time);
      form.localSteps!(time, local);
      return cfl;
    },
    evaluate: (time, _step, u) => form.rate(time, u, rate),
    change: kernel({ rate, local }, ({ rate, local }, entry: number, _value: number, step: number) =>
      local ? step * local[entry] * rate[entry] : step * rate[entry],
    ),
  };
}

/** The form's bounds hold for its own step alone, so any local steps must be built into it. */
export function stagesOfEulerStep(form: EulerStepForm): EulerStages {
  const stepped = new Float64Array(form.state.length);
  return {
    form,
    pseudoStep: (time, cfl) => cfl * form.stableStep(time),
    evaluate: (time, step, u) => form.eulerStep(time, step, u, stepped),
    change: kernel({ stepped }, ({ stepped }, entry: number, value: number) => stepped[entry] - value),
  };
}
