import type { BlockMatrix } from '@kinemesh/linalg';
import type { StepReport } from './integrator.js';
import type { SecondOrderForm } from './second-order.js';

/** What the two explicit forms share. */
export interface ExplicitForm {
  /** Everything that the integrator advances, volumes or Jacobians of a moving mesh included. */
  readonly state: Float64Array;
  /** The largest stable forward Euler step from `state`, on all ranks: the step at `cfl: 1`. */
  stableStep(time: number): number;
  /** The same for each entry of the state by itself, for marching to a steady state. */
  localSteps?(time: number, out: Float64Array): void;
  /** Called when the mesh has moved and before the first stage, with the stages' fractions of the step and weights. */
  beginStep?(time: number, step: number, stages: Stages): void;
  /** Called on every stage's result, to impose strong conditions or limit it in place. */
  constrain?(time: number, u: Float64Array): void;
  /** Called once `state` holds the end of the step. */
  endStep?(time: number): void;
}

export interface Stages {
  readonly fractions: readonly number[];
  readonly weights: readonly number[];
}

/** du/dt = L(u, t). */
export interface RateForm extends ExplicitForm {
  rate(time: number, u: Float64Array, out: Float64Array): void;
}

/** A whole forward Euler step with bounds of its own, which only convex combinations of such steps keep. */
export interface EulerStepForm extends ExplicitForm {
  /** `out` is not `u`. Throws `StepRejected` if the step is too long for `u`. */
  eulerStep(time: number, step: number, u: Float64Array, out: Float64Array): void;
}

/** A backward difference: d(x)/dt at `time` is the sum of `weights[l]` times x at l levels back. */
export interface TimeDifference {
  readonly time: number;
  /** Empty in a steady case. */
  readonly weights: readonly number[];
  /** The states one, two and more levels back. Their meshes are `geometry.level(l)`. */
  readonly past: readonly Float64Array[];
}

/** R(q, dq/dt, t) = 0. */
export interface ResidualForm {
  readonly state: Float64Array;
  /** Called once a step, when the mesh has moved; in a steady case, before every iteration. */
  beginStep(difference: TimeDifference): void;
  residual(q: Float64Array, out: Float64Array): void;
  /**
   * dR/dq, or an approximation to it if `jacobianProduct` is offered. The same matrix is wholly refilled each time,
   * as the integrator changes its values.
   */
  jacobian(q: Float64Array): BlockMatrix;
  /** The exact dR/dq times `direction`. */
  jacobianProduct?(q: Float64Array, direction: Float64Array, out: Float64Array): void;
  /** For each entry of the state, its mass over its local step at `cfl: 1`: the diagonal of a pseudo-time term. */
  pseudoInertia(q: Float64Array, out: Float64Array): void;
  /** The largest fraction, up to 1, of an update that keeps the state physical. */
  admissibleFraction?(q: Float64Array, update: Float64Array): number;
  /** The explicit step, from which an implicit one is chosen where the case gives none. */
  stableStep(time: number): number;
}

/** A scheme whose time stepping is part of the method. */
export interface OwnStepForm {
  stableStep(time: number): number;
  /** In a steady case the step is zero, and it takes one iteration at the fraction `cfl` of its stable steps. */
  advance(time: number, step: number, cfl: number): StepReport;
  /** How many iterations a steady case gets unless it says otherwise. */
  readonly maxSteps?: number;
}

/** The ways a discretisation can be advanced. It offers one or more; an integrator needs one. */
export interface Forms {
  readonly rate?: RateForm;
  readonly eulerStep?: EulerStepForm;
  readonly residual?: ResidualForm;
  readonly ownStep?: OwnStepForm;
  readonly secondOrder?: SecondOrderForm;
}

export type FormName = keyof Forms;
