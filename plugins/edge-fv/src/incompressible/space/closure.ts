import { referenceCell, type Shape } from '@kinemesh/sdk';
import type { ControlVolumes } from '../../geometry/control-volumes.js';

/**
 * A boundary facet's value is its node's, plus `weights` times the jumps to its two neighbours around the face.
 * That keeps Gauss's theorem exact for linear data in volumes that touch the boundary (Nishikawa 2010).
 */
export interface Closure {
  /** Two for each facet: entries of `dual.nodeEdges` at its node. */
  readonly slots: Int32Array;
  readonly weights: Float64Array;
  /** Each boundary face's first facet, and then their count. */
  readonly faceStart: Int32Array;
}

function weightAlong(shape: Shape, sideSize: number, from: number, to: number): number {
  if (shape === 'triangle') return 1 / 12;
  if (shape === 'prism') return sideSize === 4 && from < 3 === to < 3 ? 1 / 6 : 0;
  return sideSize === 3 ? 1 / 8 : 0;
}

export function closureOf({ mesh, dual }: ControlVolumes): Closure {
  const { boundaryFaces } = mesh;
  const { nodeEdges, facetNode, facetCount } = dual;
  const slots = new Int32Array(2 * facetCount);
  const weights = new Float64Array(2 * facetCount);
  const faceStart = new Int32Array(boundaryFaces.count + 1);
  let facet = 0;
  for (let face = 0; face < boundaryFaces.count; face++) {
    const b = mesh.blockOf(boundaryFaces.cell[face]);
    const { shape, first } = mesh.blocks[b];
    const { edges, faces } = referenceCell(shape);
    const ring = faces[boundaryFaces.side[face]];
    ring.forEach((from, k) => {
      // In 2-D both neighbours are the same vertex, so each takes half of its weight of 1/6.
      [ring[(k + 1) % ring.length], ring.at(k - 1)!].forEach((to, n) => {
        const local = edges.findIndex((ends) => ends.includes(from) && ends.includes(to));
        const code = dual.cellEdges[b][(boundaryFaces.cell[face] - first) * edges.length + local];
        const sign = (edges[local][0] === from) === ((code & 1) === 0) ? 1 : -1;
        let slot = nodeEdges.start[facetNode[facet]];
        while (nodeEdges.edge[slot] !== code >> 1 || nodeEdges.sign[slot] !== sign) slot++;
        slots[2 * facet + n] = slot;
        weights[2 * facet + n] = weightAlong(shape, ring.length, from, to);
      });
      facet++;
    });
    faceStart[face + 1] = facet;
  }
  return { slots, weights, faceStart };
}
