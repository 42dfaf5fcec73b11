import type { Boundary, ConservationLaw, FluidBoundary, NumericalFlux, Vec } from '@kinemesh/sdk';
import type { ControlVolumes } from './geometry/control-volumes.js';
import type { Limiter } from './limiters.js';

/** A boundary, with its share of the dual's facets. */
export interface Patch extends Boundary<FluidBoundary> {
  readonly facets: Int32Array;
}

/** A conservation law on control volumes, and the numerical choices made for it. */
export interface Problem {
  readonly cells: ControlVolumes;
  readonly law: ConservationLaw;
  readonly patches: readonly Patch[];
  readonly source?: (u: Vec, at: Vec, out: Vec) => void;
  readonly flux: NumericalFlux;
  /** Absent at first order. */
  readonly limiter?: Limiter;
  /** Whether a gas's reconstructed flux is damped along strong shocks. */
  readonly dampsShocks: boolean;
  /** Whether its reconstructed jumps in velocity shrink with the Mach number. */
  readonly lowMach: boolean;
  /** The conserved variables at the nodes. */
  readonly state: Float64Array;
}
