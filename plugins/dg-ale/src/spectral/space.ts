import { kernel } from '@kinemesh/sdk';
import type { Communicator, Compute, ConservationLaw, Face, Mesh, Vec } from '@kinemesh/sdk';
import { atRunTime, bundled } from '../layout.js';
import type { SchemeServices } from '../services.js';
import { cubeGrid, lobatto, nodeLines, product, type Lobatto } from './lobatto.js';
import { controlPoints } from './mesh/control-points.js';
import { elementsOf, type Elements } from './mesh/elements.js';
import { topologyOf, type Topology } from './mesh/joints.js';
import { createMetrics, type Metrics } from './metrics.js';

/** What kernels know of an element. A `row` counts the nodes line by line, as in `nodeLines`. */
export interface Grid extends Omit<Metrics, 'place' | 'jacobianAt'> {
  readonly dimension: number;
  /** The number of equations. */
  readonly size: number;
  /** Nodes on a line. */
  readonly n: number;
  readonly nodes: number;
  readonly lines: number;
  /** The last two again, for the bounds of loops. */
  nodeCount(): number;
  lineCount(): number;
  /** Whether the state holds J u and then J at each node, as it does on a moving mesh, rather than u. */
  readonly moving: boolean;
  readonly nodeOn: Int32Array;
  /** The quadrature weight of each node of the reference element, and of each node of a line. */
  readonly weights: Float64Array;
  readonly lineWeights: Float64Array;
  readonly derivative: Float64Array;

  /** Where an entry of the state or of its rate is. */
  slot(element: number, node: number, k: number): number;
  stateAt(u: Float64Array, element: number, node: number): Vec;
  jacobianAt(u: Float64Array, element: number, node: number): number;
  setState(u: Float64Array, element: number, node: number, state: Vec): void;
  /** Adds to the rate what amounts to this much in d(J u)/dt. */
  addRate(out: Float64Array, element: number, node: number, change: Vec): void;
  /** x, y, z and t. */
  placeAt(element: number, node: number, time: number): Vec;
  /** The surface across a line at one of its nodes. Its normal and speed carry its area. */
  faceAt(element: number, row: number, time: number): Face;
}

export interface Space {
  readonly compute: Compute;
  readonly mesh: Mesh;
  readonly law: ConservationLaw;
  readonly basis: Lobatto;
  readonly elements: Elements;
  readonly topology: Topology;
  readonly metrics: Metrics;
  readonly grid: Grid;
  /** The number of elements, and on a divided mesh 1 for each that is this rank's own. */
  readonly count: number;
  readonly owned?: Uint8Array;
  /** The length of a state, and its communicator. */
  readonly length: number;
  readonly communicator: Communicator;
}

function gridOf(
  { dimension, size }: ConservationLaw,
  basis: Lobatto,
  metrics: Metrics,
  moving: boolean,
): Grid {
  const n = basis.points.length;
  const nodes = n ** dimension;
  const nodeOn = nodeLines(n, dimension);
  const { slot } = bundled(nodes, size + Number(moving));
  const { normalAt, speedAt, positionAt, velocityAt } = metrics;
  const uses = { dimension, size, moving, slot, positionAt, measured: metrics.jacobianAt };

  const placeAt = kernel(uses, ({ dimension, positionAt }, element: number, node: number, time: number) => {
    const position = positionAt(element, node);
    const at = [0, 0, 0, time];
    for (let d = 0; d < dimension; d++) at[d] = position[d];
    return at;
  });

  return {
    dimension,
    size,
    n,
    nodes,
    lines: nodeOn.length / n,
    nodeCount: atRunTime(nodes),
    lineCount: atRunTime(nodeOn.length / n),
    moving,
    nodeOn,
    weights: Float64Array.from(cubeGrid(basis.weights, dimension), product),
    lineWeights: basis.weights,
    derivative: basis.derivative,
    normalAt,
    speedAt,
    positionAt,
    velocityAt,
    slot,
    placeAt,
    stateAt: kernel(uses, ({ size, moving, slot }, u: Float64Array, element: number, node: number) => {
      const scale = moving ? 1 / u[slot(element, node, size)] : 1;
      const state = new Float64Array(size);
      for (let k = 0; k < size; k++) state[k] = scale * u[slot(element, node, k)];
      return state;
    }),
    jacobianAt: kernel(
      uses,
      ({ size, moving, slot, measured }, u: Float64Array, element: number, node: number) =>
        moving ? u[slot(element, node, size)] : measured(element, node),
    ),
    setState: kernel(
      uses,
      ({ size, moving, slot }, u: Float64Array, element: number, node: number, state: Vec) => {
        const scale = moving ? u[slot(element, node, size)] : 1;
        for (let k = 0; k < size; k++) u[slot(element, node, k)] = scale * state[k];
      },
    ),
    addRate: kernel(uses, (uses, out: Float64Array, element: number, node: number, change: Vec) => {
      const scale = uses.moving ? 1 : 1 / uses.measured(element, node);
      for (let k = 0; k < uses.size; k++) out[uses.slot(element, node, k)] += scale * change[k];
    }),
    faceAt: kernel(
      { normalAt, speedAt, placeAt, nodeOn },
      (uses, element: number, row: number, time: number) => ({
        normal: uses.normalAt(element, row),
        speed: uses.speedAt(element, row),
        at: uses.placeAt(element, uses.nodeOn[row], time),
      }),
    ),
  };
}

export function createSpace(
  { compute, mesh, partition, law }: SchemeServices,
  degree: number,
  moving: boolean,
): Space {
  const basis = lobatto(degree);
  const elements = elementsOf(mesh, partition);
  const { count } = elements;
  const metrics = createMetrics({
    compute,
    dimension: mesh.dimension,
    count,
    basis,
    controls: controlPoints(compute, mesh, elements, degree),
    moving,
    keepsVelocity: law.diffusion !== undefined,
  });
  const grid = gridOf(law, basis, metrics, moving);
  const entriesPerItem = grid.nodes * (law.size + Number(moving));
  const { slot, length } = bundled(1, entriesPerItem);
  return {
    compute,
    mesh,
    law,
    basis,
    elements,
    topology: topologyOf(mesh, elements, basis),
    metrics,
    grid,
    count,
    owned: elements.communicator.owned(count),
    length: length(count),
    communicator: partition.arrange(elements.communicator, {
      entriesPerItem,
      slot: (element, entry) => slot(element, 0, entry),
      length,
    }),
  };
}

/** A kernel function: an element's mean state, and its volume. */
export function meanOf(grid: Grid, u: Float64Array, element: number): { mean: Vec; volume: number } {
  const mean = new Float64Array(grid.size);
  let volume = 0;
  for (let node = 0; node < grid.nodeCount(); node++) {
    const mass = grid.weights[node] * grid.jacobianAt(u, element, node);
    const share = grid.moving ? grid.weights[node] : mass;
    for (let k = 0; k < grid.size; k++) mean[k] += share * u[grid.slot(element, node, k)];
    volume += mass;
  }
  for (let k = 0; k < grid.size; k++) mean[k] *= 1 / volume;
  return { mean, volume };
}
