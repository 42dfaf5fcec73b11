import type { State } from '@kinemesh/core';
import { blockMatrix, scrambled, type Algebra, type BlockMatrix, type MatrixHints } from '@kinemesh/linalg';
import type { Motion, PointMap, StructuralModel, Weights } from './model.js';
import { Restraints } from './restraints.js';

export const STIFFNESS: Weights = { stiffness: 1, damping: 0, mass: 0 };
const DAMPING: Weights = { stiffness: 0, damping: 1, mass: 0 };
export const MASS: Weights = { stiffness: 0, damping: 0, mass: 1 };

/** A structure's state, and the balance of forces on it: what all its solvers work on. */
export class Balance implements Motion {
  time = 0;
  loadFactor = 1;
  readonly size: number;
  readonly displacement: Float64Array;
  readonly velocity: Float64Array;
  readonly acceleration: Float64Array;
  /** What the supports exert, as of the last residual. */
  readonly reaction: Float64Array;
  readonly restraints: Restraints;
  readonly attached: { map: PointMap; forces: Float64Array }[] = [];
  /** Undeformed, unloaded and at rest. */
  readonly rest: Motion;
  /** Of the residual, since this process began. */
  evaluations = 0;
  private probes?: Float64Array[];
  private bounds?: { frequency: Float64Array; decay: Float64Array };

  constructor(
    readonly model: StructuralModel,
    readonly algebra: Algebra,
    state: State,
  ) {
    this.size = model.lumpedMass.length;
    [this.displacement, this.velocity, this.acceleration, this.reaction] = [
      'displacement',
      'velocity',
      'acceleration',
      'reaction',
    ].map((name) => state.array(name, this.vector()));
    this.restraints = new Restraints(model.supports, model.blockSize);
    const zero = this.vector();
    this.rest = { time: 0, loadFactor: 0, displacement: zero, velocity: zero, acceleration: zero };
  }

  vector(): Float64Array {
    return new Float64Array(this.size);
  }

  matrix(): BlockMatrix {
    return blockMatrix(this.model.pattern, this.model.blockSize);
  }

  /** The forces out of balance, in the free directions. */
  residual(out: Float64Array, motion: Motion = this): void {
    this.evaluations++;
    this.model.residual(motion, out);
    for (const { map, forces } of this.attached)
      map.spread(motion.displacement, forces, -motion.loadFactor, out);
    this.reaction.set(out);
    this.restraints.release(out);
    this.algebra.combine(this.size, -1, out, 1, this.reaction);
  }

  /** Fills a matrix with the residual's derivative, and tells what a solver should know of it. */
  linearise(motion: Motion, weights: Weights, matrix: BlockMatrix, repeated: boolean): MatrixHints {
    const { coordinates, blockSize } = this.model;
    matrix.values.fill(0);
    this.model.tangent(motion, weights, matrix);
    this.restraints.constrain(matrix);
    // Factorising is cheap on a line or a plane, and slender shapes do not trouble it.
    return { coordinates, symmetric: this.isSymmetric(matrix), repeated: repeated || blockSize < 3 };
  }

  /** For each unknown, Gershgorin's bounds on the angular frequency and on the rate of damping. */
  get rates(): { frequency: Float64Array; decay: Float64Array } {
    if (this.bounds) return this.bounds;
    const matrix = this.matrix();
    const [frequency, decay] = [STIFFNESS, DAMPING].map((weights) => {
      matrix.values.fill(0);
      this.model.tangent(this.rest, weights, matrix);
      return rowSums(matrix, this.model.lumpedMass);
    });
    return (this.bounds = { frequency: frequency.map(Math.sqrt), decay });
  }

  /** Whether x·Ay = y·Ax for two arbitrary vectors. */
  private isSymmetric(matrix: BlockMatrix): boolean {
    const { algebra, size } = this;
    const [x, y, product] = (this.probes ??= [scrambled(size), scrambled(size).reverse(), this.vector()]);
    algebra.multiply(matrix, y, product);
    const forwards = algebra.dot(size, x, product);
    algebra.multiply(matrix, x, product);
    return Math.abs(forwards - algebra.dot(size, y, product)) <= 1e-11 * algebra.norm(size, product);
  }
}

/** Of |M^-½ A M^-½|, in which lengths and angles may stand side by side. */
function rowSums({ pattern, blockSize: size, values }: BlockMatrix, mass: Float64Array): Float64Array {
  const { rows, rowStart, column } = pattern;
  const scale = mass.map((m) => 1 / Math.sqrt(m));
  const sums = new Float64Array(mass.length);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
      for (let r = i * size; r < (i + 1) * size; r++) {
        for (let c = 0; c < size; c++)
          sums[r] += scale[r] * Math.abs(values[at++]) * scale[column[slot] * size + c];
      }
    }
  }
  return sums;
}

export function largest(values: Float64Array): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) most = Math.max(most, Math.abs(values[k]));
  return most;
}
