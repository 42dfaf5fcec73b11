import { dot, kernel, readRow, slotOf, StepRejected, writeRow } from '@kinemesh/sdk';
import type { Balance } from '../balance.js';
import type { Flow } from '../flow.js';
import { momentumRow } from './momentum-matrix.js';

type Values = Float64Array;

const RESTART = 25;
const CYCLES = 20;
/** A pivot may fall to this part of its row's diagonal, and no further. */
const LEAST_PIVOT = 0.1;

/**
 * Solves the linear momentum equation for all components at once, with one scalar matrix and a projection at slip
 * nodes. GMRES is preconditioned by the diagonal incomplete factorisation (Pommerell 1992), whose pivots grow with
 * central convection, so that it also serves far beyond a Courant number of 1.
 */
export class MomentumSolver {
  private readonly right: Values;
  private readonly change: Values;
  private readonly krylov;
  private readonly loops;

  constructor(
    private readonly flow: Flow,
    balance: Balance,
    private readonly tolerance: number,
  ) {
    const { cells, space, rows, q } = flow;
    const { compute, dimension, dual } = cells;
    const { nodeCount } = dual;
    const { rowStart, column, diagonal } = space.laplacian.matrix.pattern;
    const mirror = new Int32Array(column.length);
    for (let node = 0; node < nodeCount; node++) {
      for (let slot = rowStart[node]; slot < diagonal[node]; slot++)
        mirror[slot] = slotOf(rowStart, column, column[slot], node);
    }
    [this.right, this.change] = [0, 1].map(() => new Float64Array(nodeCount * dimension));
    const uses = {
      dimension,
      rowStart,
      column,
      diagonal,
      mirror,
      rows,
      q,
      readRow,
      writeRow,
      right: this.right,
      change: this.change,
      fillRow: momentumRow(flow, balance),
      least: LEAST_PIVOT,
      values: new Float64Array(column.length),
      inversePivots: new Float64Array(nodeCount),
    };

    // Rows are divided by their diagonals, so that the residual is a velocity however small the cell.
    const assemble = kernel(
      uses,
      (uses, node: number, mass: Values, convecting: number, residual: Values) => {
        const { dimension, rowStart, values } = uses;
        uses.fillRow(node, uses.q, mass[node], convecting, values);
        const scale = 1 / Math.max(values[uses.diagonal[node]], mass[node]);
        for (let slot = rowStart[node]; slot < rowStart[node + 1]; slot++) values[slot] *= scale;
        const right = uses.readRow(residual, node, dimension + 1);
        // Twice, since round-off leaves a part of a large held force, which no free velocity could cancel.
        uses.rows.keepFree(node, right);
        uses.rows.keepFree(node, right);
        for (let d = 0; d < dimension; d++) uses.right[node * dimension + d] = -scale * right[d];
      },
    );

    const factorise = kernel(uses, ({ rowStart, column, diagonal, mirror, values, inversePivots, least }) => {
      for (let node = 0; node < diagonal.length; node++) {
        let pivot = values[diagonal[node]];
        for (let slot = rowStart[node]; slot < diagonal[node]; slot++)
          pivot -= values[slot] * values[mirror[slot]] * inversePivots[column[slot]];
        inversePivots[node] = 1 / Math.max(pivot, least);
      }
    });

    const rowSum = kernel(uses, ({ dimension, column, values }, from: number, to: number, x: Values) => {
      const sum = new Float64Array(dimension);
      for (let slot = from; slot < to; slot++)
        for (let d = 0; d < dimension; d++) sum[d] += values[slot] * x[column[slot] * dimension + d];
      return sum;
    });

    const multiply = kernel({ ...uses, rowSum }, (uses, node: number, x: Values, y: Values) => {
      const sum = uses.rowSum(uses.rowStart[node], uses.rowStart[node + 1], x);
      uses.rows.keepFree(node, sum);
      uses.writeRow(y, node, uses.dimension, sum);
    });

    const sweep = kernel({ ...uses, rowSum }, (uses, r: Values, z: Values) => {
      const { dimension, rowStart, diagonal, inversePivots, rowSum, rows } = uses;
      for (let node = 0; node < diagonal.length; node++) {
        const sum = rowSum(rowStart[node], diagonal[node], z);
        for (let d = 0; d < dimension; d++) sum[d] = inversePivots[node] * (r[node * dimension + d] - sum[d]);
        rows.keepFree(node, sum);
        uses.writeRow(z, node, dimension, sum);
      }
      for (let node = diagonal.length - 1; node >= 0; node--) {
        const sum = rowSum(diagonal[node] + 1, rowStart[node + 1], z);
        rows.keepFree(node, sum);
        for (let d = 0; d < dimension; d++) z[node * dimension + d] -= inversePivots[node] * sum[d];
      }
    });

    const add = kernel(uses, ({ dimension, q, change }, node: number) => {
      for (let d = 0; d < dimension; d++) q[node * (dimension + 1) + d] += change[node * dimension + d];
    });

    const speedSquared = kernel({ ...uses, dot }, ({ dimension, q, dot, readRow }, node: number) => {
      const u = readRow(q, node, dimension + 1);
      return dot(dimension, u, u);
    });

    this.loops = {
      squares: cells.overNodes('sum', speedSquared, { name: 'speedSquared' }),
      assemble: compute.forEach(assemble, { vectorise: false, name: 'momentumMatrix' }),
      factorise: compute.serial(factorise, { name: 'momentumPivots' }),
      add: compute.forEach(add, { name: 'momentumUpdate' }),
    };
    const product = compute.forEach(multiply, { vectorise: false, name: 'momentumProduct' });
    this.krylov = flow.algebra.gmres(nodeCount * dimension, RESTART, {
      multiply: (x, y) => product(nodeCount, x, y),
      precondition: compute.serial(sweep, { name: 'momentumSweeps' }),
    });
  }

  /** Changes the flow's free velocities so as to cancel a residual. */
  solve(residual: Values, mass: Values, convecting: boolean): void {
    const { loops } = this;
    const { nodeCount } = this.flow.cells.dual;
    loops.assemble(nodeCount, mass, Number(convecting), residual);
    loops.factorise();
    const noise = 4 * Number.EPSILON * Math.sqrt(loops.squares());
    if (!this.krylov.solve(this.right, this.change, CYCLES, this.tolerance, noise))
      throw new StepRejected(
        'the momentum equation did not converge. Try a smaller time.step, or the scheme "coupled".',
      );
    loops.add(nodeCount);
  }
}
