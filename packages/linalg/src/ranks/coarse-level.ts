import { kernel } from '@kinemesh/compute';
import type { Algebra } from '../algebra.js';
import { compiled } from '../compiled.js';
import { Factorisation } from '../direct/factorisation.js';
import { sequence, transpose, type Lists } from '../graph.js';
import { blockMatrix, sameStructure, type BlockMatrix } from '../matrix.js';
import { coupledUnknowns } from '../multigrid/couplings.js';
import { coarsenModes, finestModes, type Modes } from '../multigrid/modes.js';
import { COARSE_NOISE } from '../multigrid/multigrid.js';
import { slotOf, sparsePattern } from '../pattern.js';
import type { MatrixHints, Preconditioner, SetupFailure } from '../solver.js';
import { forEachLink, patchesOf } from './patches.js';

type Values = Float64Array;

/** Every rank factorises the whole coarse matrix, so it has at most this many unknowns, or else two patches a rank. */
const MOST_UNKNOWNS = 2000;
const FEWEST_NODES_IN_PATCH = 4;

/** Z has a block of `size` × `count` for each node, in the columns of its patch. */
const loopsFor = compiled((compute, size: number, count: number) => {
  const sizes = { size, count };
  const restrict = kernel(
    sizes,
    (
      { size, count },
      patch: number,
      start: Int32Array,
      items: Int32Array,
      basis: Values,
      r: Values,
      out: Values,
    ) => {
      const sum = new Float64Array(count);
      for (let k = start[patch]; k < start[patch + 1]; k++) {
        for (let c = 0, at = items[k] * size; c < size; c++)
          for (let m = 0; m < count; m++) sum[m] += basis[(at + c) * count + m] * r[at + c];
      }
      for (let m = 0; m < count; m++) out[patch * count + m] = sum[m];
    },
  );
  const prolong = kernel(
    sizes,
    ({ size, count }, node: number, of: Int32Array, basis: Values, y: Values, z: Values) => {
      const patch = Math.max(of[node], 0);
      for (let c = 0, at = node * size; c < size; c++) {
        let sum = 0;
        for (let m = 0; m < count; m++) sum += basis[(at + c) * count + m] * y[patch * count + m];
        z[at + c] = sum;
      }
    },
  );
  const project = kernel(
    sizes,
    (
      { size, count },
      rowStart: Int32Array,
      column: Int32Array,
      values: Values,
      destination: Int32Array,
      basis: Values,
      out: Values,
    ) => {
      for (let i = 0; i < rowStart.length - 1; i++) {
        for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
          if (destination[slot] < 0) continue;
          for (let r = 0; r < size; r++) {
            for (let n = 0; n < count; n++) {
              let sum = 0;
              for (let c = 0; c < size; c++)
                sum += values[(slot * size + r) * size + c] * basis[(column[slot] * size + c) * count + n];
              for (let m = 0; m < count; m++)
                out[(destination[slot] * count + m) * count + n] += basis[(i * size + r) * count + m] * sum;
            }
          }
        }
      }
    },
  );
  return {
    restrict: compute.forEach(restrict, { name: 'coarse restriction', vectorise: false }),
    prolong: compute.forEach(prolong, { name: 'coarse prolongation', vectorise: false }),
    project: compute.serial(project, { name: 'coarse matrix' }),
  };
});

/** What is kept while the pattern and the prescribed unknowns are. */
interface Layout {
  readonly matrix: BlockMatrix;
  readonly active: Uint8Array;
  /** Each node's patch among those of all ranks, ghosts too; -1 if all its unknowns are prescribed. */
  readonly of: Int32Array;
  /** The nodes that this rank owns in each patch. */
  readonly members: Lists;
  readonly coarse: BlockMatrix;
  /** For each slot of an owned row, the coarse matrix's; else -1. */
  readonly destination: Int32Array;
  readonly basis: Values;
  readonly right: Values;
  readonly solution: Values;
}

/**
 * Z (Zᵀ A Z)⁻¹ Zᵀ, where Z holds the smooth modes cut up into patches (Nicolaides 1987). It carries a correction
 * across all the ranks at once. It reads owned entries only, and sets ghosts too.
 */
export class CoarseLevel implements Preconditioner {
  private readonly inverse: Factorisation;
  private layout?: Layout;

  constructor(private readonly algebra: Algebra) {
    this.inverse = new Factorisation(algebra.compute, COARSE_NOISE);
  }

  setup(matrix: BlockMatrix, hints: MatrixHints): SetupFailure | undefined {
    const { communicator, compute } = this.algebra;
    const { pattern, blockSize, values } = matrix;
    const owned = communicator.owned(pattern.rows * blockSize)!;
    const active = coupledUnknowns(matrix).map((coupled, k) => coupled & owned[k]);
    const modes = finestModes(matrix, hints, active);
    const { count } = modes;
    const fits = (old: Layout): boolean =>
      sameStructure(matrix, old.matrix) &&
      old.coarse.blockSize === count &&
      Buffer.compare(old.active, active) === 0;
    if (!communicator.min(Number(this.layout !== undefined && fits(this.layout))))
      this.layout = this.layOut(matrix, active, modes);

    const { coarse, destination, basis } = this.layout!;
    this.findBasis(matrix, modes);
    const { project } = loopsFor(compute, blockSize, count);
    project(pattern.rowStart, pattern.column, values, destination, basis, coarse.values.fill(0));
    communicator.combine('sum', coarse.values);
    // A patch too small to tell all modes apart leaves empty rows, which are made harmless.
    for (const slot of coarse.pattern.diagonal)
      for (let m = 0; m < count; m++) coarse.values[(slot * count + m) * count + m] ||= 1;
    return this.inverse.setup(coarse, hints);
  }

  apply(r: Values, z: Values): void {
    const { matrix, coarse, of, members, basis, right, solution } = this.layout!;
    const { restrict, prolong } = loopsFor(this.algebra.compute, matrix.blockSize, coarse.blockSize);
    restrict(coarse.pattern.rows, members.start, members.items, basis, r, right);
    this.algebra.communicator.combine('sum', right);
    this.inverse.apply(right, solution);
    prolong(of.length, of, basis, solution, z);
  }

  private layOut(matrix: BlockMatrix, active: Uint8Array, { count, coordinates }: Modes): Layout {
    const { communicator } = this.algebra;
    const { pattern, blockSize } = matrix;
    const owned = communicator.owned(pattern.rows)!;
    const most = Math.min(
      MOST_UNKNOWNS / count / communicator.size,
      owned.reduce((sum, own) => sum + own, 0) / FEWEST_NODES_IN_PATCH,
    );
    const patches = patchesOf(matrix, active, Math.max(most, 2), coordinates);
    const counts = communicator.gather(patches.count);
    const before = (rank: number): number => counts.slice(0, rank).reduce((sum, own) => sum + own, 0);
    const [first, total] = [before(communicator.rank), Math.max(before(communicator.size), 1)];
    const own = patches.of.map((patch) => (patch < 0 ? -1 : first + patch));
    const shared = Float64Array.from(own);
    communicator.exchange(shared);
    const of = Int32Array.from(shared);

    const links = new Set<number>();
    forEachLink(pattern, of, (_, from, to, row) => owned[row] && links.add(from * total + to));
    const ends = communicator.gather([...links]).flat();
    const joined = Int32Array.from(ends.flatMap((link) => [Math.floor(link / total), link % total]));
    const coarse = blockMatrix(sparsePattern(total, joined), count);
    const destination = new Int32Array(pattern.column.length).fill(-1);
    forEachLink(pattern, of, (slot, from, to, row) => {
      if (owned[row]) destination[slot] = slotOf(coarse.pattern.rowStart, coarse.pattern.column, from, to);
    });
    return {
      matrix,
      active,
      of,
      members: transpose({ start: sequence(own.length + 1), items: own }, total),
      coarse,
      destination,
      basis: new Float64Array(pattern.rows * blockSize * count),
      right: new Float64Array(total * count),
      solution: new Float64Array(total * count),
    };
  }

  /** The modes, made orthonormal on each patch. */
  private findBasis(matrix: BlockMatrix, modes: Modes): void {
    const { of, members, basis } = this.layout!;
    const { count, values } = modes;
    const { inverses } = coarsenModes(modes, matrix, members);
    const width = matrix.blockSize * count;
    basis.fill(0);
    for (const node of members.items) {
      for (let row = node * width; row < (node + 1) * width; row += count) {
        for (let m = 0; m < count; m++) {
          for (let p = 0; p <= m; p++)
            basis[row + m] += values[row + p] * inverses[(of[node] * count + p) * count + m];
        }
      }
    }
    this.algebra.communicator.exchange(basis);
  }
}
