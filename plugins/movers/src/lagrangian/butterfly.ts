import { lagrangeElement, type Compute, type Mesh } from '@kinemesh/sdk';
import { addTo, linearMap, type Combination } from './linear-map.js';

type LagrangeSpace = ReturnType<Mesh['lagrangeSpace']>;

/** An edge of a subdivision: the node at its middle, and the far vertex of each triangle on it. */
interface Edge {
  readonly ends: readonly [number, number];
  readonly middle: number;
  readonly apexes: number[];
}

/** The edges of the triangles that join every `stride`-th node of a space, and a way to find one by its ends. */
function edgesOf(
  { degree, blocks: [block], nodeCount }: LagrangeSpace,
  stride: number,
): [Edge[], (a: number, b: number) => Edge] {
  const { nodes: reference, count } = lagrangeElement('triangle', degree);
  const localAt = new Int32Array((degree + 1) ** 2);
  for (let n = 0; n < count; n++)
    localAt[Math.round(degree * (reference[2 * n] + (degree + 1) * reference[2 * n + 1]))] = n;
  // Places in that table add as positions do.
  const [right, up] = [stride, stride * (degree + 1)];
  const triangles: number[][] = [];
  for (let j = 0; j < degree; j += stride) {
    for (let i = 0, at = j * (degree + 1); i + j < degree; i += stride, at += right) {
      triangles.push([at, at + right, at + up]);
      if (i + j + stride < degree) triangles.push([at + right, at + right + up, at + up]);
    }
  }

  const edges = new Map<number, Edge>();
  const keyOf = (a: number, b: number): number => Math.min(a, b) * nodeCount + Math.max(a, b);
  for (let cell = 0; cell < block.count; cell++) {
    const nodeAt = (place: number): number => block.nodes[cell * count + localAt[place]];
    for (const places of triangles) {
      places.forEach((apex, k) => {
        const [from, to] = [places[(k + 1) % 3], places[(k + 2) % 3]];
        const ends = [nodeAt(from), nodeAt(to)] as const;
        const edge = edges.get(keyOf(...ends)) ?? { ends, middle: nodeAt((from + to) / 2), apexes: [] };
        edge.apexes.push(nodeAt(apex));
        edges.set(keyOf(...ends), edge);
      });
    }
  }
  return [[...edges.values()], (a, b) => edges.get(keyOf(a, b))!];
}

/** The weights assume a regular lattice. On any other, the gradients in the edge's triangles mend their error. */
function makeLinearlyExact(
  weights: Combination,
  { ends: [a, b], middle, apexes }: Edge,
  points: Float64Array,
): void {
  const from = (origin: number, node: number): number[] =>
    [0, 1].map((d) => points[2 * node + d] - points[2 * origin + d]);
  const cross = (p: number[], q: number[]): number => p[0] * q[1] - p[1] * q[0];
  const miss = [0, 0];
  for (const [node, weight] of weights) from(middle, node).forEach((x, d) => (miss[d] -= weight * x));
  for (const c of apexes) {
    const scale = cross(from(a, b), from(a, c)) * apexes.length;
    const [toB, toC] = [cross(miss, from(a, c)) / scale, cross(from(a, b), miss) / scale];
    addTo(weights, a, -toB - toC);
    addTo(weights, b, toB);
    addTo(weights, c, toC);
  }
}

/** One level of Dyn, Levin and Gregory's (1990) scheme, as in Guermond, Popov and Saavedra (2020), §5.2. */
function subdivision(space: LagrangeSpace, stride: number, points: Float64Array): Map<number, Combination> {
  const [edges, edgeAt] = edgesOf(space, stride);
  const rows = edges.map((edge): [number, Combination] => {
    const { ends, apexes } = edge;
    const [a, b] = ends;
    const weights: Combination = new Map(ends.map((end) => [end, 1 / 2]));
    // A triangle with its three neighbours is one quadratic element. A boundary edge keeps the mean of its ends.
    const wingsOf = (c: number): number[] =>
      [...edgeAt(a, c).apexes, ...edgeAt(b, c).apexes].filter((n) => n !== a && n !== b);
    const whole = apexes.length === 2 ? apexes.filter((c) => wingsOf(c).length === 2) : [];
    for (const c of whole) {
      addTo(weights, c, 1 / 4 / whole.length);
      for (const wing of wingsOf(c)) addTo(weights, wing, -1 / 8 / whole.length);
    }
    if (apexes.length === 2) makeLinearlyExact(weights, edge, points);
    return [edge.middle, weights];
  });
  return new Map(rows);
}

/** The mesh's nodes other than its vertices, from the polynomials of a space. */
function interpolation(mesh: Mesh, space: LagrangeSpace): Map<number, Combination> {
  const rows = new Map<number, Combination>();
  mesh.blocks.forEach(({ shape, nodes, nodesPerCell }, b) => {
    const element = lagrangeElement(shape, space.degree);
    const { values } = element.tabulate(lagrangeElement(shape, mesh.order).nodes);
    nodes.forEach((node, k) => {
      if (node < mesh.vertexCount || rows.has(node)) return;
      const [cell, n] = [Math.floor(k / nodesPerCell), k % nodesPerCell];
      const weights: Combination = new Map();
      for (let a = 0; a < element.count; a++) {
        const value = values[n * element.count + a];
        if (Math.abs(value) > 1e-13) weights.set(space.blocks[b].nodes[cell * element.count + a], value);
      }
      rows.set(node, weights);
    });
  });
  return rows;
}

/**
 * Extends a vector field from the vertices to all nodes, in place. On triangles it subdivides once for quadratic
 * cells and twice for any higher order; other cells interpolate their vertices.
 */
export function lift(compute: Compute, mesh: Mesh): (field: Float64Array) => void {
  if (mesh.order === 1) return () => {};
  const { dimension, order, vertexCount } = mesh;
  const triangular = mesh.blocks.every(({ shape }) => shape === 'triangle');
  const space = mesh.lagrangeSpace(!triangular ? 1 : order === 2 ? 2 : 4);
  const points = space.interpolate(mesh.points);
  const strides = [4, 2].filter((stride) => stride <= space.degree);
  const levels = strides.map((stride) => linearMap(compute, subdivision(space, stride, points), dimension));
  if (space.degree === order) return (field) => levels.forEach((level) => level(field, field));

  const values = new Float64Array(points.length);
  const interpolate = linearMap(compute, interpolation(mesh, space), dimension);
  return (field) => {
    values.set(field.subarray(0, vertexCount * dimension));
    for (const level of levels) level(values, values);
    interpolate(values, field);
  };
}
