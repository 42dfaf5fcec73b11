import { blockMatrix, kernel, requireConverged, writeRow } from '@kinemesh/sdk';
import type { BlockMatrix, LinearSolver } from '@kinemesh/sdk';
import type { Flow } from '../flow.js';
import type { Subscale } from '../subscale.js';

type Values = Float64Array;

/** Makes the volume fluxes, which are those of the mean velocity plus the subscale's excess, balance at every node. */
export class Projector {
  /** φ: the fluxes lose `span` times ∇φ·n. The caller sets it at open nodes; elsewhere it is the first guess. */
  readonly potential: Values;
  /** What left each node before the projection; zero at open nodes. */
  readonly outflow: Values;
  private readonly matrix: BlockMatrix;
  private readonly solver: LinearSolver;
  private readonly flux: Values;
  private readonly right: Values;
  private readonly loops;

  constructor(
    private readonly flow: Flow,
    private readonly subscale: Subscale,
    solverFor: (matrix: BlockMatrix) => LinearSolver,
  ) {
    const { cells, space, rows, q } = flow;
    const { compute, dual, dimension, now } = cells;
    const laplacian = space.laplacian.matrix;
    this.matrix = flow.boundaries.closed ? laplacian : blockMatrix(laplacian.pattern, 1);
    this.solver = solverFor(this.matrix);
    [this.potential, this.outflow, this.right] = [0, 1, 2].map(() => new Float64Array(dual.nodeCount));
    this.flux = new Float64Array(dual.edgeCount);
    const { potential, outflow, right, flux } = this;
    const jump = kernel(
      { potential, ends: dual.edges },
      ({ potential, ends }, edge: number) => potential[ends[2 * edge + 1]] - potential[ends[2 * edge]],
    );
    const uses = {
      dimension,
      space,
      rows,
      q,
      excess: subscale.excess,
      flux,
      potential,
      outflow,
      right,
      laplacian,
      jump,
      writeRow,
      volumes: now.metrics.volumes,
    };

    const fluxes = kernel(uses, ({ space, q, excess, flux }, edge: number) => {
      flux[edge] = space.meanFlux(q, edge) + excess[edge];
    });
    const source = kernel(uses, ({ space, rows, flux, outflow, right }, node: number, span: number) => {
      const net = rows.open[node] ? 0 : space.outflow(node, flux) + rows.leaving[node];
      outflow[node] = net;
      right[node] = -net / span;
    });
    // The known potentials of open nodes go to the right-hand side, which keeps the matrix symmetric.
    const lift = kernel(uses, ({ rows, laplacian, potential, right }) => {
      const { rowStart, column, diagonal } = laplacian.pattern;
      for (let row = 0; row < rows.nodes.length; row++) {
        const node = rows.nodes[row];
        if (!rows.open[node]) continue;
        for (let slot = rowStart[node]; slot < rowStart[node + 1]; slot++)
          if (!rows.open[column[slot]]) right[column[slot]] -= laplacian.values[slot] * potential[node];
        right[node] = laplacian.values[diagonal[node]] * potential[node];
      }
    });
    const velocities = kernel(uses, (uses, node: number, span: number, slopes: Values) => {
      const { dimension, q } = uses;
      const slope = uses.space.gradient(node, uses.jump);
      for (let d = 0; d < dimension; d++) {
        slope[d] /= uses.volumes[node];
        q[node * (dimension + 1) + d] -= span * slope[d];
      }
      if (uses.rows.rowOf[node] >= 0) uses.writeRow(slopes, node, dimension, slope);
    });
    const excesses = kernel(uses, ({ space, q, excess, flux, jump }, edge: number, span: number) => {
      excess[edge] = flux[edge] - span * space.laplacian.across(edge, jump) - space.meanFlux(q, edge);
    });
    this.loops = {
      fluxes: compute.forEach(fluxes, { name: 'predictedFluxes' }),
      source: compute.forEach(source, { vectorise: false, name: 'divergence' }),
      lift: compute.serial(lift, { name: 'openPotentials' }),
      velocities: compute.forEach(velocities, { vectorise: false, name: 'correctVelocities' }),
      excesses: compute.forEach(excesses, { name: 'correctFluxes' }),
    };
    this.remesh();
  }

  remesh(): void {
    const { flow, matrix } = this;
    const { closed } = flow.boundaries;
    if (!closed) {
      matrix.values.set(flow.space.laplacian.matrix.values);
      flow.algebra.constrain(matrix, flow.rows.open);
    }
    this.solver.setup(matrix, { symmetric: true, constantNullSpace: closed, repeated: true });
  }

  /** Finds the potential. The velocities are left as they are. */
  solve(span: number, tolerance: number): void {
    const { loops, flow } = this;
    const { nodeCount, edgeCount } = flow.cells.dual;
    loops.fluxes(edgeCount);
    loops.source(nodeCount, span);
    if (!flow.boundaries.closed) loops.lift();
    const result = this.solver.solve(this.right, this.potential, { tolerance });
    // A state that is not finite is reported, with its place, after the step.
    if (result.status !== 'not-finite') requireConverged(result, 'the pressure');
  }

  /** Corrects the velocities and the excess. `slopes` receives ∇φ at the nodes on the boundary. */
  correct(span: number, slopes: Values): void {
    const { loops, flow, subscale } = this;
    loops.velocities(flow.cells.dual.nodeCount, span, slopes);
    flow.rows.imposeVelocity(flow.q);
    flow.cells.communicator.exchange(flow.q);
    loops.excesses(flow.cells.dual.edgeCount, span);
    subscale.communicator.exchange(subscale.excess);
  }

  /** Replaces the initial velocity by the nearest one that balances: a fluid at rest starts as a potential flow. */
  balanceInitialState(): void {
    this.solve(1, 1e-10);
    this.correct(1, new Float64Array(this.flow.reaction.length));
    this.potential.fill(0);
  }
}
