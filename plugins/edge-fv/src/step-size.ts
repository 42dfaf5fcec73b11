import { dot, kernel, readRow, type Face, type Vec } from '@kinemesh/sdk';
import { edgeFaces, facesAtRest, facetFaces, type FaceAt } from './geometry/faces.js';
import type { Problem } from './problem.js';

/** A kernel function of a node. */
type NodeRate = (node: number) => number;

/**
 * How fast each control volume can be emptied: half the sum of its faces' areas times their fastest speeds, and the
 * conductances of diffusion. Its volume over that is the step up to which forward Euler is monotone at first order.
 */
export class StepSize {
  private readonly edgeRates: Float64Array;
  private readonly facetRates: Float64Array;
  private readonly faceLoops: ((time: number, state: Float64Array) => void)[];
  private readonly fastest;
  private readonly spread;

  constructor(private readonly problem: Problem) {
    const { cells, law, patches } = problem;
    const { dual, compute } = cells;
    this.edgeRates = new Float64Array(dual.edgeCount);
    this.facetRates = new Float64Array(dual.facetCount);
    this.faceLoops = [
      this.edgeLoop(),
      ...patches.map(({ facets, condition }) => this.facetLoop(facets, condition.exterior)),
    ];

    const uses = {
      size: law.size,
      owned: cells.communicator.owned(dual.nodeCount),
      volumes: cells.now.metrics.volumes,
      ofEdges: sumOver(dual.nodeEdges.start, dual.nodeEdges.edge, this.edgeRates),
      ofFacets: sumOver(dual.nodeFacets.start, dual.nodeFacets.items, this.facetRates),
    };
    // A boundary's half cells would halve the step of the whole mesh, yet are still stable with that of their
    // neighbours. So their facets count only where the state outside is the faster.
    this.fastest = compute.reduce(
      'max',
      kernel(uses, ({ volumes, owned, ofEdges, ofFacets }, node: number) =>
        owned && owned[node] === 0 ? 0 : Math.max(ofEdges(node), ofFacets(node)) / volumes[node],
      ),
      { name: 'stableStep' },
    );
    this.spread = compute.forEach(
      kernel(
        uses,
        ({ size, volumes, ofEdges, ofFacets }, node: number, asSteps: number, out: Float64Array) => {
          const rate = ofEdges(node) + ofFacets(node);
          // A node that nothing reaches has no step of its own, and stays as it is.
          const value = asSteps ? (rate > 0 ? volumes[node] / rate : 0) : rate;
          for (let k = 0; k < size; k++) out[node * size + k] = value;
        },
      ),
      { name: 'localSteps' },
    );
  }

  stableStep(time: number): number {
    this.measure(time, this.problem.state);
    const { communicator, dual } = this.problem.cells;
    return 1 / communicator.max(this.fastest(dual.nodeCount));
  }

  /** For each entry of the state, its own step, or its volume over that step. */
  local(quantity: 'steps' | 'rates', time: number, state: Float64Array, out: Float64Array): void {
    this.measure(time, state);
    this.spread(this.problem.cells.dual.nodeCount, Number(quantity === 'steps'), out);
  }

  private measure(time: number, state: Float64Array): void {
    for (const loop of this.faceLoops) loop(time, state);
  }

  /** The step is chosen before the mesh moves, so a face's speed is estimated from the velocities of its nodes. */
  private withSpeed(faceAt: FaceAt, ends: Int32Array, endsPerFace: number): FaceAt {
    const { geometry, dual, dimension } = this.problem.cells;
    if (!geometry.moving) return faceAt;
    const uses = {
      dimension,
      faceAt,
      ends,
      endsPerFace,
      velocity: geometry.velocity,
      vertexOf: dual.vertexOf,
      dot,
      readRow,
    };
    return kernel(uses, (uses, index: number, time: number) => {
      const { dimension, endsPerFace } = uses;
      const { normal, area, at } = uses.faceAt(index, time);
      let speed = 0;
      for (let end = 0; end < endsPerFace; end++) {
        const vertex = uses.vertexOf[uses.ends[index * endsPerFace + end]];
        speed += uses.dot(dimension, uses.readRow(uses.velocity, vertex, dimension), normal) / endsPerFace;
      }
      return { index, normal, area, at, speed };
    });
  }

  private edgeLoop(): (time: number, state: Float64Array) => void {
    const { cells, law } = this.problem;
    const { dual, now } = cells;
    const uses = {
      size: law.size,
      dimension: law.dimension,
      ends: dual.edges,
      vectors: now.metrics.edgeVectors,
      faceAt: this.withSpeed(edgeFaces(cells, now, facesAtRest(now).edges), dual.edges, 2),
      fastest: fastestSpeed(this.problem),
      diffusivity: law.diffusion?.diffusivity,
      rates: this.edgeRates,
      dot,
      readRow,
    };
    const rate = kernel(uses, (uses, edge: number, time: number, state: Float64Array) => {
      const { size, dimension, ends, diffusivity, readRow } = uses;
      const face = uses.faceAt(edge, time);
      const left = readRow(state, ends[2 * edge], size);
      const right = readRow(state, ends[2 * edge + 1], size);
      let speed = 0.5 * uses.fastest(left, right, face);
      if (diffusivity) {
        const distance = uses.dot(dimension, readRow(uses.vectors, edge, dimension), face.normal);
        speed += Math.max(diffusivity(left), diffusivity(right)) / Math.abs(distance);
      }
      uses.rates[edge] = speed * face.area;
    });
    const loop = cells.compute.forEach(rate, { name: 'edgeSpeeds' });
    return (time, state) => loop(dual.edgeCount, time, state);
  }

  private facetLoop(
    facets: Int32Array,
    exterior: (inside: Vec, face: Face, out: Vec) => void,
  ): (time: number, state: Float64Array) => void {
    const { cells, law } = this.problem;
    const { dual, now } = cells;
    const uses = {
      size: law.size,
      facets,
      nodes: dual.facetNode,
      exterior,
      faceAt: this.withSpeed(facetFaces(cells, now, facesAtRest(now).facets), dual.facetNode, 1),
      fastest: fastestSpeed(this.problem),
      rates: this.facetRates,
      readRow,
    };
    const rate = kernel(uses, (uses, index: number, time: number, state: Float64Array) => {
      const facet = uses.facets[index];
      const face = uses.faceAt(facet, time);
      const inside = uses.readRow(state, uses.nodes[facet], uses.size);
      const outside = new Float64Array(uses.size);
      uses.exterior(inside, face, outside);
      uses.rates[facet] = 0.5 * uses.fastest(inside, outside, face) * face.area;
    });
    const loop = cells.compute.forEach(rate, { name: 'facetSpeeds' });
    return (time, state) => loop(facets.length, time, state);
  }
}

function fastestSpeed({ law }: Problem): (left: Vec, right: Vec, face: Face) => number {
  return kernel({ fanSpeeds: law.fanSpeeds }, ({ fanSpeeds }, left: Vec, right: Vec, face: Face) => {
    const speeds = new Float64Array(2);
    fanSpeeds(left, right, face, speeds);
    return Math.max(-speeds[0], speeds[1]);
  });
}

function sumOver(start: Int32Array, faces: Int32Array, rates: Float64Array): NodeRate {
  return kernel({ start, faces, rates }, ({ start, faces, rates }, node: number) => {
    let sum = 0;
    for (let slot = start[node]; slot < start[node + 1]; slot++) sum += rates[faces[slot]];
    return sum;
  });
}
