import {
  type Boundary,
  type MedianDual,
  type Mesh,
  type SolidBoundary,
  type SolidMaterial,
} from '@kinemesh/sdk';

/** For each node, the number of edges to the nearest of some. */
function layers({ nodeCount, nodeEdges: { start, neighbour } }: MedianDual, surface: Int32Array): Int32Array {
  const layer = new Int32Array(nodeCount).fill(-1);
  const queue = [...surface];
  for (const node of queue) layer[node] = 0;
  for (const node of queue) {
    for (let k = start[node]; k < start[node + 1]; k++) {
      if (layer[neighbour[k]] >= 0) continue;
      layer[neighbour[k]] = layer[node] + 1;
      queue.push(neighbour[k]);
    }
  }
  return layer;
}

/** The number of cells through the body: the median over the nodes that lie deeper than any around them. */
export function cellsThrough(
  mesh: Mesh,
  dual: MedianDual,
  boundaries: readonly Boundary<SolidBoundary>[],
): number {
  // A mirror plane is no surface, and a part that is held all round cannot bend.
  const open = boundaries
    .filter(({ condition }) => !condition.holds?.length)
    .flatMap(({ faces }) => [...faces]);
  if (open.length === 0) return Infinity;
  const layer = layers(dual, mesh.boundaryNodes(open));
  // Twice the layer at each node, or once more where a whole cell lies in it; -1 beside a deeper node.
  const through = layer.map((depth) => 2 * depth);
  for (const { nodes, nodesPerCell } of mesh.blocks) {
    for (let at = 0; at < nodes.length; at += nodesPerCell) {
      let [least, most] = [Infinity, 0];
      for (let k = at; k < at + nodesPerCell; k++) {
        least = Math.min(least, layer[nodes[k]]);
        most = Math.max(most, layer[nodes[k]]);
      }
      for (let k = at; k < at + nodesPerCell; k++) {
        if (layer[nodes[k]] < most) through[nodes[k]] = -1;
        else if (least === most && through[nodes[k]] >= 0) through[nodes[k]] = 2 * most + 1;
      }
    }
  }
  const ridge = through.filter((count) => count > 0).sort();
  return ridge[ridge.length >> 1] ?? Infinity;
}

/**
 * With n cells through its depth, a beam is too stiff by this over n². Dual faces sum the bending stress by the
 * trapezoidal rule, and the part of the strain that varies within a cell cannot contract across it.
 */
export function stiffening({ dimension, plane, poisson }: SolidMaterial): number {
  const contraction = dimension === 2 && plane !== 'stress' ? poisson / (1 - poisson) : poisson;
  return 3 / (1 - contraction ** 2) - 1;
}
