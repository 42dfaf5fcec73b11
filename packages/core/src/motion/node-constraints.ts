import type { Expression } from '@kinemesh/compute';
import { add, boundaryNodes, pointAt, type Mesh, type Triple } from '@kinemesh/mesh';
import type { Boundary, BoundaryMotion } from '../contracts/conditions.js';
import type { NodeConstraints, PeriodicImage } from '../contracts/node-constraints.js';
import { periodicImages, Seams } from './seams.js';
import { findTracks } from './sliding.js';
import type { Track } from './track.js';

const AXES: readonly Triple[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

interface Prescribed {
  readonly nodes: Int32Array;
  readonly displacement: readonly Expression[];
}

function nodesOf(mesh: Mesh, boundaries: readonly Boundary[]): Int32Array {
  return boundaryNodes(
    mesh,
    boundaries.flatMap(({ faces }) => [...faces]),
  );
}

/** Sorts a mesh's nodes by the motions of the boundaries that they lie on. */
export class BoundaryConstraints implements NodeConstraints {
  readonly freedom: Uint8Array;
  readonly driven: Int32Array;
  readonly fixed: Int32Array;
  readonly sliding: Int32Array;
  readonly curved: boolean;
  readonly images: readonly PeriodicImage[];
  readonly coupled: NodeConstraints['coupled'];
  private readonly prescribed: readonly Prescribed[];
  private readonly tracks: Map<number, Track>;
  private readonly seams: Seams;
  /** Nodes that lie on a moving boundary themselves, and are not just images of one that does. */
  private readonly leaders: ReadonlySet<number>;

  constructor(
    private readonly mesh: Mesh,
    boundaries: readonly Boundary[],
  ) {
    const { dimension, nodeCount } = mesh;
    const having = (kind?: BoundaryMotion['kind']): Boundary[] =>
      boundaries.filter(({ motion }) => motion?.kind === kind);
    this.images = periodicImages(mesh);
    const seams = (this.seams = new Seams(this.images, dimension));

    // Later writes win at shared nodes: the boundary that is listed first, and a coupled one before all.
    this.prescribed = boundaries.toReversed().flatMap((boundary) => {
      const { motion } = boundary;
      return motion?.kind === 'prescribed' ? [{ ...motion, nodes: nodesOf(mesh, [boundary]) }] : [];
    });
    const coupled = nodesOf(mesh, having('coupled'));
    const displacement = new Float64Array(coupled.length * dimension);
    this.coupled = { nodes: coupled, displacement, velocity: displacement.slice() };
    this.leaders = new Set(
      [coupled, ...this.prescribed.map(({ nodes }) => nodes)].flatMap((list) => [...list]),
    );

    const freedom = (this.freedom = new Uint8Array(nodeCount).fill(dimension));
    const tracks = (this.tracks = findTracks(mesh, having('slide'), (node) => seams.has(node)));
    for (const node of nodesOf(mesh, having('slide'))) freedom[node] = tracks.get(node)?.freedom ?? 0;
    for (const node of [...nodesOf(mesh, having(undefined)), ...this.leaders]) freedom[node] = 0;
    const atRest = new Float64Array(mesh.points.length);
    seams.holdUnlike(freedom, (node, out) => this.projector(node, atRest, out));

    const isDriven = (node: number): boolean => seams.family(node).some((image) => this.leaders.has(image));
    const all = Int32Array.from(freedom.keys());
    const held = all.filter((node) => freedom[node] === 0);
    this.driven = held.filter(isDriven);
    this.fixed = held.filter((node) => !isDriven(node));
    this.sliding = all.filter((node) => freedom[node] > 0 && freedom[node] < dimension);
    this.curved = this.sliding.some((node) => !tracks.get(node)!.flat);
  }

  drive(time: number, displacement: Float64Array): void {
    const { dimension: d, points } = this.mesh;
    for (const node of this.fixed) for (let axis = 0; axis < d; axis++) displacement[node * d + axis] = 0;
    for (const { nodes, displacement: components } of this.prescribed) {
      for (const node of nodes) {
        const [x, y, z] = pointAt(points, d, node);
        for (let axis = 0; axis < d; axis++) displacement[node * d + axis] = components[axis](x, y, z, time);
      }
    }
    this.coupled.nodes.forEach((node, k) => {
      for (let axis = 0; axis < d; axis++)
        displacement[node * d + axis] = this.coupled.displacement[k * d + axis];
    });
    this.seams.follow(this.leaders, displacement);
  }

  slide(nodes: Int32Array, displacement: Float64Array): void {
    const { dimension: d, points } = this.mesh;
    for (const node of nodes) {
      const track = this.trackOf(node);
      if (!track) continue;
      const start = pointAt(points, d, node);
      const wanted = pointAt(displacement, d, node);
      const allowed = track.flat
        ? track.tangential(track.directionAt(node), wanted)
        : add(track.footOf(node, add(start, wanted)).point, start, -1);
      for (let axis = 0; axis < d; axis++) displacement[node * d + axis] = allowed[axis];
    }
  }

  tie(displacement: Float64Array): void {
    this.seams.average(this.freedom, displacement);
  }

  projector(node: number, displacement: Float64Array, out: Float64Array): void {
    const { dimension: d, points } = this.mesh;
    const track = this.trackOf(node);
    if (!track) {
      for (let k = 0; k < d * d; k++) out[k] = this.freedom[node] > 0 && k % (d + 1) === 0 ? 1 : 0;
      return;
    }
    const direction = track.flat
      ? track.directionAt(node)
      : track.footOf(node, add(pointAt(points, d, node), pointAt(displacement, d, node))).direction;
    for (let row = 0; row < d; row++) out.set(track.tangential(direction, AXES[row]).slice(0, d), row * d);
  }

  private trackOf(node: number): Track | undefined {
    const freedom = this.freedom[node];
    return freedom > 0 && freedom < this.mesh.dimension ? this.tracks.get(node) : undefined;
  }
}
