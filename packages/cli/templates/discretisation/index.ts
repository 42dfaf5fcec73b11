import { definePlugin, discretisations, faceFlux, faultFinder, fluxes, kernel, lawToken } from 'kinemesh';
import { nodalView, placeOf, readRow, sourceTerm, stateAtPoints, tokens, z } from 'kinemesh';
import type {
  Communicator,
  Compute,
  Conditions,
  ConservationLaw,
  Face,
  FluidBoundary,
  MedianDual,
  RateForm,
} from 'kinemesh';
import type { Mesh, Token, TwoPointFlux, Vec } from 'kinemesh';

interface Problem {
  readonly compute: Compute;
  readonly law: ConservationLaw;
  readonly conditions: Conditions<FluidBoundary>;
  readonly flux: TwoPointFlux;
  /** The control volumes around the mesh's vertices. */
  readonly dual: MedianDual;
  /** Joins the ranks that share the nodes under MPI, and otherwise does nothing. */
  readonly communicator: Communicator;
  readonly metrics: ReturnType<MedianDual['measure']>;
  readonly positions: Float64Array;
  readonly state: Float64Array;
}

type Visitor = (inside: Vec, outside: Vec, face: Face, area: number) => void;

/** A kernel function that visits each face of a node's control volume, with the states on its two sides. */
function faceWalker({ law, conditions, dual, metrics, positions }: Problem) {
  const { size, dimension } = law;
  const { nodeEdges, nodeFacets, facetFace } = dual;
  const patchOfFace = new Map(
    conditions.boundaries.flatMap(({ faces }, patch) => [...faces].map((face) => [face, patch])),
  );
  const patchOf = facetFace.map((face) => patchOfFace.get(face)!);
  const exteriors = conditions.boundaries.map(({ condition }) => condition.exterior);

  // A kernel sees nothing around it. What it needs is listed here, and arrives as its first parameter.
  const uses = {
    size,
    dimension,
    nodeEdges,
    nodeFacets,
    metrics,
    positions,
    patchOf,
    exteriors,
    placeOf,
    readRow,
  };
  return kernel(uses, (uses, node: number, time: number, u: Float64Array, visit: Visitor) => {
    const { size, dimension, nodeEdges, nodeFacets, metrics, exteriors, readRow } = uses;
    const inside = readRow(u, node, size);
    const here = uses.placeOf(uses.positions, node, dimension, time);
    const faceOf = (normal: Vec, sign: number) => {
      let squared = 0;
      for (let d = 0; d < dimension; d++) squared += normal[d] ** 2;
      const area = Math.sqrt(squared);
      for (let d = 0; d < dimension; d++) normal[d] *= sign / area;
      return { normal, area, speed: 0, at: [here[0], here[1], here[2], time] };
    };

    for (let k = nodeEdges.start[node]; k < nodeEdges.start[node + 1]; k++) {
      const edge = nodeEdges.edge[k];
      const sign = nodeEdges.sign[k];
      const face = faceOf(readRow(metrics.normals, edge, dimension), sign);
      for (let d = 0; d < dimension; d++)
        face.at[d] += 0.5 * sign * metrics.edgeVectors[edge * dimension + d];
      visit(inside, readRow(u, nodeEdges.neighbour[k], size), face, face.area);
    }
    for (let k = nodeFacets.start[node]; k < nodeFacets.start[node + 1]; k++) {
      const facet = nodeFacets.items[k];
      const face = faceOf(readRow(metrics.facetNormals, facet, dimension), 1);
      const outside = new Float64Array(size);
      for (let patch = 0; patch < exteriors.length; patch++) {
        if (uses.patchOf[facet] === patch) exteriors[patch](inside, face, outside);
      }
      visit(inside, outside, face, face.area);
    }
  });
}

/** du/dt at each node. A node writes only its own entries, so the loops run on all threads. */
function rateForm(problem: Problem): RateForm {
  const { compute, law, conditions, flux, dual, communicator, metrics, positions, state } = problem;
  const { size, dimension, fanSpeeds } = law;
  const uses = {
    size,
    dimension,
    fanSpeeds,
    flux,
    positions,
    placeOf,
    readRow,
    volumes: metrics.volumes,
    owned: communicator.owned(dual.nodeCount),
    source: sourceTerm(law, conditions),
    eachFace: faceWalker(problem),
  };

  const rates = compute.forEach(
    kernel(uses, (uses, node: number, time: number, u: Float64Array, out: Float64Array) => {
      const { size, flux, volumes } = uses;
      const rate = new Float64Array(size);
      uses.source?.(
        uses.readRow(u, node, size),
        uses.placeOf(uses.positions, node, uses.dimension, time),
        rate,
      );
      uses.eachFace(node, time, u, (inside, outside, face, area) => {
        const outflow = new Float64Array(size);
        flux(inside, outside, face, outflow);
        for (let k = 0; k < size; k++) rate[k] -= (area * outflow[k]) / volumes[node];
      });
      for (let k = 0; k < size; k++) out[node * size + k] = rate[k];
    }),
  );

  const shortestStep = compute.reduce(
    'min',
    kernel(uses, ({ eachFace, fanSpeeds, volumes, owned }, node: number, time: number, u: Float64Array) => {
      if (owned && owned[node] === 0) return Infinity;
      let emptying = 0;
      eachFace(node, time, u, (inside, outside, face, area) => {
        const speeds = new Float64Array(2);
        fanSpeeds(inside, outside, face, speeds);
        emptying += 0.5 * area * Math.max(-speeds[0], speeds[1]);
      });
      return volumes[node] / emptying;
    }),
  );

  return {
    state,
    rate: (time, u, out) => rates(dual.nodeCount, time, u, out),
    stableStep: (time) => communicator.min(shortestStep(dual.nodeCount, time, state)),
  };
}

/** For each block, the dual's nodes in cell after cell. */
function cellNodes(mesh: Mesh): Int32Array[] {
  const { blocks, distinct } = mesh.linear().lagrangeSpace(1);
  return blocks.map(({ nodes }) => nodes.map((vertex) => distinct[vertex]));
}

const godunov = discretisations.entry({
  name: 'godunov',
  description:
    'First-order finite volumes around the vertices, with any two-point flux (after Godunov 1959).',
  supports: { motion: false, materialWithout: ['diffusion'] },
  needs: { material: ['flux'] },
  // The layers of cells that a node's rate depends on. Under MPI each rank holds that many around its own.
  overlap: 1,
  // `kinemesh verify` checks these, and also rollback, restart and independence of threads.
  guarantees: { order: 1, conservation: true, geometricConservation: false },
  schema: z.object({ flux: fluxes.choice('hllc', 'rusanov').describe('Between control volumes.') }),
  inject: {
    compute: tokens.compute,
    components: tokens.components,
    store: tokens.state,
    mesh: tokens.mesh,
    partition: tokens.partition,
    geometry: tokens.geometry,
    law: lawToken,
    conditions: tokens.conditions as Token<Conditions<FluidBoundary>>,
  },

  create(options, { compute, components, store, mesh, partition, geometry, law, conditions }) {
    const flux = faceFlux(law, components.create(options.flux), false);
    const dual = mesh.medianDual(compute);
    const communicator = partition.share(cellNodes);
    const metrics = dual.measure(geometry.points);
    const positionOf = (node: number): Vec => readRow(geometry.points, dual.vertexOf[node], mesh.dimension);
    const positions = new Float64Array(dual.nodeCount * mesh.dimension);
    for (let node = 0; node < dual.nodeCount; node++) positions.set(positionOf(node), node * mesh.dimension);

    // Registering the state is all that checkpoints and rejected steps need.
    const state = store.array(
      'state',
      stateAtPoints(compute, law, conditions.initial, positions),
      communicator,
    );
    communicator.exchange(state);
    const blocks = cellNodes(mesh).map((nodes) => ({ nodes }));
    const nodes = communicator.part?.total ?? dual.nodeCount;
    return {
      nodes,
      unknowns: nodes * law.size,
      communicator,
      forms: {
        rate: rateForm({ compute, law, conditions, flux, dual, communicator, metrics, positions, state }),
      },
      defaultIntegrators: ['euler'],
      // Monitors, output and coupling see the solution only through this.
      view: nodalView(
        { compute, mesh: mesh.linear(), geometry, law },
        {
          state,
          blocks,
          degree: 1,
          continuous: true,
          interpolate: 'fields',
          masses: metrics.volumes,
          communicator,
        },
      ),
      findFault: faultFinder(compute, law, state, positionOf),
    };
  },
});

export default definePlugin({ name: 'my-plugin', apiVersion: 1, entries: [godunov] });
