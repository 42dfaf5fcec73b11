import { kernel, placeOf } from '@kinemesh/sdk';
import type { Communicator, Compute, Geometry, MedianDual, Mesh, Partition, State, Vec } from '@kinemesh/sdk';
import { Configuration, type Place } from './configuration.js';

const NEUTRAL = { sum: 0, min: Infinity, max: -Infinity };
const NO_FIELD = new Float64Array(0);

function blendEntry(k: number, a: number, x: Float64Array, b: number, y: Float64Array): void {
  y[k] = b === 0 ? a * x[k] : a * x[k] + b * y[k];
}

/** Each cell's nodes of the dual, numbered as continuous linear elements number theirs. */
function cornerNodes(mesh: Mesh): Int32Array[] {
  const { blocks, distinct } = mesh.linear().lagrangeSpace(1);
  return blocks.map(({ nodes }) => nodes.map((vertex) => distinct[vertex]));
}

/** A domain's median dual, and its shape as the mesh moves. It knows nothing of the equations. */
export class ControlVolumes {
  /** The mesh of vertices: curved cells are taken for straight. */
  readonly mesh: Mesh;
  readonly dimension: number;
  readonly dual: MedianDual;
  /** Of the dual's nodes. */
  readonly communicator: Communicator;
  /** The shape at `geometry.points`. */
  readonly now: Configuration;
  /** A kernel function: the part of the present step that is still to come at a time. */
  readonly remaining: (time: number) => number;
  /** Within a step, nodes run straight. */
  readonly place: Place;
  /** The end of the present step, and the reciprocal of its length. */
  private readonly clock = new Float64Array(2);
  private readonly blendLoop;

  constructor(
    readonly compute: Compute,
    mesh: Mesh,
    readonly geometry: Geometry,
    state: State,
    readonly partition: Partition,
  ) {
    this.mesh = mesh.linear();
    this.dimension = mesh.dimension;
    this.communicator = partition.share(cornerNodes);
    this.dual = this.mesh.medianDual(compute, this.communicator.part?.numbers);
    this.remaining = kernel({ clock: this.clock }, ({ clock }, time: number) => (clock[0] - time) * clock[1]);
    this.place = this.placeIn(geometry.points, geometry.moving ? geometry.level(1).points : undefined);
    this.blendLoop = compute.forEach(blendEntry);
    this.now = this.configuration();
    this.now.measure(geometry.points);
    if (geometry.moving) state.onRestore(() => this.follow());
  }

  /** The dual's nodes on all ranks together. */
  get totalNodes(): number {
    return this.communicator.part?.total ?? this.dual.nodeCount;
  }

  /** A communicator for the dual's edges, which can be made only during set-up. */
  shareEdges(): Communicator {
    return this.partition.share((mesh) => {
      const { cellEdges } = mesh.linear().medianDual(this.compute);
      return cellEdges.map((codes) => codes.map((code) => code >> 1));
    });
  }

  /** Reduces a kernel function of a node, and perhaps of a field, over the nodes of all ranks. */
  overNodes(
    operation: keyof typeof NEUTRAL,
    value: (node: number, field: Float64Array) => number,
    options?: Parameters<Compute['reduce']>[2],
  ): (field?: Float64Array) => number {
    const { communicator, dual } = this;
    const uses = { value, owned: communicator.owned(dual.nodeCount), neutral: NEUTRAL[operation] };
    const ifOwned = kernel(uses, ({ value, owned, neutral }, node: number, field: Float64Array) =>
      owned && owned[node] === 0 ? neutral : value(node, field),
    );
    const loop = this.compute.reduce(operation, ifOwned, options);
    return (field = NO_FIELD) => communicator[operation](loop(dual.nodeCount, field));
  }

  /** Adds up a number for each node of all ranks, in their order. */
  total(value: (node: number) => number): number {
    const { communicator, dual } = this;
    const owned = communicator.owned(dual.nodeCount);
    let sum = 0;
    for (let node = 0; node < dual.nodeCount; node++) if (!owned || owned[node]) sum += value(node);
    return communicator.sum(sum);
  }

  /** Room for another shape of the dual. */
  configuration(place = this.place): Configuration {
    return new Configuration(this.compute, this.dual, this.dimension, place);
  }

  /** y = a x + b y, over the whole of y. */
  blend(a: number, x: Float64Array, b: number, y: Float64Array): void {
    this.blendLoop(y.length, a, x, b, y);
  }

  /** Catches up with the mesh. */
  follow(): void {
    const { geometry } = this;
    const [end, start] = [geometry.level(0).time, geometry.level(1).time];
    this.clock.set([end, end > start ? 1 / (end - start) : 0]);
    this.now.measure(geometry.points);
  }

  /** The places of the nodes among some positions of the vertices, which they reach from `start` in a step. */
  placeIn(points: Float64Array, start?: Float64Array): Place {
    const { dimension, remaining } = this;
    const uses = { dimension, points, start, remaining, vertexOf: this.dual.vertexOf, placeOf };
    return kernel(
      uses,
      ({ dimension, points, start, remaining, vertexOf, placeOf }, node: number, time: number): Vec => {
        const at = placeOf(points, vertexOf[node], dimension, time);
        if (start) {
          for (let d = 0; d < dimension; d++)
            at[d] += remaining(time) * (start[vertexOf[node] * dimension + d] - at[d]);
        }
        return at;
      },
    );
  }

  /** Gives the nodes of coupled boundaries their structure's own velocity, where a coupler supplies it. */
  takeCoupledVelocity(velocity: Float64Array): void {
    const { dimension } = this;
    const coupled = this.geometry.coupledVelocity;
    coupled?.nodes.forEach((node, k) => {
      velocity.set(coupled.values.subarray(k * dimension, (k + 1) * dimension), node * dimension);
    });
  }

  /** The facets that make up some boundary faces. */
  facetsOf(faces: Int32Array): Int32Array {
    const chosen = new Uint8Array(this.mesh.boundaryFaces.count);
    for (const face of faces) chosen[face] = 1;
    const { facetFace } = this.dual;
    return facetFace.map((_, facet) => facet).filter((facet) => chosen[facetFace[facet]]);
  }

  /** Each node's position, side by side. */
  positions(): Float64Array {
    const { dimension, dual, geometry } = this;
    return Float64Array.from(
      { length: dual.nodeCount * dimension },
      (_, k) => geometry.points[dual.vertexOf[Math.floor(k / dimension)] * dimension + (k % dimension)],
    );
  }
}
