import { blockMatrix, discretisations, sparsePattern, tokens, z } from '@kinemesh/sdk';
import type { Discretisation, ResidualForm, TimeDifference } from '@kinemesh/sdk';

const STABLE_STEP = 0.1;

/** The solution of the model problem. */
export const solutionAt = (time: number): number[] => [Math.cos(3 * time), 1 + Math.sin(2 * time)];
const slopeAt = (time: number): number[] => [-3 * Math.sin(3 * time), 2 * Math.cos(2 * time)];

/** Nonlinear, coupled and damped. */
const law = ([a, b]: ArrayLike<number> & Iterable<number>): number[] => [
  Math.sin(b) - 2 * a,
  -b - a ** 3 / 3,
];
const lawJacobian = ([a, b]: Float64Array): number[] => [-2, Math.cos(b), -(a ** 2), -1];

/** du/dt = f(u) - f(U) + dU/dt, which U solves. */
function rate(time: number, u: Float64Array, out: Float64Array): void {
  const [ofSolution, slope] = [law(solutionAt(time)), slopeAt(time)];
  out.set(law(u).map((value, k) => value - ofSolution[k] + slope[k]));
}

function residualForm(state: Float64Array): ResidualForm {
  const matrix = blockMatrix(sparsePattern(1, new Int32Array(0)), 2);
  let difference: TimeDifference;
  return {
    state,
    stableStep: () => STABLE_STEP,
    pseudoInertia: (_, out) => void out.fill(1 / STABLE_STEP),
    beginStep: (given) => void (difference = given),
    residual(q, out) {
      const { time, weights, past } = difference;
      const levels = [q, ...past];
      rate(time, q, out);
      out.set(out.map((value, k) => weights.reduce((sum, weight, l) => sum + weight * levels[l][k], -value)));
    },
    jacobian(q) {
      const [inertia = 0] = difference.weights;
      matrix.values.set(lawJacobian(q).map((entry, k) => (k % 3 === 0 ? inertia : 0) - entry));
      return matrix;
    },
  };
}

export const MODEL_FORMS = ['rate', 'eulerStep', 'residual', 'ownStep'] as const;

function formsOf(state: Float64Array): Discretisation['forms'] {
  const explicit = { state, stableStep: (): number => STABLE_STEP };
  const eulerStep = (time: number, step: number, u: Float64Array, out: Float64Array): void => {
    rate(time, u, out);
    out.set(out.map((slope, k) => u[k] + step * slope));
  };
  return {
    rate: { ...explicit, rate, localSteps: (_, out) => void out.fill(STABLE_STEP) },
    eulerStep: { ...explicit, eulerStep },
    residual: residualForm(state),
    ownStep: {
      ...explicit,
      advance(time, step) {
        eulerStep(time, step, state.slice(), state);
        return { stages: 1 };
      },
    },
  };
}

/** Two ordinary differential equations in the guise of a scheme, which offers them in one form. */
export const modelProblem = discretisations.entry({
  name: 'model-problem',
  description: 'Two equations with a known solution',
  schema: z.object({ form: z.enum(MODEL_FORMS) }),
  inject: { store: tokens.state },
  create({ form }, { store }) {
    const state = store.array('state', Float64Array.from(solutionAt(0)));
    return {
      nodes: 1,
      unknowns: 2,
      forms: { [form]: formsOf(state)[form] },
      defaultIntegrators: [],
      view: {
        fields: ['a', 'b'].map((name) => ({ name, kind: 'scalar' })),
        degree: 1,
        continuous: true,
        sampler: (field) => (out) => void out.fill(state[field === 'a' ? 0 : 1]),
      },
      findFault: () => undefined,
    };
  },
});
