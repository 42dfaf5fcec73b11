import type { Algebra } from './algebra.js';
import { directSolver, type DirectSettings } from './direct/direct-solver.js';
import { IncompleteLu } from './ilu/ilu.js';
import { conjugateGradients } from './krylov/cg.js';
import { gmres } from './krylov/gmres.js';
import { IterativeSolver } from './krylov/iterative-solver.js';
import { sameStructure, type BlockMatrix } from './matrix.js';
import { Multigrid } from './multigrid/multigrid.js';
import type { Pattern } from './pattern.js';
import { isElliptic } from './solver.js';
import type { LinearSolver, MatrixHints, SolveOptions, SolveResult } from './solver.js';

/** The most unknowns for which factorising is chosen, on a plane and in a volume. */
const DIRECT_UP_TO = {
  /** Against GMRES with ILU, which is cheap to set up. */
  general: { plane: 2e3, volume: 1e3 },
  /** Against multigrid. */
  elliptic: { plane: 1e5, volume: 4e3 },
  repeated: { plane: 2e6, volume: 2e4 },
  /** Where an iteration has failed. */
  rescue: { plane: 2e6, volume: 1.5e5 },
};

/** An iteration that needs more than this is given up, if the matrix can be factorised instead. */
const PATIENCE = 300;

/** The layers of nodes around the first. There are about √n on a plane and ∛n in a volume. */
function layers({ rows, rowStart, column }: Pattern): number {
  const layer = new Int32Array(rows);
  const queue = new Int32Array(rows);
  let end = 1;
  layer[0] = 1;
  for (let head = 0; head < end; head++) {
    const i = queue[head];
    for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
      if (layer[column[slot]] !== 0) continue;
      layer[column[slot]] = layer[i] + 1;
      queue[end++] = column[slot];
    }
  }
  return layer[queue[end - 1]];
}

function dimensionOf(pattern: Pattern, depth: number, { coordinates }: MatrixHints): number {
  if (coordinates) return coordinates.length / pattern.rows;
  if (depth > pattern.rows / 8) return 1;
  return depth ** 2 > pattern.rows / 8 && depth ** 3 > 30 * pattern.rows ? 2 : 3;
}

/**
 * Picks a method by the matrix's size, dimension and symmetry, and turns to the direct solver when
 * an iteration fails. It remembers no failure past the next set-up, so a restart picks alike.
 */
export class AutomaticSolver implements LinearSolver {
  private readonly solvers: Record<'direct' | 'library' | 'cg' | 'multigrid' | 'ilu', LinearSolver>;
  private chosen: LinearSolver;
  private matrix!: BlockMatrix;
  private hints: MatrixHints = {};
  /** Of the largest part, so that all ranks pick alike. */
  private shape = { unknowns: 0, dimension: 3, section: 0 };
  private canRescue = false;

  constructor(
    private readonly algebra: Algebra,
    private readonly settings: DirectSettings = {},
  ) {
    const multigrid = new Multigrid(algebra);
    this.solvers = {
      direct: directSolver(algebra, { ...settings, library: undefined }),
      library: directSolver(algebra, settings),
      cg: new IterativeSolver(algebra, conjugateGradients, multigrid, settings),
      multigrid: new IterativeSolver(algebra, gmres(), multigrid, settings),
      ilu: new IterativeSolver(algebra, gmres(), new IncompleteLu(algebra.compute), settings),
    };
    this.chosen = this.solvers.direct;
  }

  setup(matrix: BlockMatrix, hints: MatrixHints = {}): void {
    if (!sameStructure(matrix, this.matrix)) this.measure(matrix, hints);
    this.matrix = matrix;
    this.hints = hints;
    const { solvers } = this;
    const { unknowns, dimension } = this.shape;
    const fits = ({ plane, volume }: typeof DIRECT_UP_TO.general): boolean =>
      dimension === 1 || unknowns <= (dimension === 2 ? plane : volume);

    const elliptic = isElliptic(matrix, hints);
    // Parts that overlap converge far faster, but are not symmetric.
    const symmetric = hints.symmetric && !this.algebra.communicator.part;
    const direct = fits(DIRECT_UP_TO[elliptic ? (hints.repeated ? 'repeated' : 'elliptic') : 'general']);
    if (direct) this.chosen = this.fasterDirect();
    else if (elliptic) this.chosen = symmetric ? solvers.cg : solvers.multigrid;
    else this.chosen = solvers.ilu;
    this.canRescue = !direct && fits(DIRECT_UP_TO.rescue);
    this.chosen.setup(matrix, hints);
  }

  solve(b: Float64Array, x: Float64Array, options: SolveOptions = {}): SolveResult {
    if (!this.canRescue) return this.chosen.solve(b, x, options);
    const limit = this.settings.maxIterations ?? options.maxIterations;
    const guess = x.slice();
    const tried = this.chosen.solve(b, x, { ...options, maxIterations: limit ?? PATIENCE });
    // Whoever sets a limit means to stop there.
    if (tried.converged || (tried.status === 'max-iterations' && limit !== undefined)) return tried;

    this.canRescue = false;
    this.chosen = this.fasterDirect();
    this.chosen.setup(this.matrix, this.hints);
    x.set(guess);
    const result = this.chosen.solve(b, x, options);
    return { ...result, iterations: tried.iterations + result.iterations };
  }

  private measure({ pattern, blockSize }: BlockMatrix, hints: MatrixHints): void {
    const [count, depth] = [pattern.rows * blockSize, layers(pattern)];
    const sizes = Float64Array.of(count, dimensionOf(pattern, depth, hints), count / depth);
    this.algebra.communicator.combine('max', sizes);
    const [unknowns, dimension, section] = sizes;
    this.shape = { unknowns, dimension, section };
  }

  private fasterDirect(): LinearSolver {
    const { shape, hints, solvers } = this;
    const task = { ...shape, symmetric: hints.symmetric === true };
    return this.settings.library?.outruns(task) ? solvers.library : solvers.direct;
  }
}
