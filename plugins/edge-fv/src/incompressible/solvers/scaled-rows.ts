import { dot, kernel, readRow, writeRow, type Vec } from '@kinemesh/sdk';
import type { Balance } from '../balance.js';
import type { Flow } from '../flow.js';

type Values = Float64Array;

/** Makes every equation an error in velocity, and puts the boundary's in the place of those that it overrules. */
export class ScaledRows {
  /** For each node, the weights of its momentum and of its continuity or pressure. */
  readonly weights: Values;
  /** A kernel function: turns a node's losses into its equations, given how far its unknowns are from held values. */
  readonly mix: (node: number, losses: Vec, distances: Vec) => void;
  /** The node that holds the pressure's level, if any, and that level. */
  private readonly pin = Float64Array.of(-1, 0);
  /** The same node on any number of ranks; -1 on one that does not hold it. */
  private readonly middleNode: number;
  private readonly loops;

  constructor(
    private readonly flow: Flow,
    private readonly balance: Balance,
  ) {
    const { cells, rows } = flow;
    const { compute, dual, dimension, now } = cells;
    const middle = cells.totalNodes >> 1;
    this.middleNode = cells.communicator.part?.numbers.indexOf(middle) ?? middle;
    this.weights = new Float64Array(2 * dual.nodeCount);
    const uses = {
      ...dual.nodeEdges,
      ...now.metrics,
      dimension,
      size: dimension + 1,
      rows,
      dot,
      readRow,
      writeRow,
      weights: this.weights,
      pin: this.pin,
      mobility: new Float64Array(dual.nodeCount),
      nodal: balance.nodal,
    };

    const weigh = kernel(uses, (uses, node: number, leading: number) => {
      const { dimension, start, weights } = uses;
      let area = 0;
      for (let slot = start[node]; slot < start[node + 1]; slot++) {
        const normal = uses.readRow(uses.normals, uses.edge[slot], dimension);
        area += 0.5 * Math.sqrt(uses.dot(dimension, normal, normal));
      }
      const weight = 1 / (uses.volumes[node] * (leading + uses.nodal[node * uses.size + dimension]));
      weights[2 * node] = weight;
      uses.mobility[node] = weight * area;
      weights[2 * node + 1] = uses.rows.open[node] || node === uses.pin[0] ? weight * area : 1 / area;
    });
    this.mix = kernel(
      uses,
      ({ dimension, rows, weights, pin }, node: number, losses: Vec, distances: Vec) => {
        for (let d = 0; d < dimension; d++) losses[d] *= weights[2 * node];
        if (rows.rowOf[node] >= 0) {
          const free = new Float64Array(dimension);
          for (let d = 0; d < dimension; d++) free[d] = distances[d];
          rows.keepFree(node, free);
          rows.keepFree(node, losses);
          for (let d = 0; d < dimension; d++) losses[d] += distances[d] - free[d];
        }
        const held = rows.open[node] || node === pin[0];
        losses[dimension] = weights[2 * node + 1] * (held ? distances[dimension] : losses[dimension]);
      },
    );
    const apply = kernel(
      { ...uses, mix: this.mix },
      (uses, node: number, q: Values, losses: Values, out: Values) => {
        const { dimension, size, rows, readRow } = uses;
        const [equations, distances] = [readRow(losses, node, size), readRow(q, node, size)];
        const row = rows.rowOf[node];
        if (row >= 0) for (let d = 0; d < dimension; d++) distances[d] -= rows.velocity[row * dimension + d];
        if (rows.open[node]) distances[dimension] -= rows.pressure[row];
        else distances[dimension] -= uses.pin[1];
        uses.mix(node, equations, distances);
        uses.writeRow(out, node, size, equations);
      },
    );
    const square = kernel(uses, ({ dimension, size, mobility, dot, readRow }, node: number, x: Values) => {
      const own = readRow(x, node, size);
      return dot(dimension, own, own) + (mobility[node] * own[dimension]) ** 2;
    });
    this.loops = {
      squares: cells.overNodes('sum', square, { name: 'scaledSize' }),
      weigh: compute.forEach(weigh, { vectorise: false, name: 'rowWeights' }),
      apply: compute.forEach(apply, { vectorise: false, name: 'scaledRows' }),
    };
  }

  /** Takes the weights from the flow as it is. If `pinned`, one node of a closed domain keeps its pressure. */
  weigh(pinned: boolean): void {
    const { flow } = this;
    const { dimension, dual } = flow.cells;
    const node = pinned && flow.boundaries.closed ? this.middleNode : -1;
    this.pin.set([node, node < 0 ? 0 : flow.q[node * (dimension + 1) + dimension]]);
    this.balance.survey(flow.q);
    this.loops.weigh(dual.nodeCount, flow.leading);
  }

  /** `out` may be `losses`. */
  apply(q: Values, losses: Values, out: Values): void {
    this.loops.apply(this.flow.cells.dual.nodeCount, q, losses, out);
  }

  /** The norm of a state, or of a change in one, with each pressure taken as the velocity that it would drive. */
  size(x: Values): number {
    return Math.sqrt(this.loops.squares(x));
  }

  /** The norm that round-off in the flow's state leaves in the equations. */
  noise(): number {
    return 20 * Number.EPSILON * this.size(this.flow.q);
  }
}
