import { dot, kernel, readRow } from '@kinemesh/sdk';
import type { Balance, Convection } from '../balance.js';
import type { Flow } from '../flow.js';
import { PressureRelaxation } from '../solvers/pressure-relaxation.js';
import type { PseudoTime, Speeds } from './dual-time.js';

type Values = Float64Array;

const KAPPA = 1 / 3;
/** Δτ₂ over Δτ, where the pressure is implicit. */
const PRESSURE_STEPS = 1e5;

/** Equation (24): how far a value reconstructed from one end of an edge lies beyond that end's. */
const musclStep = kernel(
  { kappa: KAPPA },
  ({ kappa }, jump: number, predicted: number) => 0.5 * ((1 - kappa) * predicted + kappa * jump),
);

/** p_R - p_L, of the jump along an edge and those that the gradients at its ends predict. */
export const musclJump = kernel(
  { musclStep },
  ({ musclStep }, jump: number, first: number, second: number) =>
    jump - musclStep(jump, first) - musclStep(jump, second),
);

export const MUSCL: Convection = {
  leaning: (1 - KAPPA) / 2,
  departure: kernel(
    { musclStep },
    ({ musclStep }, jump: number, upwind: number) => musclStep(jump, upwind) - 0.5 * jump,
  ),
};

export interface SplitOptions {
  readonly cfl: number;
  readonly restart: number;
  readonly implicitPressure: boolean;
}

/** The splits of Oxtoby and Malan (2012): UP-AC if `projecting`, equations (18) to (21), or else CNF-AC, (23) to (26). */
export class OxtobySplit implements PseudoTime {
  readonly stages = 1;
  private readonly relaxation: PressureRelaxation;
  private readonly excess: Values;
  private readonly right: Values;
  private readonly change: Values;
  private readonly loops;
  private speeds: Speeds = { own: 0, waves: 0 };

  constructor(
    private readonly flow: Flow,
    private readonly balance: Balance,
    private readonly projecting: boolean,
    private readonly options: SplitOptions,
  ) {
    const { cells, space, rows, q, viscosity } = flow;
    const { compute, dual, dimension, now } = cells;
    const perNode = (): Values => new Float64Array(dual.nodeCount);
    [this.right, this.change] = [perNode(), perNode()];
    this.excess = new Float64Array(dual.edgeCount);
    this.relaxation = new PressureRelaxation(flow, options.restart);
    const { excess, right, change, relaxation } = this;
    const uses = {
      dimension,
      size: dimension + 1,
      dual,
      space,
      rows,
      q,
      balance,
      relaxation,
      excess,
      right,
      change,
    };
    const shared = { ...uses, ...now.metrics, steps: perNode(), mass: flow.inertia.mass, dot, readRow };

    // Equation (36), with the volume over half its surface for the spacing.
    const constants = {
      viscosity,
      meshVelocity: flow.meshVelocity,
      pressureSteps: options.implicitPressure ? PRESSURE_STEPS : 1,
    };
    const localStep = kernel(
      { ...shared, ...constants },
      (uses, node: number, cfl: number, speed: number) => {
        const { dimension, dual, dot, readRow } = uses;
        const length = (vector: Float64Array | number[]): number => Math.sqrt(dot(dimension, vector, vector));
        let surface = 0;
        for (let k = dual.nodeEdges.start[node]; k < dual.nodeEdges.start[node + 1]; k++)
          surface += length(readRow(uses.normals, dual.nodeEdges.edge[k], dimension));
        for (let k = dual.nodeFacets.start[node]; k < dual.nodeFacets.start[node + 1]; k++)
          surface += length(readRow(uses.facetNormals, dual.nodeFacets.items[k], dimension));
        const perSpacing = (0.5 * surface) / uses.volumes[node];
        const u = readRow(uses.q, node, uses.size);
        const sound = Math.sqrt(Math.max((0.1 * speed) ** 2, 1.2 * dot(dimension, u, u)));
        for (let d = 0; d < dimension; d++) u[d] -= uses.meshVelocity[dual.vertexOf[node] * dimension + d];
        const rate = (length(u) + sound) * perSpacing + 2 * uses.viscosity * perSpacing ** 2;
        // A pseudo-step longer than the real one would only slow the pressure down.
        const step = 1 / Math.max(rate / cfl, uses.mass[node] / uses.volumes[node]);
        uses.steps[node] = step;
        // In creeping flow the pressure must keep up with diffusion. That does not alter the converged state.
        const stiffness = Math.max(sound, uses.viscosity * perSpacing) ** 2;
        uses.relaxation.compliance[node] = uses.volumes[node] / (stiffness * uses.pressureSteps * step);
      },
    );

    // The pressure's part of the fluxes in (19) and (23), and its nearest-neighbour derivative (20) and (25).
    const stabilise = kernel({ ...shared, projecting, musclJump }, (uses, edge: number) => {
      const { dimension, size, dual, balance, dot, readRow } = uses;
      const [first, second] = [dual.edges[2 * edge], dual.edges[2 * edge + 1]];
      const step = 0.5 * (uses.steps[first] + uses.steps[second]);
      const normal = readRow(uses.normals, edge, dimension);
      const along = readRow(uses.edgeVectors, edge, dimension);
      const [areaSquared, lengthSquared] = [dot(dimension, normal, normal), dot(dimension, along, along)];
      const conductance = step * Math.sqrt(areaSquared / lengthSquared);
      balance.damping[edge] = step;
      if (uses.projecting) {
        const compact = uses.space.laplacian.across(edge, (other) => balance.jump[other]);
        uses.excess[edge] = -step * (compact - dot(dimension, balance.atEdge(edge), normal));
        // The split diverges once the flux answers a gradient 4/3 as strongly as the matrix expects, as on a skewed cell
        // it would. Gershgorin's bound on that answer is area over length where the cells are rectangles.
        const bound = uses.space.laplacian.mostAcross(edge, (other) => {
          const vector = readRow(uses.edgeVectors, other, dimension);
          return Math.sqrt(dot(dimension, vector, vector) / lengthSquared);
        });
        uses.relaxation.conductance[edge] = step * bound;
      } else {
        const predicted = (node: number): number => dot(dimension, readRow(balance.nodal, node, size), along);
        uses.excess[edge] =
          -conductance * uses.musclJump(balance.jump[edge], predicted(first), predicted(second));
        uses.relaxation.conductance[edge] = conductance;
      }
    });

    // One Jacobi step of the momentum equation, with the physical time term implicit, and with or without ∇Δp.
    const accelerate = kernel(shared, (uses, node: number, losses: Values, withChange: number) => {
      const { dimension, size, dual, change } = uses;
      const loss = uses.readRow(losses, node, size);
      if (withChange) {
        const push = uses.space.gradient(
          node,
          (edge) => change[dual.edges[2 * edge + 1]] - change[dual.edges[2 * edge]],
        );
        for (let d = 0; d < dimension; d++) loss[d] += push[d];
      }
      uses.rows.keepFree(node, loss);
      const factor = 1 / (uses.volumes[node] / uses.steps[node] + uses.mass[node]);
      for (let d = 0; d < dimension; d++) loss[d] *= -factor;
      return loss;
    });
    const predicted = new Float64Array(projecting ? q.length : 0);
    const predict = kernel({ ...shared, accelerate, predicted }, (uses, node: number, losses: Values) => {
      const increment = uses.accelerate(node, losses, 0);
      for (let d = 0; d < uses.dimension; d++) uses.predicted[node * uses.size + d] = increment[d];
    });
    const source = kernel({ ...shared, projecting, predicted }, (uses, node: number, losses: Values) => {
      const { start, edge, sign } = uses.dual.nodeEdges;
      let outflow = losses[node * uses.size + uses.dimension];
      if (uses.projecting)
        for (let k = start[node]; k < start[node + 1]; k++)
          outflow += sign[k] * uses.space.meanFlux(uses.predicted, edge[k]);
      uses.right[node] = uses.rows.open[node] ? 0 : -outflow;
    });
    const explicitChange = kernel(shared, ({ change, right, relaxation }, node: number) => {
      change[node] = right[node] / relaxation.compliance[node];
    });
    const update = kernel(
      { ...shared, accelerate },
      ({ dimension, size, q, change, accelerate }, node: number, losses: Values) => {
        const increment = accelerate(node, losses, 1);
        for (let d = 0; d < dimension; d++) q[node * size + d] += increment[d];
        q[node * size + dimension] += change[node];
      },
    );
    this.loops = {
      localStep: compute.forEach(localStep, { vectorise: false, name: 'pseudoSteps' }),
      rates: cells.overNodes(
        'sum',
        kernel(shared, ({ steps }, node: number) => 1 / steps[node]),
      ),
      stabilise: compute.forEach(stabilise, { name: 'pressureDamping' }),
      predict: compute.forEach(predict, { vectorise: false, name: 'pseudoPredictor' }),
      source: compute.forEach(source, { vectorise: false, name: 'pseudoDivergence' }),
      explicitChange: compute.forEach(explicitChange, { name: 'explicitPressure' }),
      update: compute.forEach(update, { vectorise: false, name: 'pseudoUpdate' }),
    };
  }

  prepare(speeds: Speeds): void {
    this.speeds = speeds;
    this.loops.localStep(this.right.length, this.options.cfl, speeds.waves);
  }

  sumOfRates(): number {
    return this.loops.rates();
  }

  evaluate(q: Values, losses: Values): void {
    const { balance, excess } = this;
    balance.survey(q);
    this.loops.stabilise(excess.length);
    balance.carry(excess);
    balance.upwind(q);
    balance.residual(q, this.flow.inertia, losses);
  }

  iterate(losses: Values): void {
    const { loops, right, change } = this;
    const { communicator } = this.flow.cells;
    const nodeCount = right.length;
    this.prepare(this.speeds);
    this.evaluate(this.flow.q, losses);
    if (this.projecting) loops.predict(nodeCount, losses);
    loops.source(nodeCount, losses);
    if (this.options.implicitPressure) this.relaxation.solve(right, change);
    else {
      loops.explicitChange(nodeCount);
      communicator.exchange(change);
    }
    loops.update(nodeCount, losses);
    communicator.exchange(this.flow.q);
  }
}
