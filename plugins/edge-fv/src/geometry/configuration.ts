import { denseSolve, dot, kernel, readRow, writeRow } from '@kinemesh/sdk';
import type { Compute, MedianDual, Vec } from '@kinemesh/sdk';

/** A kernel function: x, y, z and t of a node. */
export type Place = (node: number, time: number) => Vec;

/** A linear map from values at the nodes to `width` other numbers at each. */
export interface NodalOperator {
  readonly width: number;
  apply(values: Float64Array, out: Float64Array): void;
}

/** One shape of the dual, with the least-squares gradients that belong to it. */
export class Configuration {
  readonly metrics: ReturnType<MedianDual['measure']>;
  /** For each edge at each node, the vector by which the jump along it adds to the node's gradient. */
  private weights?: Float64Array;
  private fitWeights?: (count: number) => void;
  private stale = true;

  constructor(
    private readonly compute: Compute,
    private readonly dual: MedianDual,
    private readonly dimension: number,
    readonly place: Place,
  ) {
    this.metrics = dual.createMetrics();
  }

  measure(points: Float64Array): void {
    this.dual.measure(points, this.metrics);
    this.changed();
  }

  /** To be called by whoever writes the metrics. */
  changed(): void {
    this.stale = true;
  }

  /** The gradients of `size` values a node, at `[value * dimension + axis]`. They are exact for linear data. */
  gradients(size: number): NodalOperator {
    const { dimension, dual } = this;
    const { start, neighbour } = dual.nodeEdges;
    const weights = (this.weights ??= new Float64Array(neighbour.length * dimension));
    const fitWeights = (this.fitWeights ??= this.compute.forEach(this.fit(weights), {
      name: 'gradientWeights',
    }));
    const uses = { size, dimension, start, neighbour, weights, readRow, writeRow };
    const gradient = kernel(uses, (uses, node: number, values: Float64Array, out: Float64Array) => {
      const { size, dimension, readRow } = uses;
      const own = readRow(values, node, size);
      const sum = new Float64Array(size * dimension);
      for (let slot = uses.start[node]; slot < uses.start[node + 1]; slot++) {
        const other = readRow(values, uses.neighbour[slot], size);
        const weight = readRow(uses.weights, slot, dimension);
        for (let k = 0; k < size; k++) {
          for (let d = 0; d < dimension; d++) sum[k * dimension + d] += weight[d] * (other[k] - own[k]);
        }
      }
      uses.writeRow(out, node, size * dimension, sum);
    });
    const loop = this.compute.forEach(gradient, { name: 'gradients' });
    return {
      width: size * dimension,
      apply: (values, out) => {
        if (this.stale) fitWeights(dual.nodeCount);
        this.stale = false;
        loop(dual.nodeCount, values, out);
      },
    };
  }

  /** Weighting by the inverse square of the distance fits slopes, which keeps stretched cells accurate. */
  private fit(weights: Float64Array): (node: number) => void {
    const { dimension } = this;
    const uses = {
      ...this.dual.nodeEdges,
      dimension,
      weights,
      vectors: this.metrics.edgeVectors,
      solve: denseSolve(dimension, dimension),
      dot,
      readRow,
    };
    return kernel(
      uses,
      ({ start, edge, sign, dimension, weights, vectors, solve, dot, readRow }, node: number) => {
        const moments = new Float64Array(dimension * dimension);
        for (let slot = start[node]; slot < start[node + 1]; slot++) {
          const step = readRow(vectors, edge[slot], dimension);
          const weight = 1 / dot(dimension, step, step);
          for (let i = 0; i < dimension; i++) {
            for (let j = 0; j < dimension; j++) moments[i * dimension + j] += weight * (step[i] * step[j]);
          }
        }
        const inverse = new Float64Array(dimension * dimension);
        for (let i = 0; i < dimension; i++) inverse[i * dimension + i] = 1;
        solve(moments, inverse);
        for (let slot = start[node]; slot < start[node + 1]; slot++) {
          const step = readRow(vectors, edge[slot], dimension);
          const weight = sign[slot] / dot(dimension, step, step);
          for (let i = 0; i < dimension; i++) {
            weights[slot * dimension + i] = weight * dot(dimension, readRow(inverse, i, dimension), step);
          }
        }
      },
    );
  }
}
