import { add, dot, forEachPeriodicFace, pointAt, type Mesh } from '@kinemesh/mesh';
import { showPoint } from '../text/format.js';

/** Of the distance across the seam. A formula such as sin(pi * x) leaves far less, and 3.14 for pi far more. */
const TOLERANCE = 1e-8;

/**
 * Makes a check that moved positions are still periodic. The period may change, as in a box that is stretched,
 * but one rigid motion must carry each side of a seam onto the other.
 */
export function tearFinder(mesh: Mesh): (points: Float64Array) => string | undefined {
  const { dimension: d, blocks, order, points: initial } = mesh;
  const seams = (mesh.periodicity?.links ?? []).map((link) => {
    const imageOf = new Map<number, number>();
    forEachPeriodicFace(blocks, order, link, (nodes, images) =>
      nodes.forEach((node, k) => imageOf.set(node, images[k])),
    );
    let span = 0;
    for (const [node, image] of imageOf) {
      const across = add(pointAt(initial, d, image), pointAt(initial, d, node), -1);
      span = Math.max(span, Math.sqrt(dot(across, across)));
    }
    return {
      nodes: Int32Array.from(imageOf.keys()),
      images: Int32Array.from(imageOf.values()),
      span,
      ...link,
    };
  });

  return (points) => {
    for (const { nodes, images, rotation, span } of seams) {
      const shift = (node: number, axis: number): number =>
        points[node * d + axis] - initial[node * d + axis];
      const opening = (k: number, axis: number): number => {
        let turned = rotation ? 0 : shift(nodes[k], axis);
        if (rotation) for (let c = 0; c < d; c++) turned += rotation[axis * d + c] * shift(nodes[k], c);
        return shift(images[k], axis) - turned;
      };
      for (let axis = 0; axis < d; axis++) {
        const expected = opening(0, axis);
        const torn = nodes.findIndex((_, k) => Math.abs(opening(k, axis) - expected) > TOLERANCE * span);
        if (torn < 0) continue;
        const [one, other] = [nodes[torn], images[torn]].map((node) =>
          showPoint(initial.subarray(node * d, (node + 1) * d)),
        );
        return `the mesh is periodic, but its motion is not: the nodes that began at ${one} and ${other} have come apart.`;
      }
    }
    return undefined;
  };
}
