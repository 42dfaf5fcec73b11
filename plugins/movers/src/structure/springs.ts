import {
  blockMatrix,
  kernel,
  lagrangeElement,
  sparsePattern,
  referenceCell,
  slotOf,
  type BlockMatrix,
  type Mesh,
  type Shape,
  type Vec,
} from '@kinemesh/sdk';
import type { Domain } from '../domain.js';
import type { Stiffness } from './pseudo-structure.js';

/**
 * The simplices that brace a cell: one at each corner, made of the edges that meet there. In a high-order cell they
 * repeat, also turned about, at every node of its lattice. A linear triangle or tetrahedron has only itself.
 */
function bracing(shape: Shape, order: number): number[][] {
  const { dimension, vertices, edges } = referenceCell(shape);
  const { count, nodes } = lagrangeElement(shape, order);
  const lattice = Array.from({ length: count }, (_, node) =>
    Array.from(nodes.subarray(node * dimension, (node + 1) * dimension), (x) => Math.round(x * order)),
  );
  const nodeAt = new Map(lattice.map((point, node) => [point.join(), node]));
  const simplices = new Map<string, number[]>();
  vertices.forEach((corner, vertex) => {
    const ends = edges.filter((edge) => edge.includes(vertex)).map(([a, b]) => vertices[a + b - vertex]);
    if (ends.length !== dimension) return;
    for (const [node, point] of lattice.entries()) {
      for (const sign of [1, -1]) {
        const others = ends.map(
          (end) => nodeAt.get(point.map((x, axis) => x + sign * (end[axis] - corner[axis])).join()) ?? -1,
        );
        const simplex = [node, ...others].sort((a, b) => a - b);
        if (simplex[0] >= 0) simplices.set(simplex.join(), simplex);
      }
    }
  });
  return [...simplices.values()];
}

function simplicesOf({ blocks, order }: Mesh): Int32Array {
  const tables = blocks.map(({ shape }) => bracing(shape, order).flat());
  const simplices = new Int32Array(blocks.reduce((sum, { count }, b) => sum + count * tables[b].length, 0));
  let next = 0;
  blocks.forEach(({ count, nodes, nodesPerCell }, b) => {
    for (let cell = 0; cell < count; cell++) {
      for (const local of tables[b]) simplices[next++] = nodes[cell * nodesPerCell + local];
    }
  });
  return simplices;
}

/**
 * Each corner spring as [i, l, j, k]: at vertex i, between the edge to l and the line to a point on the edge jk.
 * In a triangle j is k. A tetrahedron has 12 (Tran, Koobus and Farhat, §6).
 */
function cornerSprings(dimension: number): number[][] {
  if (dimension === 1) return [];
  if (dimension === 2) return [0, 1, 2].map((i) => [i, (i + 1) % 3, (i + 2) % 3, (i + 2) % 3]);
  const all = [0, 1, 2, 3];
  return all.flatMap((i) =>
    all.filter((l) => l !== i).map((l) => [i, l, ...all.filter((v) => v !== i && v !== l)]),
  );
}

/** Eq. (27): a spring of stiffness scale / length along every edge. */
function edgeSprings(
  { d, matrix }: { d: number; matrix: BlockMatrix },
  i: number,
  scale: number,
  points: Float64Array,
): void {
  const { pattern, values } = matrix;
  const total = new Float64Array(d * d);
  const edge = new Float64Array(d);
  for (let slot = pattern.rowStart[i]; slot < pattern.rowStart[i + 1]; slot++) {
    if (slot === pattern.diagonal[i]) continue;
    let square = 0;
    for (let axis = 0; axis < d; axis++) {
      edge[axis] = points[pattern.column[slot] * d + axis] - points[i * d + axis];
      square += edge[axis] * edge[axis];
    }
    const factor = scale / (square * Math.sqrt(square));
    for (let r = 0; r < d; r++) {
      for (let c = 0; c < d; c++) {
        values[(slot * d + r) * d + c] = -factor * edge[r] * edge[c];
        total[r * d + c] += factor * edge[r] * edge[c];
      }
    }
  }
  for (let k = 0; k < d * d; k++) values[pattern.diagonal[i] * d * d + k] = total[k];
}

/**
 * How far along the edge jk it comes nearest to the line il; the arguments are offsets into `x`. In a regular
 * tetrahedron that is the paper's midpoint. In a flattening one the triangle through this point flattens too,
 * which that through the midpoint need not.
 */
function nearestPlace(x: Vec, i: number, l: number, j: number, k: number): number {
  let [aa, ae, ee, ar, er] = [0, 0, 0, 0, 0];
  for (let axis = 0; axis < 3; axis++) {
    const [a, e, r] = [x[l + axis] - x[i + axis], x[k + axis] - x[j + axis], x[j + axis] - x[i + axis]];
    aa += a * a;
    ae += a * e;
    ee += e * e;
    ar += a * r;
    er += e * r;
  }
  return Math.min(1, Math.max(0, (ae * ar - aa * er) / Math.max(aa * ee - ae * ae, 1e-14 * aa * ee)));
}

interface Torsion {
  readonly d: number;
  readonly matrix: BlockMatrix;
  readonly simplices: Int32Array;
  readonly corners: number[][];
  readonly nearestPlace: typeof nearestPlace;
  readonly slotOf: typeof slotOf;
}

/** Eq. (28): K = Σ g gᵀ / sin²θ, where g is the gradient of a corner's angle θ. */
function addTorsion(
  { d, matrix, simplices, corners, nearestPlace, slotOf }: Torsion,
  points: Float64Array,
): void {
  const { pattern, values } = matrix;
  const size = (d + 1) * d;
  for (let first = 0; first < simplices.length; first += d + 1) {
    const x = new Float64Array(size);
    const own = new Float64Array(size * size);
    for (let v = 0; v <= d; v++) {
      for (let axis = 0; axis < d; axis++) x[v * d + axis] = points[simplices[first + v] * d + axis];
    }
    for (let corner = 0; corner < corners.length; corner++) {
      const i = corners[corner][0] * d;
      const l = corners[corner][1] * d;
      const j = corners[corner][2] * d;
      const k = corners[corner][3] * d;
      const s = d === 3 ? nearestPlace(x, i, l, j, k) : 0;
      const a = new Float64Array(d);
      const b = new Float64Array(d);
      let [aa, ab, bb] = [0, 0, 0];
      for (let axis = 0; axis < d; axis++) {
        a[axis] = x[l + axis] - x[i + axis];
        b[axis] = x[j + axis] + s * (x[k + axis] - x[j + axis]) - x[i + axis];
        aa += a[axis] * a[axis];
        ab += a[axis] * b[axis];
        bb += b[axis] * b[axis];
      }
      // The gradient times |a × b|.
      const g = new Float64Array(size);
      for (let axis = 0; axis < d; axis++) {
        const byA = (a[axis] * ab) / aa - b[axis];
        const byB = (b[axis] * ab) / bb - a[axis];
        g[i + axis] = -byA - byB;
        g[l + axis] = byA;
        g[j + axis] += (1 - s) * byB;
        g[k + axis] += s * byB;
      }
      const crossSquare = Math.max(aa * bb - ab * ab, 1e-14 * aa * bb);
      const stiffness = (aa * bb) / (crossSquare * crossSquare);
      for (let r = 0; r < size; r++)
        for (let c = 0; c < size; c++) own[r * size + c] += stiffness * g[r] * g[c];
    }
    for (let v = 0; v <= d; v++) {
      for (let w = 0; w <= d; w++) {
        const slot = slotOf(pattern.rowStart, pattern.column, simplices[first + v], simplices[first + w]);
        for (let r = 0; r < d; r++) {
          for (let c = 0; c < d; c++) values[(slot * d + r) * d + c] += own[(v * d + r) * size + w * d + c];
        }
      }
    }
  }
}

/** Edge and corner springs add up only in some unit of length, which is `length`. */
export function springStiffness({ compute, mesh }: Domain, torsion: boolean, length: number): Stiffness {
  const d = mesh.dimension;
  const simplices = simplicesOf(mesh);
  const matrix = blockMatrix(sparsePattern(mesh.nodeCount, [{ nodes: simplices, nodesPerCell: d + 1 }]), d);
  const corners = torsion ? cornerSprings(d) : [];
  const setEdges = compute.forEach(kernel({ d, matrix }, edgeSprings), { vectorise: false });
  const addCorners = compute.serial(
    kernel({ d, matrix, simplices, corners, nearestPlace, slotOf }, addTorsion),
  );
  return {
    matrix,
    assemble(points) {
      setEdges(mesh.nodeCount, 1 / length, points);
      if (corners.length > 0) addCorners(points);
    },
  };
}
