import { kernel, lagrangeElement, writeRow, type CellBlock, type Mesh } from '@kinemesh/sdk';
import type { Domain } from '../domain.js';
import { cellVolume, type Soundness } from './distortion.js';
import { addTo, linearMap, type Combination } from './linear-map.js';

export interface Smoother {
  soundness(mesh: Mesh, block: CellBlock): Soundness;
  /** A kernel function: 1 - ω, from the mean soundness around a node. */
  blend(soundness: number): number;
  /** It acts only while the smallest cell is below this fraction of the smallest at the start. */
  readonly below?: number;
}

/** Which of an element's nodes are neighbours on its lattice. */
function adjacency({ order, dimension }: Mesh, { shape }: CellBlock): (a: number, b: number) => boolean {
  const { nodes } = lagrangeElement(shape, order);
  const slanted = shape === 'tetrahedron' ? 3 : shape === 'triangle' || shape === 'prism' ? 2 : 0;
  const near = (a: number, b: number): boolean => {
    const steps = Array.from(
      { length: dimension },
      (_, d) => order * (nodes[a * dimension + d] - nodes[b * dimension + d]),
    );
    const alongSimplex = steps.slice(0, slanted);
    const barycentric = [...alongSimplex, alongSimplex.reduce((sum, step) => sum - step, 0)];
    return (
      steps.every((step) => Math.abs(step) < 1.01) &&
      barycentric.reduce((sum, step) => sum + Math.abs(step), 0) < 2.01
    );
  };
  const count = nodes.length / dimension;
  const table = Array.from({ length: count * count }, (_, k) => near(Math.floor(k / count), k % count));
  return (a, b) => a !== b && table[a * count + b];
}

/** From each node to the mean of its neighbours: (5.2). One that slides heeds only those on its wall or ridge. */
function offsets({ mesh, constraints: { freedom } }: Domain): Map<number, Combination> {
  const rows = new Map<number, Combination>();
  const adjacent = mesh.blocks.map((block) => adjacency(mesh, block));
  const link = (b: number, cell: number, heeds: (node: number, other: number) => boolean): void => {
    const { nodes, nodesPerCell } = mesh.blocks[b];
    const own = nodes.subarray(cell * nodesPerCell, (cell + 1) * nodesPerCell);
    own.forEach((node, i) =>
      own.forEach((other, j) => {
        if (adjacent[b](i, j) && heeds(node, other))
          rows.set(node, (rows.get(node) ?? new Map()).set(other, 0));
      }),
    );
  };
  mesh.blocks.forEach(({ count }, b) => {
    for (let cell = 0; cell < count; cell++) link(b, cell, (node) => freedom[node] === mesh.dimension);
  });
  mesh.boundaryFaces.cell.forEach((cell, face) => {
    const onFace = mesh.sideNodes(cell, mesh.boundaryFaces.side[face]);
    const b = mesh.blockOf(cell);
    const heeds = (node: number, other: number): boolean =>
      freedom[node] > 0 && freedom[other] <= freedom[node] && onFace.includes(node) && onFace.includes(other);
    link(b, cell - mesh.blocks[b].first, heeds);
  });
  for (const [node, row] of rows) {
    for (const other of row.keys()) row.set(other, 1 / row.size);
    row.set(node, -1);
  }
  return rows;
}

/** Writes for each node the mean of the soundness that its cells give it. */
function meanSoundness(
  { compute, mesh }: Domain,
  { soundness }: Smoother,
  out: Float64Array,
): (before: Float64Array, after: Float64Array) => void {
  const inCells = new Float64Array(mesh.blocks.reduce((sum, { nodes }) => sum + nodes.length, 0));
  const rows = new Map<number, Combination>();
  let slot = 0;
  const loops = mesh.blocks.map((block) => {
    const own = inCells.subarray(slot, slot + block.nodes.length);
    for (const node of block.nodes) addTo(rows.get(node) ?? rows.set(node, new Map()).get(node)!, slot++, 1);
    const uses = { own, count: block.nodesPerCell, judge: soundness(mesh, block), writeRow };
    const fill = kernel(
      uses,
      ({ own, count, judge, writeRow }, cell: number, before: Float64Array, after: Float64Array) => {
        const values = new Float64Array(count);
        judge(cell, before, after, values);
        writeRow(own, cell, count, values);
      },
    );
    return compute.forEach(fill, { name: 'soundness' });
  });
  for (const row of rows.values()) for (const key of row.keys()) row.set(key, 1 / row.size);
  const average = linearMap(compute, rows, 1);
  return (before, after) => {
    loops.forEach((loop, b) => loop(mesh.blocks[b].count, before, after));
    average(inCells, out);
  };
}

/** Turns the flow's velocity into that which blends its positions with their means: (5.1) to (5.6). */
export function smoothing(
  domain: Domain,
  smoother: Smoother,
): (step: number, points: Float64Array, velocity: Float64Array) => void {
  const { compute, mesh, constraints, communicator } = domain;
  const { blend, below } = smoother;
  const ahead = new Float64Array(mesh.points.length);
  const offset = new Float64Array(mesh.points.length);
  const soundness = new Float64Array(mesh.nodeCount);
  const judge = meanSoundness(domain, smoother, soundness);
  const findOffsets = linearMap(compute, offsets(domain), mesh.dimension);

  const carry = compute.forEach(
    kernel({ ahead }, ({ ahead }, k: number, step: number, points: Float64Array, velocity: Float64Array) => {
      ahead[k] = points[k] + step * velocity[k];
    }),
  );
  const pull = compute.forEach(
    kernel(
      { n: mesh.dimension, offset, soundness, blend },
      ({ n, offset, soundness, blend }, node: number, step: number, velocity: Float64Array) => {
        const rate = blend(soundness[node]) / step;
        for (let d = 0; d < n; d++) velocity[node * n + d] += rate * offset[node * n + d];
      },
    ),
  );

  const volumes = mesh.blocks.map((block) => compute.reduce('min', cellVolume(mesh, block)));
  const smallest = (points: Float64Array): number =>
    communicator.min(Math.min(...volumes.map((least, b) => least(mesh.blocks[b].count, points))));
  const threshold = below === undefined ? undefined : below * smallest(mesh.points);

  return (step, points, velocity) => {
    if (step === 0 || (threshold !== undefined && smallest(points) > threshold)) return;
    carry(ahead.length, step, points, velocity);
    judge(points, ahead);
    findOffsets(ahead, offset);
    constraints.tie(offset);
    pull(mesh.nodeCount, step, velocity);
  };
}
