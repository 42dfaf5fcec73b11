import type { Communicator } from '@kinemesh/linalg';
import type { Mesh } from '@kinemesh/mesh';
import type { Mover, PositionMover } from '../contracts/mover.js';
import type { NodeConstraints, PeriodicImage } from '../contracts/node-constraints.js';
import { periodicImages, Seams } from '../motion/seams.js';

/** A rank's cells together with all those at the boundary, where motion is decided. It has the whole mesh's faces. */
export interface Shell {
  readonly mesh: Mesh;
  readonly constraints: NodeConstraints;
  /** The shell's number for each node of the rank's own mesh. */
  readonly nodeOf: Int32Array;
}

type Values = Float64Array;

function toShell({ mesh: { dimension: d }, nodeOf }: Shell, node: number, own: Values, shell: Values): void {
  for (let axis = 0; axis < d; axis++) shell[nodeOf[node] * d + axis] = own[node * d + axis];
}

function fromShell(
  { mesh: { dimension: d }, nodeOf }: Shell,
  node: number,
  shell: Values,
  own: Values,
): void {
  for (let axis = 0; axis < d; axis++) own[node * d + axis] = shell[nodeOf[node] * d + axis];
}

/** The shell's constraints at a rank's own nodes, which may slide onto faces that the rank does not hold. */
export class PartConstraints implements NodeConstraints {
  readonly freedom: Uint8Array;
  readonly driven: Int32Array;
  readonly fixed: Int32Array;
  readonly sliding: Int32Array;
  readonly curved: boolean;
  readonly images: readonly PeriodicImage[];
  readonly coupled: NodeConstraints['coupled'];
  private readonly seams: Seams;
  private readonly work: Values;

  constructor(
    mesh: Mesh,
    private readonly shell: Shell,
  ) {
    const { constraints, nodeOf } = shell;
    const among = (nodes: Int32Array): Int32Array => {
      const known = new Set(nodes);
      return nodeOf.map((_, node) => node).filter((node) => known.has(nodeOf[node]));
    };
    this.freedom = Uint8Array.from(nodeOf, (node) => constraints.freedom[node]);
    this.driven = among(constraints.driven);
    this.fixed = among(constraints.fixed);
    this.sliding = among(constraints.sliding);
    this.curved = constraints.curved;
    this.images = periodicImages(mesh);
    const coupled = among(constraints.coupled.nodes);
    const displacement = new Float64Array(coupled.length * mesh.dimension);
    this.coupled = { nodes: coupled, displacement, velocity: displacement.slice() };
    this.seams = new Seams(this.images, mesh.dimension);
    this.work = new Float64Array(shell.mesh.points.length);
  }

  drive(time: number, displacement: Values): void {
    const { shell, work } = this;
    shell.constraints.drive(time, work);
    for (const nodes of [this.driven, this.fixed])
      for (const node of nodes) fromShell(shell, node, work, displacement);
  }

  slide(nodes: Int32Array, displacement: Values): void {
    const { shell, work } = this;
    for (const node of nodes) toShell(shell, node, displacement, work);
    shell.constraints.slide(
      nodes.map((node) => shell.nodeOf[node]),
      work,
    );
    for (const node of nodes) fromShell(shell, node, work, displacement);
  }

  tie(displacement: Values): void {
    this.seams.average(this.freedom, displacement);
  }

  projector(node: number, displacement: Values, out: Values): void {
    const { shell, work } = this;
    toShell(shell, node, displacement, work);
    shell.constraints.projector(shell.nodeOf[node], work, out);
  }
}

/** Moves a rank's nodes by a mover that was made for its shell. */
export function throughShell(mover: PositionMover, shell: Shell): PositionMover {
  const work = shell.mesh.points.slice();
  const count = shell.nodeOf.length;
  return {
    kind: 'positions',
    move(time, points) {
      for (let node = 0; node < count; node++) toShell(shell, node, points, work);
      mover.move(time, work);
      for (let node = 0; node < count; node++) fromShell(shell, node, work, points);
    },
  };
}

/** A mover cannot place the outermost nodes of a part, so they are told by their owners. */
export function withGhostsFilled(mover: Mover, nodes: Communicator): Mover {
  const filling =
    <When>(find: (when: When, out: Values) => void) =>
    (when: When, out: Values): void => {
      find(when, out);
      nodes.exchange(out);
    };
  if (mover.kind === 'velocities')
    return { kind: mover.kind, velocities: filling(mover.velocities.bind(mover)) };
  return {
    kind: mover.kind,
    move: filling(mover.move.bind(mover)),
    velocities: mover.velocities && filling(mover.velocities.bind(mover)),
  };
}
