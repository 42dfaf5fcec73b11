import { cross, kernel, sparsePattern } from '@kinemesh/sdk';
import type { Compute, MedianDual, Mesh, Pattern, Vec } from '@kinemesh/sdk';
import { edgeElements } from './edge-elements.js';
import { dot, elementPlane, nodalGradients, row, unit } from './gradients.js';

export type Strains = 'hybrid' | 'node' | 'element';

/**
 * How each edge finds derivatives of the displacement, in a frame whose first axis runs along it. There are
 * 3 d - 2 of them: one along each axis for the normal strains; then, for the shear between the edge and each
 * other axis, one along the edge and one along that axis.
 */
export interface Stencils {
  /** An edge has the entries from its start up to the next edge's. */
  readonly start: Int32Array;
  readonly nodes: Int32Array;
  /** For each entry, its node's weight in each derivative. An edge's weights add up to zero. */
  readonly weights: Float64Array;
  /** For each edge, its axes by rows and then its dual face's area vector in them. */
  readonly frames: Float64Array;
}

/** Weights below this, over the greatest in their derivative, are round-off. Dropping them keeps a regular grid's stencil compact. */
const NEGLIGIBLE = 1e-11;

/** The stencil of an edge holds at most its two ends and their neighbours. */
function roomFor({ edgeCount, edges, nodeEdges: { start } }: MedianDual): number {
  let room = 0;
  for (let end = 0; end < 2 * edgeCount; end++) room += start[edges[end] + 1] - start[edges[end]];
  return room;
}

export function edgeStencils(
  mesh: Mesh,
  dual: MedianDual,
  metrics: ReturnType<MedianDual['measure']>,
  strains: Strains,
  compute: Compute,
): Stencils {
  const d = mesh.dimension;
  const room = roomFor(dual);
  const out = {
    start: new Int32Array(dual.edgeCount + 1),
    nodes: new Int32Array(room),
    weights: new Float64Array(room * (3 * d - 2)),
    frames: new Float64Array(dual.edgeCount * d * (d + 1)),
  };
  const uses = {
    d,
    width: 3 * d - 2,
    strains,
    out,
    negligible: NEGLIGIBLE,
    dot,
    cross,
    unit,
    row,
    elementPlane,
    points: mesh.points,
    edges: dual.edges,
    around: dual.nodeEdges,
    metrics,
    elements: edgeElements(mesh, dual, compute),
    nodal: nodalGradients(compute, d, dual, metrics),
  };
  const fill = kernel(uses, (uses, edgeCount: number) => {
    const { d, width, strains, out, negligible, dot, cross, unit, row, elementPlane } = uses;
    const { points, edges, around, metrics, elements, nodal } = uses;
    const { weights } = out;
    for (let edge = 0; edge < edgeCount; edge++) {
      const [m, n] = [edges[2 * edge], edges[2 * edge + 1]];
      const first = out.start[edge];
      let end = first;
      const add = (node: number, derivative: number, weight: number): void => {
        let k = first;
        while (k < end && out.nodes[k] !== node) k++;
        if (k === end) {
          out.nodes[end++] = node;
          for (let v = 0; v < width; v++) weights[k * width + v] = 0;
        }
        weights[k * width + derivative] += weight;
      };

      // The frame follows the edge and its largest element.
      const step = row(d, metrics.edgeVectors, edge);
      const along = unit(step);
      const planeOf = (e: number) =>
        elementPlane(d, points, [m, n, elements.beside[2 * e + 1], elements.beside[2 * e]], along);
      let main = elements.start[edge];
      for (let e = main + 1; e < elements.end[edge]; e++)
        if (elements.weights[e] > 1.001 * elements.weights[main]) main = e;
      const second = planeOf(main).across;
      const axes = [along, second, cross(along, second)];
      for (let a = 0; a < d; a++) {
        for (let i = 0; i < d; i++) out.frames[(edge * (d + 1) + a) * d + i] = axes[a][i];
        out.frames[(edge * (d + 1) + d) * d + a] = dot(axes[a], row(d, metrics.normals, edge));
      }

      // Equation (16): the two ends' difference along the edge, and the mean of their gradients across it.
      add(m, 0, -1 / dot(step, along));
      add(n, 0, 1 / dot(step, along));
      for (const node of [m, n]) {
        for (let k = around.start[node]; k < around.start[node + 1]; k++) {
          for (let a = 1; a < d; a++) {
            const weight = 0.5 * dot(row(d, nodal, k), axes[a]);
            add(around.neighbour[k], a, weight);
            add(node, a, -weight);
          }
        }
      }

      // Equation (19): the elements' mean. In 3-D each knows only the shear in its own plane, so it is a least-squares fit.
      const spread = [0, 0, d === 2 ? 1 : 0];
      for (let e = elements.start[edge]; e < elements.end[edge]; e++) {
        const { across } = planeOf(e);
        const [c, s] = [dot(across, axes[1]), dot(across, axes[2])];
        spread[0] += elements.weights[e] * c * c;
        spread[1] += elements.weights[e] * c * s;
        spread[2] += elements.weights[e] * s * s;
      }
      for (let e = elements.start[edge]; e < elements.end[edge]; e++) {
        const { normal, across, duals } = planeOf(e);
        const parts = [dot(across, axes[1]), dot(across, axes[2])];
        const addDerivative = (direction: Vec, derivative: number, share: number): void => {
          for (let k = 0; k < 2; k++) {
            add(elements.beside[2 * e + 1 - k], derivative, share * dot(duals[k], direction));
            add(k === 0 ? m : n, derivative, -share * dot(duals[k], direction));
          }
        };
        for (let a = 1; a < d; a++) {
          const share =
            (elements.weights[e] * (spread[4 - 2 * a] * parts[a - 1] - spread[1] * parts[2 - a])) /
            (spread[0] * spread[2] - spread[1] ** 2);
          addDerivative(along, d + 2 * a - 2, share * parts[a - 1]);
          addDerivative(across, d + 2 * a - 1, share);
          // An edge leaves the mean plane of a warped face; the nodes supply that part.
          for (let k = first; k < end; k++) {
            for (let b = 0; b < d; b++)
              weights[k * width + d + 2 * a - 2] +=
                share * parts[a - 1] * dot(normal, along) * dot(normal, axes[b]) * weights[k * width + b];
          }
        }
      }

      const greatest = new Float64Array(width);
      for (let k = first; k < end; k++) {
        const at = k * width;
        if (strains === 'element') weights[at] = 0;
        for (let a = 1; a < d; a++) {
          if (strains === 'node') {
            weights[at + d + 2 * a - 2] = weights[at];
            weights[at + d + 2 * a - 1] = weights[at + a];
          } else if (strains === 'element') {
            weights[at] += weights[at + d + 2 * a - 2] / (d - 1);
            weights[at + a] = weights[at + d + 2 * a - 1];
          }
        }
        for (let v = 0; v < width; v++) greatest[v] = Math.max(greatest[v], Math.abs(weights[at + v]));
      }

      // The first end takes up what is dropped, so that a translation strains nothing.
      let kept = first + 1;
      for (let v = 0; v < width; v++) weights[first * width + v] = 0;
      for (let k = first + 1; k < end; k++) {
        let matters = false;
        for (let v = 0; v < width; v++)
          if (Math.abs(weights[k * width + v]) > negligible * greatest[v]) matters = true;
        if (!matters) continue;
        out.nodes[kept] = out.nodes[k];
        for (let v = 0; v < width; v++) {
          weights[kept * width + v] = weights[k * width + v];
          weights[first * width + v] -= weights[k * width + v];
        }
        kept++;
      }
      out.start[edge + 1] = kept;
    }
  });
  compute.serial(fill, { name: 'solid stencils' })(dual.edgeCount);
  return out;
}

/** Couples each node with every node that one of its edges reads, and the other way round. */
export function stencilPattern({ nodeCount, nodeEdges }: MedianDual, { start, nodes }: Stencils): Pattern {
  const pairs = new Int32Array(4 * start[start.length - 1]);
  const seenBy = new Int32Array(nodeCount).fill(-1);
  let count = 0;
  for (let node = 0; node < nodeCount; node++) {
    seenBy[node] = node;
    for (let slot = nodeEdges.start[node]; slot < nodeEdges.start[node + 1]; slot++) {
      const edge = nodeEdges.edge[slot];
      for (let k = start[edge]; k < start[edge + 1]; k++) {
        if (seenBy[nodes[k]] === node) continue;
        seenBy[nodes[k]] = node;
        pairs[count++] = node;
        pairs[count++] = nodes[k];
      }
    }
  }
  return sparsePattern(nodeCount, pairs.subarray(0, count));
}
