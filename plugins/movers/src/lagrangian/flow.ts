import { kernel, placeOf, readRow, referenceCell, writeRow } from '@kinemesh/sdk';
import type { CellPoints, Compute, ConservationLaw, Material, Mesh, View } from '@kinemesh/sdk';

/** Each vertex as a corner of one of its cells, grouped by which corner. */
function cornersOf(mesh: Mesh): { points: CellPoints; vertices: Int32Array }[] {
  const seen = new Uint8Array(mesh.vertexCount);
  return mesh.blocks.flatMap(({ shape, count, nodes, nodesPerCell }, block) =>
    referenceCell(shape).vertices.map((corner, a) => {
      const vertexOf = (cell: number): number => nodes[cell * nodesPerCell + a];
      const cells = new Int32Array(count)
        .map((_, cell) => cell)
        .filter((cell) => !seen[vertexOf(cell)] && (seen[vertexOf(cell)] = 1));
      return {
        points: { block, cells, reference: Float64Array.from(corner) },
        vertices: cells.map(vertexOf),
      };
    }),
  );
}

/** Writes at the vertices the velocity that carries the solution: that of a fluid, or f'(u) for a scalar. */
export function flowAtVertices(
  compute: Compute,
  mesh: Mesh,
  material: Material,
): (now: { time: number; points: Float64Array; view: View }, out: Float64Array) => void {
  const { dimension } = mesh;
  const { scalar } = material as Partial<ConservationLaw>;
  const field = scalar ? material.fields[0].name : 'velocity';

  const groups = cornersOf(mesh).filter(({ vertices }) => vertices.length > 0);
  const sampled = new Float64Array(mesh.vertexCount * dimension);
  const place = compute.forEach(
    kernel(
      { dimension, scalar, sampled, placeOf, readRow, writeRow },
      (uses, k: number, vertices: Int32Array, time: number, points: Float64Array, out: Float64Array) => {
        const { dimension, scalar, sampled } = uses;
        const velocity = scalar ? new Float64Array(dimension) : uses.readRow(sampled, k, dimension);
        scalar?.velocity(sampled[k], uses.placeOf(points, vertices[k], dimension, time), velocity);
        uses.writeRow(out, vertices[k], dimension, velocity);
      },
    ),
    { name: 'flowAtVertices' },
  );

  const samplers = new Map<View, ReturnType<View['sampler']>[]>();
  return ({ time, points, view }, out) => {
    if (!samplers.has(view))
      samplers.set(
        view,
        groups.map((group) => view.sampler(field, group.points)),
      );
    samplers.get(view)!.forEach((sample, g) => {
      sample(sampled);
      place(groups[g].vertices.length, groups[g].vertices, time, points, out);
    });
  };
}
