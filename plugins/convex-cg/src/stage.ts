import { defineToken, dot, kernel, placeOf } from '@kinemesh/sdk';
import type { Communicator, ConservationLaw, Vec } from '@kinemesh/sdk';
import type { Cells } from './graph/cells.js';
import type { Matrices } from './graph/matrices.js';
import { table, type Table } from './table.js';

/** (g(U_j) - g(U_i))·c, where g is the flux at node j through a surface that moves at `speed` along c. */
type FluxJump = (j: number, c: Vec, speed: number) => Vec;

/** One forward Euler step in the making: what viscosities and limiters can read. Its arrays are never replaced. */
export interface Stage extends Cells {
  readonly law: ConservationLaw;
  readonly matrices: Matrices;
  /**
   * Of the nodes. A rank's own nodes and their neighbours have whole stencils, so two sweeps over the stencils may
   * follow an exchange, and the second is right on its own nodes.
   */
  readonly communicator: Communicator;
  /** Holds the time. */
  readonly clock: Float64Array;
  /** U_i. */
  readonly states: Table;
  /** m_i. */
  readonly masses: Float64Array;
  /** τ / m_i, with the mass at the end of the step. */
  readonly reach: Float64Array;
  /** The viscosity d_ij of the guaranteed wave speed, by edge. */
  readonly guaranteed: Float64Array;
  /** 2|d_ii| = 2 Σ_j d_ij of that viscosity, and what open boundaries and diffusion add to it. */
  readonly outflow: Float64Array;
  /** The velocity of each geometry node, where the mesh moves. */
  readonly velocities?: Table;
  /** For linear advection, the velocity that carries the scalar at each node. */
  readonly carrier?: Table;

  /** x, y, z and t of a node. */
  at(i: number): Vec;
  /** W_i·c. */
  meshSpeed(i: number, c: Vec): number;
  /** Readies the jumps from a node to its neighbours. */
  jumpsFrom(i: number): FluxJump;
  /** A loop over the nodes or the edges, which appears in profiles under a name. */
  eachNode(name: string, body: (i: number) => void): () => void;
  eachEdge(name: string, body: (edge: number, i: number, j: number) => void): () => void;
}

export const stageToken = defineToken<Stage>('convex-cg.stage');

export function inTurn(...sweeps: (() => void)[]): () => void {
  return () => {
    for (const sweep of sweeps) sweep();
  };
}

function jumpsFrom(
  law: ConservationLaw,
  states: Table,
  at: Stage['at'],
  carrier?: Table,
): Stage['jumpsFrom'] {
  const { size, dimension, flux } = law;
  return kernel({ size, dimension, flux, states, at, carrier, dot }, (uses, i: number): FluxJump => {
    const { size, dimension, flux, states, at, carrier, dot } = uses;
    const own = states.get(i);
    return (j, c, speed) => {
      const other = states.get(j);
      if (carrier) return [(dot(dimension, carrier.get(j), c) - speed) * (other[0] - own[0])];
      const face = { normal: c, speed, at: at(j) };
      const jump = new Float64Array(size);
      const ownFlux = new Float64Array(size);
      flux(other, face, jump);
      flux(own, face, ownFlux);
      for (let k = 0; k < size; k++) jump[k] -= ownFlux[k];
      return jump;
    };
  });
}

export function createStage(
  cells: Cells,
  law: ConservationLaw,
  matrices: Matrices,
  communicator: Communicator,
  moving: boolean,
): Stage {
  const { compute, mesh, graph, points } = cells;
  const { dimension } = mesh;
  const { nodes, edges, vertexOf, ends } = graph;
  const clock = new Float64Array(1);
  const states = table(nodes, law.size);
  const velocities = moving ? table(mesh.nodeCount, dimension) : undefined;
  const carrier = law.scalar?.linear ? table(nodes, dimension) : undefined;
  const at = kernel({ dimension, points, vertexOf, clock, placeOf }, (uses, i: number) =>
    uses.placeOf(uses.points, uses.vertexOf[i], uses.dimension, uses.clock[0]),
  );
  return {
    ...cells,
    law,
    matrices,
    communicator,
    clock,
    states,
    masses: moving ? matrices.volume.slice() : matrices.volume,
    reach: new Float64Array(nodes),
    guaranteed: new Float64Array(edges + 1),
    outflow: new Float64Array(nodes),
    velocities,
    carrier,
    at,
    meshSpeed: kernel(
      { dimension, velocities, vertexOf, dot },
      ({ dimension, velocities, vertexOf, dot }, i, c) =>
        velocities ? dot(dimension, velocities.get(vertexOf[i]), c) : 0,
    ),
    jumpsFrom: jumpsFrom(law, states, at, carrier),
    eachNode(name, body) {
      const loop = compute.forEach(body, { name });
      return () => loop(nodes);
    },
    eachEdge(name, body) {
      const onEdge = kernel({ body, ends }, ({ body, ends }, e: number) =>
        body(e, ends[2 * e], ends[2 * e + 1]),
      );
      const loop = compute.forEach(onEdge, { name });
      return () => loop(edges);
    },
  };
}
