import type { Algebra } from '../algebra.js';
import { blockMatrix, sameStructure, type BlockMatrix } from '../matrix.js';
import type { MatrixHints, Preconditioner, SetupFailure } from '../solver.js';

/**
 * Spreads a preconditioner over ranks: each applies it to its own part, with the rim held at zero, and keeps the
 * owned entries (restricted additive Schwarz; Cai and Sarkis 1999). Without `overlaps` all ghosts are held, which
 * converges more slowly but keeps the symmetry that conjugate gradients need.
 */
export class Schwarz implements Preconditioner {
  private local?: BlockMatrix;
  private held = new Uint8Array(0);
  private heldEntries = new Int32Array(0);
  private right = new Float64Array(0);

  constructor(
    private readonly algebra: Algebra,
    private readonly inner: Preconditioner,
    private readonly overlaps: boolean,
  ) {}

  setup(matrix: BlockMatrix, hints: MatrixHints): SetupFailure | undefined {
    if (!sameStructure(matrix, this.local)) this.prepare(matrix);
    const local = this.local!;
    const { pattern, blockSize: size, values } = local;
    values.set(matrix.values);
    // The rim's own equations may be anything at all.
    for (const entry of this.heldEntries) {
      const at = pattern.diagonal[Math.floor(entry / size)] * size * size + (entry % size) * (size + 1);
      values[at] = Math.abs(values[at]) < Infinity ? Math.abs(values[at]) : 1;
    }
    this.algebra.constrain(local, this.held);
    // A part of a singular matrix is regular, as its rim holds it.
    const constantNullSpace = hints.constantNullSpace && this.heldEntries.length === 0;
    return this.inner.setup(local, { ...hints, constantNullSpace });
  }

  apply(r: Float64Array, z: Float64Array): void {
    const { right } = this;
    right.set(r);
    if (this.overlaps) this.algebra.communicator.exchange(right);
    for (const entry of this.heldEntries) right[entry] = 0;
    this.inner.apply(right, z);
  }

  private prepare({ pattern, blockSize }: BlockMatrix): void {
    const { communicator } = this.algebra;
    const count = pattern.rows * blockSize;
    const owned = communicator.owned(count)!;
    const { rim } = communicator.part!;
    const width = count / rim.length;
    this.local = blockMatrix(pattern, blockSize);
    this.held = owned.map((own, k) => (this.overlaps ? rim[Math.floor(k / width)] : 1 - own));
    this.heldEntries = Int32Array.from(this.held.keys()).filter((k) => this.held[k]);
    this.right = new Float64Array(count);
  }
}
