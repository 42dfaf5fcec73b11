import type { Communicator } from '@kinemesh/linalg';
import type { ComponentSpec } from '../registry/registry.js';
import type { FinerMoves } from './finer-moves.js';
import type { Forms } from './forms.js';
import type { View } from './view.js';

/** A value that is not finite or not physical. */
export interface Fault {
  readonly field: string;
  readonly value: number;
  readonly position: readonly number[];
}

/** A domain's unknowns, set to the initial state when it is created, and the equations for them. */
export interface Discretisation {
  /** Points that hold unknowns, in the whole domain. */
  readonly nodes: number;
  readonly unknowns: number;
  readonly forms: Forms;
  /** Of the forms' state on a divided mesh. The integrator fills the ghosts with it after each stage or update. */
  readonly communicator?: Communicator;
  /** What `integrator: auto` means: the first of these that fits the case. */
  readonly defaultIntegrators: readonly ComponentSpec[];
  readonly view: View;
  readonly moves?: FinerMoves;
  /** Whether its limiting can stall the residual, so that a steady run may converge on its monitors instead. */
  readonly residualStalls?: boolean;
  /** Set where its options damp every wave, which waives its `needs.integratorOrder`. */
  readonly dampsAllWaves?: boolean;
  /** Asked after every step. */
  findFault(): Fault | undefined;
}
