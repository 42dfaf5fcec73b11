import type { Fluids, InterfaceMotion, WallNormal } from '../contracts/coupler.js';
import type { FinerMoves, NodalMomenta } from '../contracts/finer-moves.js';
import type { StepReport } from '../contracts/integrator.js';
import type { State } from '../contracts/state.js';
import type { Domain } from '../setup/domain.js';
import type { CoupledNodes } from './coupled-nodes.js';
import { DomainGroup } from './group.js';
import { meteredMoves } from './metering.js';
import type { Wall } from './wall.js';

/** The part of a steady solver's iterations that it may spend between two visits to the structures. */
const SETTLING_SHARE = 0.1;

export interface FluidPart {
  readonly domain: Domain;
  readonly nodes: CoupledNodes;
  /** On the faces that this rank owns; and on all that it holds, which surround its own nodes. */
  readonly walls: readonly Record<'owned' | 'held', Wall>[];
}

export class WalledFluids extends DomainGroup implements Fluids {
  readonly moves: readonly FinerMoves[];
  private readonly largestResiduals: Float64Array;
  /** For each fluid, the velocities of its coupled nodes, and room for one more such vector. */
  private readonly velocities: { nodes: Int32Array; values: Float64Array }[];
  private readonly scratch: Float64Array[];
  /** The step that the meshes are taking. */
  private step = 0;

  constructor(
    private readonly parts: readonly FluidPart[],
    state: State,
    readonly whoOffers: Fluids['whoOffers'],
  ) {
    super(parts.map(({ domain }) => domain));
    this.moves = parts.map(({ domain }) => meteredMoves(domain));
    this.largestResiduals = state.array('largest', new Float64Array(parts.length));
    // A scheme may ask its mover for velocities when it chooses the next step.
    for (const { domain, nodes } of parts.filter((part) => part.domain.geometry.staged)) {
      state.array(`velocity-${domain.name}`, nodes.whole.velocity);
      state.onRestore(() => nodes.pick(nodes.whole.velocity, nodes.coupled.velocity));
    }
    this.scratch = parts.map(({ nodes }) => new Float64Array(nodes.coupled.displacement.length));
    this.velocities = parts.map(({ nodes }, f) => ({
      nodes: nodes.coupled.nodes,
      values: this.scratch[f].slice(),
    }));
  }

  advance(time: number, step: number, motion: InterfaceMotion): StepReport {
    this.step = step;
    this.impose(motion);
    this.aim(0);
    return this.advanceAll(time, step);
  }

  settle(motion: InterfaceMotion, fall: number): number {
    this.impose(motion);
    const falls = this.domains.map((domain, f) => {
      let reached = 1;
      for (let left = SETTLING_SHARE * domain.maxSteps; left > 0 && reached > fall; left--) {
        const { residual = 0, initialResidual = 0, residualFloor = 0 } = domain.advance(0, 0);
        this.largestResiduals[f] = Math.max(this.largestResiduals[f], residual, initialResidual);
        reached = residual <= residualFloor ? 0 : residual / this.largestResiduals[f];
      }
      return reached;
    });
    return Math.max(...falls);
  }

  loads(out: Float64Array): void {
    out.fill(0);
    // The ranks' shares are summed before those of fluids that every rank has whole are added.
    const divided = this.parts.filter(({ domain }) => domain.division);
    const add = ({ walls }: FluidPart): void => walls.forEach(({ owned }) => owned.addLoads(out));
    divided.forEach(add);
    divided[0]?.domain.partition.nodes.combine('sum', out);
    this.parts.filter((part) => !divided.includes(part)).forEach(add);
  }

  displacement(out: Float64Array): void {
    this.parts.forEach(({ domain: { mesh, geometry }, nodes }, f) => {
      const { dimension } = mesh;
      const own = this.scratch[f];
      nodes.coupled.nodes.forEach((node, k) => {
        for (let d = 0, at = node * dimension; d < dimension; d++, at++)
          own[k * dimension + d] = geometry.points[at] - mesh.points[at];
      });
      nodes.give(own, out);
    });
  }

  moveMeshes(time: number, step: number, motion: InterfaceMotion): void {
    this.step = step;
    this.impose(motion);
    this.aim(0);
    for (const domain of this.domains) domain.moveMesh(time, step);
  }

  amend(motion: Partial<InterfaceMotion>): void {
    this.impose(motion);
    if (!motion.displacement) return;
    this.aim(1);
    for (const domain of this.domains) domain.moveMeshAgain();
  }

  momenta(): NodalMomenta {
    const members = this.parts.map(({ nodes }, f) => ({
      nodes,
      own: this.moves[f].momenta!(nodes.coupled.nodes),
      mass: new Float64Array(nodes.coupled.nodes.length),
      vector: this.scratch[f],
    }));
    return {
      read(masses, velocities) {
        for (const { nodes, own, mass, vector } of members) {
          own.read(mass, vector);
          nodes.give(mass, masses, 1);
          nodes.give(vector, velocities);
        }
      },
      push(impulses) {
        for (const { nodes, own, vector } of members) {
          nodes.take(impulses, vector);
          own.push(vector);
        }
      },
    };
  }

  normals(): WallNormal[] {
    return this.parts.flatMap(({ walls, nodes }) =>
      walls.flatMap(({ held }) => nodes.gather(held.normals())),
    );
  }

  /** Finds the velocities that take the coupled nodes to their displacement from a level of the mesh's history. */
  private aim(back: number): void {
    for (const { domain, nodes } of this.parts) {
      if (!domain.geometry.staged) continue;
      const { dimension, points: initial } = domain.mesh;
      const { points } = domain.geometry.level(back);
      const { displacement, velocity } = nodes.coupled;
      nodes.coupled.nodes.forEach((node, k) => {
        for (let own = k * dimension, at = node * dimension; own < (k + 1) * dimension; own++, at++)
          velocity[own] = (initial[at] + displacement[own] - points[at]) / this.step;
      });
      nodes.whole.velocity.set(nodes.joined(velocity));
    }
  }

  private impose({ displacement, velocity }: Partial<InterfaceMotion>): void {
    this.parts.forEach(({ domain, nodes }, f) => {
      if (displacement) nodes.displace(displacement);
      if (velocity) nodes.take(velocity, this.velocities[f].values);
      domain.geometry.coupledVelocity = velocity && this.velocities[f];
    });
  }
}
