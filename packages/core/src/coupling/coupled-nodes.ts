import type { Communicator } from '@kinemesh/linalg';
import { pickRows, type Mesh } from '@kinemesh/mesh';
import type { NodeConstraints } from '../contracts/node-constraints.js';
import { undivided } from '../ranks/partition.js';
import type { DomainPlan } from '../setup/domain-plan.js';

type Coupled = NodeConstraints['coupled'];

/** The mesh that an interface's faces and nodes are numbered in. Every rank has the whole of each interface. */
export function interfaceMesh({ division, mesh }: DomainPlan): Mesh {
  return division?.shell?.mesh ?? mesh;
}

function copyRows(width: number, from: Float64Array, rows: Int32Array, to: Float64Array): void {
  rows.forEach((row, k) => {
    for (let d = 0; d < width; d++) to[k * width + d] = from[row * width + d];
  });
}

/** Copies rows between an interface vector and one of a fluid's coupled nodes, as far as this rank holds them. */
export class CoupledNodes {
  readonly coupled: Coupled;
  /** Those of the whole fluid. On one rank they are the same. */
  readonly whole: Coupled;
  /** The number in an interface vector of each coupled node of the rank's mesh. */
  readonly slotOf: ReadonlyMap<number, number>;
  private readonly communicator: Communicator;
  private readonly dimension: number;
  private readonly wholeSlots: Int32Array;
  /** For each of `coupled.nodes`: its place among `whole.nodes`, its slot, and whether this rank owns it. */
  private readonly places: Int32Array;
  private readonly slots: Int32Array;
  private readonly owned: Int32Array;

  constructor({ constraints, division, mesh }: DomainPlan, wholeSlotOf: ReadonlyMap<number, number>) {
    const { nodes } = (this.coupled = constraints!.coupled);
    const shell = division?.shell;
    this.whole = shell?.constraints.coupled ?? this.coupled;
    this.communicator = (division?.partition ?? undivided).nodes;
    this.dimension = mesh.dimension;
    const placeOf = new Map(Array.from(this.whole.nodes, (node, place) => [node, place]));
    const isOwned = this.communicator.owned(mesh.nodeCount);
    this.wholeSlots = this.whole.nodes.map((node) => wholeSlotOf.get(node)!);
    this.places = nodes.map((node) => placeOf.get(shell?.nodeOf[node] ?? node)!);
    this.slots = pickRows(this.wholeSlots, 1, this.places);
    this.owned = nodes.map((node) => isOwned?.[node] ?? 1);
    this.slotOf = new Map(Array.from(nodes, (node, k) => [node, this.slots[k]]));
  }

  /** Tells the mover where the structures have put the nodes. */
  displace(vector: Float64Array): void {
    this.take(vector, this.coupled.displacement);
    copyRows(this.dimension, vector, this.wholeSlots, this.whole.displacement);
  }

  take(vector: Float64Array, own: Float64Array): void {
    copyRows(this.dimension, vector, this.slots, own);
  }

  give(own: Float64Array, vector: Float64Array, width = this.dimension): void {
    const joined = this.joined(own, width);
    this.wholeSlots.forEach((slot, k) => {
      for (let d = 0; d < width; d++) vector[slot * width + d] = joined[k * width + d];
    });
  }

  /** The rows of all `whole.nodes`, each from the rank that owns it. */
  joined(own: Float64Array, width = this.dimension): Float64Array {
    if (this.whole === this.coupled) return own;
    const joined = new Float64Array(this.whole.nodes.length * width);
    this.places.forEach((place, k) => {
      for (let d = 0; d < width && this.owned[k]; d++) joined[place * width + d] = own[k * width + d];
    });
    this.communicator.combine('sum', joined);
    return joined;
  }

  /** The reverse of `joined`. */
  pick(joined: Float64Array, own: Float64Array): void {
    copyRows(this.dimension, joined, this.places, own);
  }

  /** Of some things at slots, which each rank has worked out for the nodes that it holds: all, as their owners have them. */
  gather<Item extends { readonly node: number }>(items: readonly Item[]): Item[] {
    const ownSlots = new Set(this.slots.filter((_, k) => this.owned[k]));
    return this.communicator
      .gather(items.filter(({ node }) => ownSlots.has(node)))
      .flat()
      .sort((a, b) => a.node - b.node);
  }
}
