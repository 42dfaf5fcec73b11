import type { Algebra } from '../algebra.js';
import type { Operator } from '../solver.js';

/** A preconditioned system, as an iteration sees it. */
export interface System {
  readonly algebra: Algebra;
  /** The unknowns, ghosts included. */
  readonly count: number;
  readonly multiply: Operator;
  readonly precondition: Operator;
  /** The work vector of a number. It is kept from one solve to the next. */
  vector(index: number): Float64Array;
}

/** Where a cycle starts and how far it should go. */
export interface Start {
  readonly x: Float64Array;
  /** b - A x, which the cycle may overwrite. */
  readonly residual: Float64Array;
  readonly norm: number;
  /** The norm to reach. */
  readonly target: number;
  /** The iterations left, at least one. */
  readonly budget: number;
  /** No cycle of this solve came before. */
  readonly first: boolean;
}

export interface Cycle {
  readonly iterations: number;
  /** `reached` is by the method's own estimate; the true residual is checked afterwards. */
  readonly end: 'reached' | 'unfinished' | 'breakdown';
}

/** Improves x from a fresh residual. It is restarted for as long as that helps. */
export type Method = (system: System, start: Start) => Cycle;
