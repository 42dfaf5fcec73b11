import { blockMatrix, dot, kernel, readRow, type BlockMatrix } from '@kinemesh/sdk';
import type { Balance } from '../balance.js';
import type { Flow } from '../flow.js';
import { momentumRow } from './momentum-matrix.js';
import type { ScaledRows } from './scaled-rows.js';

type Values = Float64Array;

/** The relative size of the differences that give the Jacobian's products. */
const NUDGE = 2e-8;
const HINTS = { farReaching: true };

/**
 * A scheme's equations as Newton's method sees them. Products with the Jacobian are differences of the residual. The
 * matrix, which only preconditions, leaves out what reaches beyond a node's own cells.
 */
export class NewtonSystem {
  readonly unknowns: number;
  readonly matrix: BlockMatrix;
  /** In a steady case, one over the local step in pseudo-time, in units of the rate at which momentum is renewed. */
  shift = 0;
  private readonly base: Values;
  private readonly nudged: Values;
  private readonly diffusion: Values;
  private readonly assemble;
  private readonly product;
  private at!: Values;

  /** `evaluate` gives what each node loses, and leaves the balance's fluxes and damping to match. */
  constructor(
    private readonly flow: Flow,
    private readonly balance: Balance,
    private readonly scaled: ScaledRows,
    private readonly evaluate: (q: Values, out: Values) => void,
  ) {
    const { cells, space, rows } = flow;
    const { compute, dimension, dual, now } = cells;
    const { matrix: laplacian, slots } = space.laplacian;
    const size = dimension + 1;
    this.unknowns = flow.q.length;
    this.matrix = blockMatrix(laplacian.pattern, size);
    [this.base, this.nudged] = [0, 1].map(() => new Float64Array(this.unknowns));
    this.diffusion = new Float64Array(laplacian.values.length);
    const uses = {
      ...dual.nodeEdges,
      ...laplacian.pattern,
      dimension,
      size,
      slots,
      rows,
      scaled,
      dot,
      readRow,
      values: this.matrix.values,
      diffusion: this.diffusion,
      base: this.base,
      mass: flow.inertia.mass,
      transport: new Float64Array(laplacian.values.length),
      fillRow: momentumRow(flow, balance),
      normals: now.metrics.normals,
      coefficients: space.coefficients,
    };

    const couple = kernel(uses, (uses, node: number, q: Values) => {
      const { dimension, size, start, values, readRow } = uses;
      const own = readRow(q, node, size);
      const diagonal = uses.diagonal[node] * size * size;
      for (let k = start[node]; k < start[node + 1]; k++) {
        const block = uses.slots[k] * size * size;
        const other = readRow(q, uses.neighbour[k], size);
        for (let c = 0; c < dimension; c++) {
          const coefficient = uses.coefficients[k * dimension + c];
          values[block + c * size + dimension] += coefficient;
          values[diagonal + c * size + dimension] -= coefficient;
          // How the face's flux, and the momentum that it carries, answer the velocity at either end.
          const flux = 0.5 * uses.sign[k] * uses.normals[uses.edge[k] * dimension + c];
          for (let r = 0; r < size; r++) {
            const entry = r < dimension ? 0.5 * (other[r] - own[r]) * flux : flux;
            values[block + r * size + c] += entry;
            values[diagonal + r * size + c] += entry;
          }
        }
      }
    });
    this.assemble = compute.forEach(
      kernel({ ...uses, couple }, (uses, node: number, q: Values, shift: number) => {
        const { dimension, size, rowStart, values, scaled } = uses;
        uses.fillRow(node, q, uses.mass[node] + shift / scaled.weights[2 * node], 1, uses.transport);
        for (let slot = rowStart[node]; slot < rowStart[node + 1]; slot++) {
          for (let k = 0; k < size * size; k++) values[slot * size * size + k] = 0;
          for (let k = 0; k < size; k++)
            values[(slot * size + k) * size + k] =
              k < dimension ? uses.transport[slot] : uses.diffusion[slot];
        }
        uses.couple(node, q);
        for (let slot = rowStart[node]; slot < rowStart[node + 1]; slot++) {
          for (let c = 0; c < size; c++) {
            const [column, unit] = [new Float64Array(size), new Float64Array(size)];
            for (let r = 0; r < size; r++) column[r] = values[(slot * size + r) * size + c];
            unit[c] = slot === uses.diagonal[node] ? 1 : 0;
            scaled.mix(node, column, unit);
            for (let r = 0; r < size; r++) values[(slot * size + r) * size + c] = column[r];
          }
        }
      }),
      { vectorise: false, name: 'flowJacobian' },
    );
    this.product = compute.forEach(
      kernel(
        uses,
        (
          { dimension, size, rows, base, readRow },
          node: number,
          nudge: number,
          shift: number,
          x: Values,
          y: Values,
        ) => {
          const free = readRow(x, node, size);
          rows.keepFree(node, free);
          for (let k = 0; k < size; k++) {
            const change = (y[node * size + k] - base[node * size + k]) / nudge;
            y[node * size + k] = k < dimension ? change + shift * free[k] : change;
          }
        },
      ),
      { vectorise: false, name: 'flowJacobianProduct' },
    );
  }

  residual(q: Values, out: Values): void {
    this.scaledResidual(q, out);
    this.base.set(out);
    this.at = q;
  }

  linearise(q: Values): {
    matrix: BlockMatrix;
    hints: typeof HINTS;
    operator: (x: Values, y: Values) => void;
  } {
    this.flow.space.laplacian.withDiffusivity(this.balance.damping, this.diffusion);
    this.assemble(this.flow.cells.dual.nodeCount, q, this.shift);
    const { algebra } = this.flow;
    const size = this.scaled.size(q) + algebra.norm(this.unknowns, this.base);
    return { matrix: this.matrix, hints: HINTS, operator: (x, y) => this.multiply(size, x, y) };
  }

  private multiply(size: number, x: Values, y: Values): void {
    const { flow, nudged, unknowns } = this;
    const nudge = (NUDGE * size) / (this.scaled.size(x) || 1);
    nudged.set(this.at);
    flow.algebra.combine(unknowns, nudge, x, 1, nudged);
    this.scaledResidual(nudged, y);
    this.product(flow.cells.dual.nodeCount, nudge, this.shift, x, y);
  }

  private scaledResidual(q: Values, out: Values): void {
    this.flow.boundaries.followStress(q);
    this.evaluate(q, out);
    this.scaled.apply(q, out, out);
  }
}
