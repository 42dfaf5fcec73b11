import type { Algebra } from '../algebra.js';
import { Factorisation } from '../direct/factorisation.js';
import { sameStructure, type BlockMatrix } from '../matrix.js';
import { Splitting } from '../relaxation/splitting.js';
import type { MatrixHints, Preconditioner, SetupFailure } from '../solver.js';
import { aggregate } from './aggregation.js';
import { coupledUnknowns } from './couplings.js';
import { Level } from './level.js';
import { finestModes, type Modes } from './modes.js';

/** A coarse matrix is a sum of terms that nearly cancel, so it carries more round-off. */
export const COARSE_NOISE = 1e-14;
/** A level that would keep more than this share of the nodes is not worth having. */
const SLOWEST_COARSENING = 0.8;

/**
 * A cycle of smoothed-aggregation multigrid (Vaněk, Mandel and Brezina 1996), with block
 * Gauss-Seidel smoothing. The aggregates are kept while the pattern and the prescribed unknowns are.
 */
export class Multigrid implements Preconditioner {
  private readonly algebra: Algebra;
  private readonly coarsest: Factorisation;
  private levels: Level[] = [];
  private built?: { matrix: BlockMatrix; coupled: Uint8Array; modeCount: number };

  /** A level of at most `coarseSize` unknowns is solved directly. */
  constructor(
    algebra: Algebra,
    private readonly coarseSize = 1000,
  ) {
    this.algebra = algebra.local();
    this.coarsest = new Factorisation(algebra.compute, COARSE_NOISE);
  }

  setup(matrix: BlockMatrix, hints: MatrixHints): SetupFailure | undefined {
    const coupled = coupledUnknowns(matrix);
    const modes = finestModes(matrix, hints, coupled);
    const { count } = modes;
    const { built } = this;
    const reuse =
      sameStructure(matrix, built?.matrix) &&
      built?.modeCount === count &&
      Buffer.compare(built.coupled, coupled) === 0;
    const failure = reuse ? this.refresh(matrix, modes) : this.build(matrix, modes);
    this.built = failure ? undefined : { matrix, coupled, modeCount: count };
    return failure ?? this.coarsest.setup(this.levels.at(-1)?.coarse ?? matrix, hints);
  }

  apply(r: Float64Array, z: Float64Array): void {
    this.cycle(0, r, z);
  }

  private build(matrix: BlockMatrix, modes: Modes): SetupFailure | undefined {
    this.levels = [];
    while (matrix.pattern.rows * matrix.blockSize > this.coarseSize) {
      const splitting = new Splitting(this.algebra.compute, matrix);
      const failure = splitting.update(matrix);
      if (failure) return failure;
      const aggregates = aggregate(
        matrix,
        coupledUnknowns(matrix),
        modes.coordinates,
        this.levels.length === 0,
      );
      if (aggregates.count === 1 || aggregates.count > SLOWEST_COARSENING * matrix.pattern.rows) break;
      const level = new Level(this.algebra, splitting, aggregates, modes.count);
      this.levels.push(level);
      modes = level.coarsen(modes);
      matrix = level.coarse;
    }
    return undefined;
  }

  private refresh(matrix: BlockMatrix, modes: Modes): SetupFailure | undefined {
    for (const level of this.levels) {
      const failure = level.splitting.update(matrix);
      if (failure) return failure;
      modes = level.coarsen(modes);
      matrix = level.coarse;
    }
    return undefined;
  }

  private cycle(depth: number, b: Float64Array, x: Float64Array): void {
    const level = this.levels[depth];
    if (!level) return this.coarsest.apply(b, x);
    level.descend(b, x);
    this.cycle(depth + 1, level.coarseRight, level.coarseSolution);
    level.ascend(b, x);
  }
}
