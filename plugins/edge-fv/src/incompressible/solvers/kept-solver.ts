import { blockMatrix } from '@kinemesh/sdk';
import type { BlockMatrix, Communicator, LinearSolver, Preconditioner, State } from '@kinemesh/sdk';
import type { Flow } from '../flow.js';

type MatrixHints = Parameters<Preconditioner['setup']>[1];

/**
 * Solves with a matrix that changes slowly, preconditioned by an earlier one. That is renewed once the iterations it
 * has wasted would have paid for it. The earlier matrix is part of the state, so a repeated step and a resumed run
 * take the very same iterations.
 */
export class KeptSolver implements LinearSolver {
  private readonly kept: BlockMatrix;
  private readonly slots: Communicator;
  private readonly memory: { version: number; fresh: number; wasted: number };
  private prepared = -1;
  private current!: BlockMatrix;
  private hints?: MatrixHints;

  /** `price` is that of a set-up, in iterations. */
  constructor(
    private readonly solver: LinearSolver,
    private readonly flow: Flow,
    like: BlockMatrix,
    private readonly price: number,
    store: State,
  ) {
    this.kept = blockMatrix(like.pattern, like.blockSize);
    this.slots = flow.cells.partition.slots(flow.cells.communicator, like.pattern);
    store.array('kept-matrix', this.kept.values, this.slots);
    this.memory = store.numbers('kept', { version: 0, fresh: 0, wasted: price });
  }

  setup(matrix: BlockMatrix, hints?: MatrixHints): void {
    const { memory } = this;
    this.current = matrix;
    this.hints = hints;
    if (memory.wasted < this.price) return;
    this.kept.values.set(matrix.values);
    this.slots.exchange(this.kept.values);
    Object.assign(memory, { version: memory.version + 1, fresh: 0, wasted: 0 });
    this.prepared = -1;
  }

  solve(
    b: Float64Array,
    x: Float64Array,
    options: Parameters<LinearSolver['solve']>[2] = {},
  ): ReturnType<LinearSolver['solve']> {
    const { memory } = this;
    if (this.prepared !== memory.version) this.solver.setup(this.kept, this.hints);
    this.prepared = memory.version;
    const operator = options.operator ?? ((x, y) => this.flow.algebra.local().multiply(this.current, x, y));
    const result = this.solver.solve(b, x, { ...options, operator });
    memory.fresh ||= result.iterations;
    memory.wasted += result.converged ? Math.max(result.iterations - memory.fresh, 0) : this.price;
    return result;
  }
}
