import type { Compute } from '@kinemesh/compute';
import type { Algebra } from '../algebra.js';
import { gmres } from '../krylov/gmres.js';
import { IterativeSolver, type SolverSettings } from '../krylov/iterative-solver.js';
import type { Method } from '../krylov/method.js';
import type { LinearSolver, Preconditioner } from '../solver.js';
import { Factorisation } from './factorisation.js';
import { LibraryFactorisation, type DirectLibrary } from './library.js';

const refine = gmres();

/** One substitution is nearly always enough. GMRES refines it where pivots were raised. */
const substituteThenRefine: Method = (system, start) => {
  if (!start.first) return refine(system, start);
  const correction = system.vector(0);
  system.precondition(start.residual, correction);
  system.algebra.combine(system.count, 1, correction, 1, start.x);
  return { iterations: 1, end: 'reached' };
};

export interface DirectSettings extends SolverSettings {
  /** Factorises in place of our own code. */
  readonly library?: DirectLibrary;
}

export function exactInverse(compute: Compute, library?: DirectLibrary): Preconditioner {
  return library ? new LibraryFactorisation(compute, library) : new Factorisation(compute);
}

/** Sparse factorisation with iterative refinement. Several ranks each factorise their part, and iterate. */
export function directSolver(algebra: Algebra, settings: DirectSettings = {}): LinearSolver {
  const inverse = exactInverse(algebra.compute, settings.library);
  const method = algebra.communicator.part ? refine : substituteThenRefine;
  return new IterativeSolver(algebra, method, inverse, settings);
}
