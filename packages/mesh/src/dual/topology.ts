import { forEachPeriodicFace, numberEdges, sideNodes } from '../cells.js';
import { groupByKey, lowestJoined, numberClasses, pickRows, range, type Lists } from '../lists.js';
import type { Mesh } from '../mesh.js';
import { referenceCell } from '../reference-cell.js';
import { partKey, type TupleIndex } from '../tuple-index.js';
import { dot, minus, pointAt } from '../vectors.js';

/** The edges at each node, from `start[node]` up to `start[node + 1]`, in rising order of edge and neighbour. */
export interface NodeEdges {
  readonly start: Int32Array;
  readonly edge: Int32Array;
  /** 1 where the node is the edge's first, so that the normal points out of it; else -1. */
  readonly sign: Int32Array;
  readonly neighbour: Int32Array;
}

/** What motion does not change in a median dual. */
export interface DualTopology {
  /** One node for each vertex, except that periodic images are one node. */
  readonly nodeCount: number;
  /** Each vertex's node. Without periodicity it is the vertex's own number. */
  readonly nodeOf: Int32Array;
  /** Each node's lowest-numbered vertex. */
  readonly vertexOf: Int32Array;
  readonly edgeCount: number;
  /**
   * The two nodes of each edge, the lower in the whole mesh first, sorted. In a period two cells long, two edges
   * may join the same nodes; in a period of one cell, an edge may join a node to itself.
   */
  readonly edges: Int32Array;
  readonly nodeEdges: NodeEdges;
  /** A facet is the part of a boundary face that belongs to one of its vertices. They run face by face. */
  readonly facetCount: number;
  readonly facetNode: Int32Array;
  readonly facetFace: Int32Array;
  readonly nodeFacets: Lists;
}

/** How the dual hangs on the mesh's vertices and cells. */
export interface DualStencils {
  /** Two vertices of one cell for each edge, so that their difference is right across a periodic seam. */
  readonly edgeVertices: Int32Array;
  /** For each block, cell and edge: twice the dual's edge, plus 1 if that runs the other way. */
  readonly cellEdges: readonly Int32Array[];
  /** Four for each facet: its vertex, then the face's next, opposite (or -1) and previous ones. */
  readonly facetVertices: Int32Array;
  /** -1 where that order makes a facet face inwards, as it can in 1-D and 2-D. */
  readonly facetSigns: Int32Array;
}

/**
 * The loops over a dual's edges. Every piece of a dual face touches its edge's middle, and every facet its own
 * vertex. So a node's volume is the sum of the `cones` over its dual faces, the same from both ends of an edge.
 */
export interface EdgeLoops {
  measure(
    positions: Float64Array,
    normals: Float64Array,
    edgeVectors: Float64Array,
    cones: Float64Array,
  ): void;
  sweep(from: Float64Array, to: Float64Array, out: Float64Array): void;
}

function mergeEdgeImages(mesh: Mesh, index: TupleIndex): Int32Array {
  const key = new Int32Array(2);
  const edgeOf = (face: number[], k: number): number =>
    index.find(partKey(face, 0, [k, (k + 1) % face.length], key));
  return lowestJoined(index.count, (join) => {
    if (mesh.dimension === 1) return;
    for (const link of mesh.periodicity?.links ?? []) {
      forEachPeriodicFace(mesh.blocks, 1, link, (face, images) => {
        face.forEach((_, k) => join(edgeOf(face, k), edgeOf(images, k)));
      });
    }
  });
}

/** The order of pairs by their first entry, then their second. */
function sortedOrder(pairs: Int32Array, limit: number): Int32Array {
  const sortBy = (order: Int32Array, end: number): Int32Array =>
    pickRows(
      order,
      1,
      groupByKey(
        limit,
        order.map((pair) => pairs[2 * pair + end]),
      ).items,
    );
  return sortBy(sortBy(range(pairs.length / 2), 1), 0);
}

function findEdges(mesh: Mesh, nodeOf: Int32Array, nodeCount: number, numbers?: Int32Array) {
  const { index, cellEdges } = numberEdges(mesh.blocks, mesh.vertexCount);
  const { classOf, representatives } = numberClasses(mergeEdgeImages(mesh, index));
  const ends = pickRows(index.tuples, 2, representatives);
  for (let at = 0; at < ends.length; at += 2) {
    if (nodeOf[ends[at]] > nodeOf[ends[at + 1]]) ends.subarray(at, at + 2).reverse();
  }
  const order = sortedOrder(
    ends.map((vertex) => nodeOf[vertex]),
    nodeCount,
  );
  const edgeVertices = pickRows(ends, 2, order);
  for (let at = 0; numbers && at < edgeVertices.length; at += 2) {
    if (numbers[nodeOf[edgeVertices[at]]] > numbers[nodeOf[edgeVertices[at + 1]]])
      edgeVertices.subarray(at, at + 2).reverse();
  }
  const placeOf = new Int32Array(order.length);
  order.forEach((edge, place) => (placeOf[edge] = place));

  const vector = (from: number, to: number) =>
    minus(pointAt(mesh.points, mesh.dimension, to), pointAt(mesh.points, mesh.dimension, from));
  function runsBackwards(edge: number, from: number, to: number): boolean {
    const first = edgeVertices[2 * edge];
    const second = edgeVertices[2 * edge + 1];
    if (from === first && to === second) return false;
    return (from === second && to === first) || dot(vector(from, to), vector(first, second)) < 0;
  }

  mesh.blocks.forEach(({ shape, count, nodes, nodesPerCell }, b) => {
    const codes = cellEdges[b];
    const { edges } = referenceCell(shape);
    for (let cell = 0, at = 0; cell < count; cell++) {
      for (const local of edges) {
        const edge = placeOf[classOf[codes[at]]];
        const backwards = runsBackwards(
          edge,
          nodes[cell * nodesPerCell + local[0]],
          nodes[cell * nodesPerCell + local[1]],
        );
        codes[at++] = 2 * edge + Number(backwards);
      }
    }
  });
  return { edgeVertices, cellEdges };
}

function findFacets({ blocks, boundaryFaces, dimension }: Mesh) {
  const [faces, vertices, signs]: number[][] = [[], [], []];
  for (let face = 0; face < boundaryFaces.count; face++) {
    const side = boundaryFaces.side[face];
    const ring = sideNodes(blocks, 1, boundaryFaces.cell[face], side);
    const size = ring.length;
    ring.forEach((vertex, k) => {
      faces.push(face);
      vertices.push(
        vertex,
        ring[(k + 1) % size],
        size === 4 ? ring[(k + 2) % 4] : -1,
        ring[(k + size - 1) % size],
      );
      signs.push([2 * side - 1, 1 - 2 * k, 1][dimension - 1]);
    });
  }
  return {
    facetFace: Int32Array.from(faces),
    facetVertices: Int32Array.from(vertices),
    facetSigns: Int32Array.from(signs),
  };
}

export function dualTopology(
  mesh: Mesh,
  numbers?: Int32Array,
): { topology: DualTopology; stencils: DualStencils } {
  const masters = mesh.periodicity?.master.subarray(0, mesh.vertexCount) ?? range(mesh.vertexCount);
  const { classOf: nodeOf, representatives: vertexOf } = numberClasses(masters);
  const nodeCount = vertexOf.length;
  const { edgeVertices, cellEdges } = findEdges(mesh, nodeOf, nodeCount, numbers);
  const edges = mesh.periodicity ? edgeVertices.map((vertex) => nodeOf[vertex]) : edgeVertices;
  const { start, items: ends } = groupByKey(nodeCount, edges);
  const { facetFace, facetVertices, facetSigns } = findFacets(mesh);
  const facetNode = facetFace.map((_, facet) => nodeOf[facetVertices[4 * facet]]);
  const topology: DualTopology = {
    nodeCount,
    nodeOf,
    vertexOf,
    edgeCount: edges.length / 2,
    edges,
    nodeEdges: {
      start,
      edge: ends.map((end) => end >> 1),
      sign: ends.map((end) => 1 - 2 * (end & 1)),
      neighbour: ends.map((end) => edges[end ^ 1]),
    },
    facetCount: facetFace.length,
    facetNode,
    facetFace,
    nodeFacets: groupByKey(nodeCount, facetNode),
  };
  return { topology, stencils: { edgeVertices, cellEdges, facetVertices, facetSigns } };
}
