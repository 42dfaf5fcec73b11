import { blockMatrix, kernel, NumericalError, sparsePattern, slotOf } from '@kinemesh/sdk';
import type { BlockMatrix, Communicator, Preconditioner } from '@kinemesh/sdk';
import type { Flow } from '../flow.js';

type Values = Float64Array;

/** Section 4.2.3: further cycles gain less than the next iteration in pseudo-time does. */
const CYCLES = 3;
/** A residual this small a part of the first is round-off. */
const SOLVED = 1e-13;

/**
 * Oxtoby and Malan's pressure equation (27), which joins nearest neighbours only, and their deliberately unfinished
 * solution of it by GMRES with LU-SGS.
 */
export class PressureRelaxation {
  /** For each edge, the flux that a jump in the pressure's change drives. The caller fills it. */
  readonly conductance: Values;
  /** For each node, V / (c² Δτ₂). The caller fills it. */
  readonly compliance: Values;
  private readonly matrix: BlockMatrix;
  private readonly preconditioner: Preconditioner;
  private readonly communicator: Communicator;
  private readonly krylov;
  private readonly assemble;

  constructor({ cells, rows, algebra }: Flow, krylovSize: number) {
    const { compute, dual } = cells;
    const { nodeCount, nodeEdges } = dual;
    const pattern = sparsePattern(nodeCount, dual.edges);
    const slots = new Int32Array(nodeEdges.edge.length);
    for (let node = 0; node < nodeCount; node++) {
      for (let k = nodeEdges.start[node]; k < nodeEdges.start[node + 1]; k++)
        slots[k] = slotOf(pattern.rowStart, pattern.column, node, nodeEdges.neighbour[k]);
    }
    this.conductance = new Float64Array(dual.edgeCount);
    this.compliance = new Float64Array(nodeCount);
    this.communicator = cells.communicator;
    this.matrix = blockMatrix(pattern, 1);
    this.preconditioner = algebra.preconditioner({ type: 'lu-sgs' });
    this.krylov = algebra.gmres(nodeCount, krylovSize, {
      multiply: (x, y) => algebra.local().multiply(this.matrix, x, y),
      precondition: (r, z) => this.preconditioner.apply(r, z),
    });

    const { conductance, compliance, matrix } = this;
    const uses = {
      ...nodeEdges,
      pattern,
      slots,
      conductance,
      compliance,
      values: matrix.values,
      open: rows.open,
    };
    const row = kernel(
      uses,
      ({ start, edge, pattern, slots, conductance, compliance, values, open }, node: number) => {
        for (let slot = pattern.rowStart[node]; slot < pattern.rowStart[node + 1]; slot++) values[slot] = 0;
        let diagonal = compliance[node];
        for (let k = start[node]; k < start[node + 1]; k++) {
          diagonal += conductance[edge[k]];
          if (!open[node]) values[slots[k]] -= conductance[edge[k]];
        }
        values[pattern.diagonal[node]] += diagonal;
      },
    );
    this.assemble = compute.forEach(row, { vectorise: false, name: 'pressureMatrix' });
  }

  /** `right` must be zero at open nodes, and then so is `change`. */
  solve(right: Values, change: Values): void {
    this.assemble(right.length);
    const failure = this.preconditioner.setup(this.matrix, {});
    if (failure && failure !== 'not-finite') throw new NumericalError("the pressure's matrix is singular.");
    if (this.communicator.max(Number(failure !== undefined))) change.fill(NaN);
    else this.krylov.solve(right, change, CYCLES, SOLVED);
  }
}
