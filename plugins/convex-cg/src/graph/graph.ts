import { kernel, sparsePattern, slotOf, type CellBlock, type Mesh, referenceCell } from '@kinemesh/sdk';

/**
 * The nodes that hold unknowns, and an edge between every two that share a cell.
 * An edge e has two arcs: 2e leaves its lower node, and 2e + 1 its higher.
 */
export interface Graph {
  readonly nodes: number;
  readonly edges: number;
  /** The node of each vertex of the mesh. Periodic images share one. */
  readonly nodeOf: Int32Array;
  /** The vertex that gives each node its position. */
  readonly vertexOf: Int32Array;
  /** The node that each arc leaves. */
  readonly ends: Int32Array;
  /** How many neighbours each node has. */
  readonly degree: Int32Array;
  /**
   * A kernel function that visits a node's neighbours. To keep vector lanes in step it may also visit the node
   * itself, over a spare edge numbered `edges`, on which every array must be zero.
   */
  around(i: number, visit: (j: number, edge: number, arc: number) => void): void;
}

/** The nodes at the vertices of a block's cells. */
export function cornerNodes(
  { shape, count, nodes, nodesPerCell }: CellBlock,
  nodeOf: Int32Array,
): Int32Array {
  const vertices = referenceCell(shape).vertices.length;
  const corners = new Int32Array(count * vertices);
  for (let cell = 0; cell < count; cell++) {
    for (let a = 0; a < vertices; a++) corners[cell * vertices + a] = nodeOf[nodes[cell * nodesPerCell + a]];
  }
  return corners;
}

function numberNodes(mesh: Mesh): Pick<Graph, 'nodes' | 'nodeOf'> {
  const nodeOf = new Int32Array(mesh.vertexCount);
  let nodes = 0;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    const master = mesh.periodicity?.master[vertex] ?? vertex;
    nodeOf[vertex] = master === vertex ? nodes++ : nodeOf[master];
  }
  return { nodes, nodeOf };
}

/** For each block, the nodes of cell after cell. */
export function cellNodes(mesh: Mesh): Int32Array[] {
  const { nodeOf } = numberNodes(mesh);
  return mesh.blocks.map((block) => cornerNodes(block, nodeOf));
}

/** The graph, and the arc from i to j. Finding arcs takes memory that the steps do not need. */
export function buildGraph(mesh: Mesh): { graph: Graph; arcOf: (i: number, j: number) => number } {
  const { nodes, nodeOf } = numberNodes(mesh);
  const vertexOf = new Int32Array(nodes);
  for (let vertex = mesh.vertexCount - 1; vertex >= 0; vertex--) vertexOf[nodeOf[vertex]] = vertex;

  const { rowStart, column, diagonal } = sparsePattern(
    nodes,
    mesh.blocks.map((block) => ({
      nodes: cornerNodes(block, nodeOf),
      nodesPerCell: referenceCell(block.shape).vertices.length,
    })),
  );
  const edges = (column.length - nodes) / 2;
  const ends = new Int32Array(2 * edges);
  const firstEdge = new Int32Array(nodes);
  for (let i = 0, edge = 0; i < nodes; i++) {
    firstEdge[i] = edge;
    for (let slot = diagonal[i] + 1; slot < rowStart[i + 1]; slot++, edge++) {
      ends[2 * edge] = i;
      ends[2 * edge + 1] = column[slot];
    }
  }
  const arcOf = (i: number, j: number): number => {
    if (i === j) return -1;
    return i > j ? arcOf(j, i) + 1 : 2 * (firstEdge[i] + slotOf(rowStart, column, i, j) - diagonal[i] - 1);
  };
  const degree = firstEdge.map((_, i) => rowStart[i + 1] - rowStart[i] - 1);
  return {
    graph: { nodes, edges, nodeOf, vertexOf, ends, degree, around: bundledRows(ends, degree) },
    arcOf,
  };
}

/** Stores rows in bundles of eight, position by position, so that eight lanes read them as one. */
function bundledRows(ends: Int32Array, degree: Int32Array): Graph['around'] {
  const bundles = Math.ceil(degree.length / 8);
  const start = new Int32Array(bundles + 1);
  for (let b = 0; b < bundles; b++)
    start[b + 1] = start[b] + 8 * Math.max(...degree.subarray(8 * b, 8 * b + 8));

  const neighbours = new Int32Array(start[bundles]);
  const arcs = new Int32Array(start[bundles]).fill(ends.length);
  for (let i = 0; i < degree.length; i++) {
    for (let slot = start[i >> 3] + (i & 7); slot < start[(i >> 3) + 1]; slot += 8) neighbours[slot] = i;
  }
  const filled = new Int32Array(degree.length);
  ends.forEach((i, arc) => {
    const slot = start[i >> 3] + 8 * filled[i]++ + (i & 7);
    neighbours[slot] = ends[arc ^ 1];
    arcs[slot] = arc;
  });

  return kernel({ start, neighbours, arcs }, ({ start, neighbours, arcs }, i, visit) => {
    const width = (start[(i >> 3) + 1] - start[i >> 3]) >> 3;
    for (let k = 0; k < width; k++) {
      const slot = start[i >> 3] + 8 * k + (i & 7);
      visit(neighbours[slot], arcs[slot] >> 1, arcs[slot]);
    }
  });
}
