/**
 * Parts of a step that a fluid scheme may offer to couplers. They stand in for its integrator's `advance`: the mesh
 * has moved before the first is called, and the view shows the loads at the end of the step after each.
 */
export interface FinerMoves {
  /** A step as iterations in pseudo-time, between which `geometry.coupledVelocity` changes. */
  readonly relaxation?: {
    begin(time: number, step: number): void;
    /** The end of the step has been moved again. */
    remesh(): void;
    /** Returns the norm of the residual that it met, or zero if that is round-off. */
    iterate(): number;
    /** Evaluations of the residual in each iteration; by default one. */
    readonly stages?: number;
    /** A typical local step of the last iteration, with which the structures keep pace. */
    pseudoStep?(): number;
    end(): void;
  };

  /** A fractional step. `project` is repeated from the same prediction as `geometry.coupledVelocity` changes. */
  readonly projection?: {
    predict(time: number, step: number): void;
    project(): void;
    correct(): void;
  };

  /** The fluid as point masses at some of the mesh's nodes. One that holds no unknown has no mass. */
  momenta?(nodes: Int32Array): NodalMomenta;
}

export interface NodalMomenta {
  read(masses: Float64Array, velocities: Float64Array): void;
  /** Adds to the nodes' momenta, leaving mass and total energy as they are. */
  push(impulses: Float64Array): void;
}
