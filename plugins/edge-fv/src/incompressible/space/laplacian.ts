import { blockMatrix, dot, kernel, sparsePattern, slotOf } from '@kinemesh/sdk';
import type { BlockMatrix } from '@kinemesh/sdk';
import type { ControlVolumes } from '../../geometry/control-volumes.js';
import { cornersOf, type Corners } from './corners.js';

/** Edges whose cosine is below this are at right angles. */
const ORTHOGONAL = 1e-10;

function allOrthogonal({ dimension, now }: ControlVolumes, { count, edges }: Corners): boolean {
  const vectors = now.metrics.edgeVectors;
  const product = (a: number, b: number): number => {
    let sum = 0;
    for (let d = 0; d < dimension; d++) sum += vectors[a * dimension + d] * vectors[b * dimension + d];
    return sum;
  };
  for (let corner = 0; corner < count; corner++) {
    for (let k = 0; k < dimension; k++) {
      const a = edges[corner * dimension + k];
      const b = edges[corner * dimension + ((k + 1) % dimension)];
      if (product(a, b) ** 2 > ORTHOGONAL ** 2 * product(a, a) * product(b, b)) return false;
    }
  }
  return true;
}

/**
 * The compact Laplacian K = Δᵀ W Δ. Δ takes jumps along edges, and W turns them into ∇p·n on the dual's faces by
 * the gradients at the cells' corners. It is symmetric and exact for linear data on skewed cells, so it needs no
 * deferred correction: five points on rectangles, and linear finite elements on simplices.
 */
export class Laplacian {
  /** K, which is minus the Laplacian integrated over each volume. */
  readonly matrix: BlockMatrix;
  /** For each entry of `dual.nodeEdges`, its neighbour's slot in the matrix. */
  readonly slots: Int32Array;
  /** A kernel function: ∇p·n on an edge's face, given the jump of p along any edge. */
  readonly across: (edge: number, jump: (edge: number) => number) => number;
  /** A kernel function: the most that `across` can give, if no jump is larger than `size` says. */
  readonly mostAcross: (edge: number, size: (edge: number) => number) => number;
  private readonly weigh: () => void;
  private readonly assemble: (factors: Float64Array, values: Float64Array) => void;
  private readonly ones: Float64Array;

  constructor(cells: ControlVolumes) {
    const { compute, dual, dimension, geometry } = cells;
    const { nodeCount, edgeCount, nodeEdges } = dual;
    const corners = cornersOf(cells);
    const skewed = geometry.moving || cells.communicator.min(Number(allOrthogonal(cells, corners))) === 0;
    const joined = { nodes: corners.edges, nodesPerCell: dimension };
    const weights = blockMatrix(sparsePattern(edgeCount, skewed ? [joined] : []), 1);
    const pattern = skewed
      ? sparsePattern(nodeCount, [{ nodes: endsOf(corners.edges, dual.edges), nodesPerCell: 2 * dimension }])
      : sparsePattern(nodeCount, dual.edges);
    this.matrix = blockMatrix(pattern, 1);
    this.ones = new Float64Array(edgeCount).fill(1);
    this.slots = new Int32Array(nodeEdges.edge.length);
    for (let node = 0; node < nodeCount; node++) {
      for (let k = nodeEdges.start[node]; k < nodeEdges.start[node + 1]; k++)
        this.slots[k] = slotOf(pattern.rowStart, pattern.column, node, nodeEdges.neighbour[k]);
    }

    const w = { start: weights.pattern.rowStart, other: weights.pattern.column, values: weights.values };
    this.across = kernel({ w, skewed }, ({ w, skewed }, edge: number, jump: (edge: number) => number) => {
      if (!skewed) return w.values[edge] * jump(edge);
      let sum = 0;
      for (let slot = w.start[edge]; slot < w.start[edge + 1]; slot++)
        sum += w.values[slot] * jump(w.other[slot]);
      return sum;
    });

    this.mostAcross = kernel({ w }, ({ w }, edge: number, size: (edge: number) => number) => {
      let sum = 0;
      for (let slot = w.start[edge]; slot < w.start[edge + 1]; slot++)
        sum += Math.abs(w.values[slot]) * size(w.other[slot]);
      return sum;
    });

    const scatter = {
      dimension,
      skewed,
      w,
      slots: weights.pattern.cellSlots(joined),
      frame: corners.frame,
      dot,
    };
    const addCorners = compute.serial(
      kernel(scatter, ({ dimension, skewed, w, slots, frame, dot }, count: number) => {
        for (let corner = 0; corner < count; corner++) {
          const { volume, duals } = frame(corner);
          for (let a = 0; a < dimension; a++) {
            for (let b = 0; b < dimension; b++) {
              if (skewed || a === b)
                w.values[slots[(corner * dimension + a) * dimension + b]] +=
                  volume * dot(dimension, duals[a], duals[b]);
            }
          }
        }
      }),
      { name: 'laplacianWeights' },
    );
    const { count } = corners;
    this.weigh = () => {
      weights.values.fill(0);
      addCorners(count);
    };

    const rows = { w, pattern, nodeEdges, ends: dual.edges, slotAt: new Int32Array(nodeCount) };
    this.assemble = compute.serial(
      kernel(rows, ({ w, pattern, nodeEdges, ends, slotAt }, factors: Float64Array, values: Float64Array) => {
        for (let node = 0; node < slotAt.length; node++) {
          for (let slot = pattern.rowStart[node]; slot < pattern.rowStart[node + 1]; slot++) {
            slotAt[pattern.column[slot]] = slot;
            values[slot] = 0;
          }
          for (let k = nodeEdges.start[node]; k < nodeEdges.start[node + 1]; k++) {
            const edge = nodeEdges.edge[k];
            for (let slot = w.start[edge]; slot < w.start[edge + 1]; slot++) {
              const weight = nodeEdges.sign[k] * factors[edge] * w.values[slot];
              values[slotAt[ends[2 * w.other[slot]]]] += weight;
              values[slotAt[ends[2 * w.other[slot] + 1]]] -= weight;
            }
          }
        }
      }),
      { name: 'laplacian' },
    );
  }

  /** Called when the dual has been measured. */
  update(): void {
    this.weigh();
    this.assemble(this.ones, this.matrix.values);
  }

  /** Fills `values`, on the matrix's pattern, for a diffusivity that is given on each edge. */
  withDiffusivity(diffusivity: Float64Array, values: Float64Array): void {
    this.assemble(diffusivity, values);
  }
}

function endsOf(edges: Int32Array, ends: Int32Array): Int32Array {
  const nodes = new Int32Array(2 * edges.length);
  for (let k = 0; k < nodes.length; k++) nodes[k] = ends[2 * edges[k >> 1] + (k & 1)];
  return nodes;
}
