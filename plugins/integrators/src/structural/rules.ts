import type { SecondOrderForm, State } from '@kinemesh/sdk';

/**
 * Gives the rule for a step from the form's present state, and moves its own memory on. Every method here
 * balances the forces at the end of the step, so loads are never needed at another time.
 */
export type Method = (step: number) => Omit<Parameters<SecondOrderForm['solve']>[0], 'time' | 'step'>;

const like = ({ displacement }: SecondOrderForm): Float64Array => new Float64Array(displacement.length);

/** Newmark (1959). With a beta of zero and a gamma of a half it is central differences. */
export function newmark(form: SecondOrderForm, beta: number, gamma: number): Method {
  const { displacement: u, velocity: v, acceleration: a } = form;
  const [displacement, velocity] = [like(form), like(form)];
  return (h) => {
    for (let k = 0; k < u.length; k++) {
      displacement[k] = u[k] + h * v[k] + (0.5 - beta) * h * h * a[k];
      velocity[k] = v[k] + (1 - gamma) * h * a[k];
    }
    return { displacement, velocity, beta: beta * h * h, gamma: gamma * h };
  };
}

/**
 * Chung and Hulbert (1993), as Arnold and Brüls (2007) write it: Newmark's formulas on a filtered acceleration b,
 * with (1 - αm) b' + αm b = (1 - αf) a' + αf a. So b is `share` times a, plus what the last step left.
 */
export function generalisedAlpha(form: SecondOrderForm, state: State, spectralRadius: number): Method {
  const { displacement: u, velocity: v, acceleration: a } = form;
  const alphaM = (2 * spectralRadius - 1) / (spectralRadius + 1);
  const alphaF = spectralRadius / (spectralRadius + 1);
  const gamma = 0.5 + alphaF - alphaM;
  const beta = (gamma + 0.5) ** 2 / 4;
  const share = (1 - alphaF) / (1 - alphaM);
  const [displacement, velocity] = [like(form), like(form)];
  const left = state.array('left', like(form));
  const past = state.numbers('past', { steps: 0 });
  return (h) => {
    const first = past.steps++ === 0;
    for (let k = 0; k < u.length; k++) {
      const b = first ? a[k] : share * a[k] + left[k];
      left[k] = (alphaF * a[k] - alphaM * b) / (1 - alphaM);
      displacement[k] = u[k] + h * v[k] + h * h * ((0.5 - beta) * b + beta * left[k]);
      velocity[k] = v[k] + h * ((1 - gamma) * b + gamma * left[k]);
    }
    return { displacement, velocity, beta: share * beta * h * h, gamma: share * gamma * h };
  };
}

/**
 * BDF2 for the velocity; for the displacement the same (Suliman et al.) or the trapezoidal rule (Lv et al. 2007).
 * The first step is trapezoidal in both, as is one too much longer than the last for BDF2 to be stable.
 */
export function backwardDifferences(
  form: SecondOrderForm,
  state: State,
  forDisplacement: 'bdf2' | 'trapezoidal',
): Method {
  const { displacement: u, velocity: v } = form;
  const trapezoidal = newmark(form, 0.25, 0.5);
  const [displacement, velocity] = [like(form), like(form)];
  const [uBefore, vBefore] = ['displacement', 'velocity'].map((name) => state.array(name, like(form)));
  const past = state.numbers('past', { step: 0 });

  const twoStep = (h: number, ratio: number): ReturnType<Method> => {
    // x' = x + lag (x - x before) + gamma dx'/dt
    const lag = ratio ** 2 / (1 + 2 * ratio);
    const gamma = (h * (1 + ratio)) / (1 + 2 * ratio);
    const reach = forDisplacement === 'bdf2' ? gamma : h / 2;
    for (let k = 0; k < u.length; k++) {
      velocity[k] = v[k] + lag * (v[k] - vBefore[k]);
      displacement[k] =
        u[k] + (forDisplacement === 'bdf2' ? lag * (u[k] - uBefore[k]) : reach * v[k]) + reach * velocity[k];
    }
    return { displacement, velocity, beta: reach * gamma, gamma };
  };
  return (h) => {
    const rule = h < (1 + Math.SQRT2) * past.step ? twoStep(h, h / past.step) : trapezoidal(h);
    uBefore.set(u);
    vBefore.set(v);
    past.step = h;
    return rule;
  };
}
