import { NumericalError } from '@kinemesh/compute';

/** The `time` section of a case. */
export interface TimeSettings {
  readonly steady: boolean;
  /** Infinite in a steady case. */
  readonly end: number;
  readonly step?: number;
  readonly cfl?: number;
  /** The fall in the residual that counts as steady. */
  readonly tolerance: number;
  /** The change in the monitors that does, where limiting stalls the residual. */
  readonly monitorTolerance?: number;
  readonly maxSteps?: number;
}

export interface StepReport {
  /** Evaluations of the scheme's rate or residual. */
  readonly stages: number;
  /** Nonlinear iterations, for an implicit step. */
  readonly iterations?: number;
  /** In a steady case, the norm of the residual, in any one scale. */
  readonly residual?: number;
  /** The residual before the step, where one step may do all the work. */
  readonly initialResidual?: number;
  /** The residual that round-off alone would leave: reaching it is convergence, however small the fall. */
  readonly residualFloor?: number;
}

export interface Integrator {
  /** The step it would take from `time`. It is not asked where the case fixes the step or is steady. */
  nextStep(time: number): number;
  /** How much of a step, fixed or not, a multistep method can take from `time` while its history builds up. */
  startingStep?(time: number, step: number): number;
  /**
   * Takes the state from `time` to `time + step`; the mesh has already moved. In a steady case it takes one
   * iteration, and both are zero. Throwing `StepRejected` has the state restored and a shorter step tried.
   */
  advance(time: number, step: number): StepReport;
  /**
   * Takes a structure's acceleration at the start from equilibrium with the forces attached now. It may be
   * called again with better forces; if it never is, the first step calls it.
   */
  start?(time: number): void;
  /**
   * In place of `advance`: begins the step and returns a function that takes one iteration in pseudo-time and
   * gives the norm of the residual. The state is that of the step's end after any of them.
   */
  relax?(time: number, step: number): (span?: number) => number;
  /** How many iterations a steady case gets unless it says otherwise. */
  readonly maxSteps?: number;
}

/** A step that a shorter one might mend. It ends the run only if those fail too. */
export class StepRejected extends NumericalError {
  override name = 'StepRejected';

  constructor(
    reason: string,
    /** The step to try next; by default half. */
    readonly retryStep?: number,
  ) {
    super(reason);
  }
}

/** The end of a step holds a fault. */
export class UnphysicalState extends NumericalError {}
