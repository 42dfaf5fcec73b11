import { InputError, kernel, type Compute } from '@kinemesh/compute';
import type { Mesh } from '../mesh.js';
import { cellwiseEdgeLoops } from './cellwise-edges.js';
import { facetLoops } from './facets.js';
import { planeEdgeLoops } from './plane-edges.js';
import { dualTopology, type DualTopology } from './topology.js';

/** The dual's geometry for one set of positions. Vectors are stored at `[entry * dimension + axis]`. */
export interface DualMetrics {
  /** For each edge, the area-weighted normal of its dual face, from its first node to its second. */
  readonly normals: Float64Array;
  /** For each edge, the step from its first node to its second. */
  readonly edgeVectors: Float64Array;
  readonly volumes: Float64Array;
  /** Outward and area-weighted. */
  readonly facetNormals: Float64Array;
}

/** The volume that each dual face and each boundary facet sweeps in the direction of its normal. */
export interface DualSweep {
  readonly edges: Float64Array;
  readonly facets: Float64Array;
}

/**
 * The control volumes around the vertices, whose faces join the middles of edges to the vertex averages of
 * faces and cells. Positions are those of the mesh's nodes, of which only the vertices are read.
 */
export interface MedianDual extends DualTopology {
  /** For each block, cell and edge of its reference cell: twice the dual's edge, plus 1 if that runs the other way. */
  readonly cellEdges: readonly Int32Array[];
  createMetrics(): DualMetrics;
  createSweep(): DualSweep;
  measure(positions: Float64Array, out?: DualMetrics): DualMetrics;
  /** Exact for straight paths: at each node the sweeps, signed outwards, add up to its change of volume. */
  sweep(from: Float64Array, to: Float64Array, out?: DualSweep): DualSweep;
}

export function medianDual(mesh: Mesh, compute: Compute, numbers?: Int32Array): MedianDual {
  if (mesh.periodicity?.rotational) {
    throw new InputError(
      'This mesh is periodic by a rotation, but schemes on the median dual can join only boundaries that differ by a translation. Mesh the whole ring, or remove the periodicity and give both sides a condition.',
    );
  }
  const { dimension } = mesh;
  const { topology, stencils } = dualTopology(mesh, numbers);
  const { nodeCount, edgeCount, facetCount } = topology;

  const edges = (dimension === 2 ? planeEdgeLoops : cellwiseEdgeLoops)(mesh, compute, stencils);
  const cones = new Float64Array(edgeCount);
  const { start, edge } = topology.nodeEdges;
  const sumCones = compute.forEach(
    kernel({ start, edge, cones }, ({ start, edge, cones }, node: number, volumes: Float64Array) => {
      let volume = 0;
      for (let k = start[node]; k < start[node + 1]; k++) volume += cones[edge[k]];
      volumes[node] = volume;
    }),
    { vectorise: false, name: 'dualVolumes' },
  );
  const facets = facetLoops(compute, dimension, stencils);

  const createMetrics = (): DualMetrics => ({
    normals: new Float64Array(edgeCount * dimension),
    edgeVectors: new Float64Array(edgeCount * dimension),
    volumes: new Float64Array(nodeCount),
    facetNormals: new Float64Array(facetCount * dimension),
  });
  const createSweep = (): DualSweep => ({
    edges: new Float64Array(edgeCount),
    facets: new Float64Array(facetCount),
  });

  return {
    ...topology,
    cellEdges: stencils.cellEdges,
    createMetrics,
    createSweep,
    measure(positions, out = createMetrics()) {
      edges.measure(positions, out.normals, out.edgeVectors, cones);
      sumCones(nodeCount, out.volumes);
      if (facetCount > 0) facets.normals(facetCount, positions, out.facetNormals);
      return out;
    },
    sweep(from, to, out = createSweep()) {
      edges.sweep(from, to, out.edges);
      if (facetCount > 0) facets.sweeps(facetCount, from, to, out.facets);
      return out;
    },
  };
}
