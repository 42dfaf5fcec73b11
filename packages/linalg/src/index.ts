export { singleRank, type Communicator, type Part } from './communicator.js';
export { blockMatrix, type BlockMatrix } from './matrix.js';
export { sparsePattern, patternFromRows, slotOf, type Connectivity, type Pattern } from './pattern.js';
export type {
  LinearSolver,
  MatrixHints,
  Operator,
  Preconditioner,
  SetupFailure,
  SolveOptions,
  SolveResult,
  SolveStatus,
} from './solver.js';
export { accounted, solverAccounts } from './accounts.js';
export { scrambled } from './scrambled.js';
export { Algebra } from './algebra.js';
export { IncompleteLu } from './ilu/ilu.js';
export { biCgStab } from './krylov/bicgstab.js';
export { conjugateGradients } from './krylov/cg.js';
export { gmres } from './krylov/gmres.js';
export { IterativeSolver } from './krylov/iterative-solver.js';
export {
  Newton,
  type Linearisation,
  type NewtonOptions,
  type NewtonProblem,
  type NewtonResult,
} from './newton.js';
export { blockJacobi, luSgs, noPreconditioner } from './relaxation/preconditioners.js';
export { requireConverged } from './solver.js';
export { directSolver } from './direct/direct-solver.js';
export type { DirectLibrary } from './direct/library.js';
export { Factorisation } from './direct/factorisation.js';
export { Multigrid } from './multigrid/multigrid.js';
export { AutomaticSolver } from './automatic.js';
