import { lagrangeElement, monitors, option, OptionError, z } from '@kinemesh/sdk';
import { headingsOf, inject, meshOf, placeOf, valuesAt } from './shared.js';

/** Orders the nodes of a curve along it, given each node's successor. Open pieces start at their ends. */
function alongCurve(nodes: readonly number[], next: ReadonlyMap<number, number>): number[] {
  const followers = new Set(next.values());
  const ordered = new Set<number>();
  for (const start of [...nodes.filter((node) => !followers.has(node)), ...nodes]) {
    for (
      let node: number | undefined = start;
      node !== undefined && !ordered.has(node);
      node = next.get(node)
    )
      ordered.add(node);
  }
  return [...ordered];
}

export const surface = monitors.entry({
  name: 'surface',
  description: 'A table of the fields and the traction at the nodes of boundaries',
  overlap: 0,
  schema: z.object({
    boundary: option.boundary(),
    fields: z.array(option.field()).optional().describe('All by default.'),
    reference: z
      .object({
        density: z.number().positive(),
        speed: z.number().positive(),
        pressure: z.number().default(0),
      })
      .optional()
      .describe('Adds the pressure coefficient cp, and cf, the tangential traction in the same unit.'),
  }),
  inject,
  create({ boundary, fields: chosen, reference }, watched) {
    const { view } = watched;
    const mesh = meshOf(watched);
    const { dimension } = mesh;
    const fields = chosen ?? view.fields;
    const pressure = view.fields.find(({ name }) => name === 'pressure');
    if (reference && !(pressure && view.traction))
      throw new OptionError('reference', 'this domain has no pressure.');

    const space = mesh.lagrangeSpace(Math.max(view.degree, mesh.order));
    const { part } = watched.partition.share((whole) =>
      (mesh.order === 1 ? whole.linear() : whole)
        .lagrangeSpace(space.degree)
        .blocks.map(({ nodes }) => nodes),
    );
    const next = new Map<number, number>();
    const patches = mesh.boundaryQuadrature(boundary.faces, 1).map(({ points: faces }) => {
      const { shape, nodes, nodesPerCell } = space.blocks[faces.block];
      const element = lagrangeElement(shape, space.degree);
      const own = element.faceNodes(faces.side);
      // An edge lists its ends first.
      const local = dimension === 2 ? [own[0], ...own.slice(2), own[1]] : own;
      const coordinates = local.flatMap((node) => [
        ...element.nodes.subarray(node * dimension, (node + 1) * dimension),
      ]);
      const points = { ...faces, reference: Float64Array.from(coordinates) };
      const numbers = [...faces.cells].map((cell) =>
        local.map((node) => nodes[cell * nodesPerCell + node]).map((node) => part?.numbers[node] ?? node),
      );
      if (dimension === 2)
        for (const edge of numbers) edge.slice(1).forEach((node, k) => next.set(edge[k], node));
      return {
        nodes: numbers.flat(),
        place: placeOf(watched, points),
        values: fields.map((field) => valuesAt(watched, field, points)),
        pressure: reference && pressure && valuesAt(watched, pressure, points),
        traction: view.traction?.(points),
      };
    });

    function rowsOf(patch: (typeof patches)[number]): number[][] {
      const { count, positions, normals, determinants } = patch.place();
      const units = normals.map((n, at) => n / determinants[Math.floor(at / dimension)]);
      const tractions = new Float64Array(patch.traction ? count * dimension : 0);
      patch.traction?.(units, tractions);
      const arrays = [positions, ...patch.values.map((values) => values()), tractions];
      const pressures = patch.pressure?.();
      return patch.nodes.map((_, point) => {
        const at = (array: Float64Array): number[] => [
          ...array.subarray((point * array.length) / count, ((point + 1) * array.length) / count),
        ];
        const row = arrays.flatMap(at);
        if (!reference || !pressures) return row;
        const [traction, normal] = [at(tractions), at(units)];
        const across = traction.reduce((sum, t, d) => sum + t * normal[d], 0);
        const coefficients = [
          pressures[point] - reference.pressure,
          ...traction.map((t, d) => t - across * normal[d]),
        ];
        return [
          ...row,
          ...coefficients.map((value) => value / (0.5 * reference.density * reference.speed ** 2)),
        ];
      });
    }

    const axes = ['x', 'y', 'z'].slice(0, dimension);
    const columns = [
      ...axes,
      ...fields.flatMap((field) => headingsOf(field, dimension)),
      ...(view.traction ? axes.map((axis) => `traction.${axis}`) : []),
      ...(reference ? ['cp', ...axes.map((axis) => `cf.${axis}`)] : []),
    ];
    return {
      columns: [],
      measure: () => [],
      table() {
        const own = patches.flatMap((patch) =>
          rowsOf(patch).map((row, point) => ({ node: patch.nodes[point], row })),
        );
        const all = watched.partition.cells.gather({ own, next });
        // A node takes the mean of what its faces see.
        const seen = new Map<number, number[][]>();
        for (const { node, row } of all.flatMap((rank) => rank.own))
          seen.set(node, [...(seen.get(node) ?? []), row]);
        const ordered = alongCurve(
          [...seen.keys()].sort((a, b) => a - b),
          new Map(all.flatMap((rank) => [...rank.next])),
        );
        const mean = (rows: number[][]): number[] =>
          columns.map((_, c) => rows.reduce((sum, row) => sum + row[c], 0) / rows.length);
        return { columns, rows: ordered.map((node) => mean(seen.get(node)!)) };
      },
    };
  },
});
