import type { StepReport } from './integrator.js';

/** Ties the end of a step to the acceleration a there: u = displacement + beta a, and v = velocity + gamma a. */
export interface StepRule {
  /** The end of the step. */
  readonly time: number;
  /** Zero, as are beta and gamma, when the acceleration at the start is sought. */
  readonly step: number;
  readonly displacement: Float64Array;
  readonly velocity: Float64Array;
  readonly beta: number;
  readonly gamma: number;
  /** With a beta of zero: asks for the lumped masses, so that no system is solved. */
  readonly lumped?: boolean;
}

/** Points that move with a structure and push on it. Their arrays hold one number a dimension for each point. */
export interface Attachment {
  /**
   * The forces at the points, at the end of the step that is taken next. They start at zero, and no rollback or
   * restart touches them: whoever attached the points fills them before each step.
   */
  readonly forces: Float64Array;
  /** How far each point lies from where the structure can take it. */
  readonly gaps: Float64Array;
  displacement(out: Float64Array): void;
  /** The points' velocities or accelerations from those of the unknowns, as the structure stands now. */
  gather(rates: Float64Array, out: Float64Array): void;
  /** The transpose: adds what some forces at the points do on the unknowns. */
  spread(forces: Float64Array, out: Float64Array): void;
}

/** M d²u/dt² + f(u, du/dt, t) = the attached forces. Each solve leaves its result in the three arrays. */
export interface SecondOrderForm {
  readonly displacement: Float64Array;
  readonly velocity: Float64Array;
  readonly acceleration: Float64Array;
  /** One for each unknown, all positive. */
  readonly lumpedMass: Float64Array;
  /** The motions that nothing resists, as words such as "move along x". */
  readonly freeMotions: readonly string[];
  /** A running count of the evaluations of f. */
  readonly evaluations?: number;

  /** Takes out of a vector over the unknowns its parts in the directions that supports hold. */
  release(vector: Float64Array): void;
  /** Throws `StepRejected` if it fails. Repeating a step, after a rollback, is cheaper than taking it first. */
  solve(rule: StepRule): StepReport;
  /** Finds the state of rest, applying the loads in at least so many increments. */
  equilibrate(tolerance: number, increments: number): StepReport;
  /**
   * Begins the same by marching in pseudo-time; without a rule, towards rest. Each call of the result takes one
   * iteration under the forces attached then, or as many as take its stiffest node through a `span` of pseudo-time.
   * It returns the largest norm of the residual that it met, or zero at round-off.
   */
  relax(rule?: StepRule): (span?: number) => number;
  /** The longest step of central differences with the lumped masses. */
  stableStep(): number;
  /**
   * The lowest natural frequencies, in cycles per unit time, about the undeformed shape or the present one.
   * If `shown`, the view gains the fields `mode1`, `mode2` and so on.
   */
  frequencies(count: number, options?: { deformed?: boolean; shown?: boolean }): number[];

  /** Attaches points, given by their initial positions; on a mesh, to the nearest places on some boundary faces. */
  attach(points: Float64Array, faces?: Int32Array): Attachment;
  /** On a mesh: the initial positions of the nodes that hold unknowns on some boundary faces. */
  nodesOn?(faces: Int32Array): Float64Array;
}
