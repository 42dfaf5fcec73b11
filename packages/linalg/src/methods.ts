import type { Algebra } from './algebra.js';
import { AutomaticSolver } from './automatic.js';
import { directSolver, exactInverse } from './direct/direct-solver.js';
import type { DirectLibrary } from './direct/library.js';
import { IncompleteLu } from './ilu/ilu.js';
import { biCgStab } from './krylov/bicgstab.js';
import { conjugateGradients } from './krylov/cg.js';
import { gmres } from './krylov/gmres.js';
import { IterativeSolver, type SolverSettings } from './krylov/iterative-solver.js';
import { Multigrid } from './multigrid/multigrid.js';
import { blockJacobi, luSgs, noPreconditioner } from './relaxation/preconditioners.js';
import type { LinearSolver, Preconditioner } from './solver.js';

// A method is described in the words of a case, so that a plugin has no second vocabulary to learn.

export type PreconditionerMethod =
  | { readonly type: 'jacobi' | 'lu-sgs' | 'none' }
  | { readonly type: 'direct'; readonly library?: DirectLibrary }
  | { readonly type: 'ilu'; readonly fill?: number }
  | { readonly type: 'amg'; readonly coarseSize?: number };

export type SolverMethod = SolverSettings &
  (
    | { readonly type: 'automatic' | 'direct'; readonly library?: DirectLibrary }
    | { readonly type: 'cg' | 'bicgstab'; readonly preconditioner: Preconditioner }
    | { readonly type: 'gmres'; readonly preconditioner: Preconditioner; readonly restart?: number }
  );

export function createPreconditioner(algebra: Algebra, method: PreconditionerMethod): Preconditioner {
  const { compute } = algebra;
  switch (method.type) {
    case 'jacobi':
      return blockJacobi(compute);
    case 'lu-sgs':
      return luSgs(compute);
    case 'ilu':
      return new IncompleteLu(compute, method.fill);
    case 'amg':
      return new Multigrid(algebra, method.coarseSize);
    case 'direct':
      return exactInverse(compute, method.library);
    case 'none':
      return noPreconditioner();
  }
}

export function createSolver(algebra: Algebra, method: SolverMethod): LinearSolver {
  switch (method.type) {
    case 'automatic':
      return new AutomaticSolver(algebra, method);
    case 'direct':
      return directSolver(algebra, method);
    case 'cg':
      return new IterativeSolver(algebra, conjugateGradients, method.preconditioner, method);
    case 'bicgstab':
      return new IterativeSolver(algebra, biCgStab, method.preconditioner, method);
    case 'gmres':
      return new IterativeSolver(algebra, gmres(method.restart), method.preconditioner, method);
  }
}
