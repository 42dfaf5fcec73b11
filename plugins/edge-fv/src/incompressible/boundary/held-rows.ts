import { kernel, type Vec } from '@kinemesh/sdk';
import type { ControlVolumes } from '../../geometry/control-volumes.js';

type Values = Float64Array;

/** What the boundary does to its nodes, in a row for each, as kernels read it. `Boundaries` fills it. */
export class HeldRows {
  readonly nodes: Int32Array;
  /** Each node's row, or -1 inside the domain. */
  readonly rowOf: Int32Array;
  /** The matrix that projects onto the directions in which the velocity is free. */
  readonly free: Values;
  /** The rest of the velocity. */
  readonly velocity: Values;
  /** For each node of the mesh, whether its pressure is held. */
  readonly open: Uint8Array;
  readonly pressure: Values;
  /** For each node of the mesh, what leaves it through closed facets. Open ones pass whatever balances it. */
  readonly leaving: Values;
  /** Half the normal of the facets that resist backflow, and then half the volume they sweep in unit time. */
  readonly gates: Values;
  /** The velocity that backflow brings. */
  readonly entering: Values;
  /** The viscous flux into the node through traction-free facets. */
  readonly stress: Values;

  /** A kernel function: drops, in place, the components of a node's vector that are held. */
  readonly keepFree: (node: number, vector: Vec) => void;
  /** A kernel function: how strongly backflow draws a row's velocity towards `entering` (Braack and Mucha 2014). */
  readonly backflow: (row: number, velocity: Vec) => number;
  private readonly imposeLoop;

  constructor({ compute, dual, dimension }: ControlVolumes, facets: readonly number[]) {
    this.nodes = Int32Array.from(new Set(facets.map((facet) => dual.facetNode[facet]))).sort();
    this.rowOf = new Int32Array(dual.nodeCount).fill(-1);
    this.nodes.forEach((node, row) => (this.rowOf[node] = row));
    const table = (width: number): Values => new Float64Array(this.nodes.length * width);
    this.free = table(dimension * dimension);
    this.velocity = table(dimension);
    this.open = new Uint8Array(dual.nodeCount);
    this.pressure = table(1);
    this.leaving = new Float64Array(dual.nodeCount);
    this.gates = table(dimension + 1);
    this.entering = table(dimension);
    this.stress = table(dimension);

    const { nodes, rowOf, free, velocity, open, pressure, gates } = this;
    this.keepFree = kernel(
      { dimension, rowOf, free },
      ({ dimension, rowOf, free }, node: number, vector: Vec) => {
        const row = rowOf[node];
        if (row < 0) return;
        const kept = new Float64Array(dimension);
        for (let a = 0; a < dimension; a++)
          for (let b = 0; b < dimension; b++)
            kept[a] += free[(row * dimension + a) * dimension + b] * vector[b];
        for (let a = 0; a < dimension; a++) vector[a] = kept[a];
      },
    );
    this.backflow = kernel({ dimension, gates }, ({ dimension, gates }, row: number, u: Vec) => {
      let inflow = gates[row * (dimension + 1) + dimension];
      for (let d = 0; d < dimension; d++) inflow -= gates[row * (dimension + 1) + d] * u[d];
      return Math.max(inflow, 0);
    });

    const uses = { dimension, nodes, velocity, open, pressure, keepFree: this.keepFree };
    this.imposeLoop = compute.forEach(
      kernel(uses, (uses, row: number, q: Values, withPressure: number) => {
        const { dimension } = uses;
        const node = uses.nodes[row];
        const u = new Float64Array(dimension);
        for (let d = 0; d < dimension; d++) u[d] = q[node * (dimension + 1) + d];
        uses.keepFree(node, u);
        for (let d = 0; d < dimension; d++)
          q[node * (dimension + 1) + d] = u[d] + uses.velocity[row * dimension + d];
        if (withPressure && uses.open[node]) q[node * (dimension + 1) + dimension] = uses.pressure[row];
      }),
      { vectorise: false, name: 'imposeFlow' },
    );
  }

  /** This and `impose` may spoil the outermost ghosts, which know only some of their facets. */
  imposeVelocity(q: Values): void {
    this.imposeLoop(this.nodes.length, q, 0);
  }

  impose(q: Values): void {
    this.imposeLoop(this.nodes.length, q, 1);
  }
}
