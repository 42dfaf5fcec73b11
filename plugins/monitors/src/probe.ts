import {
  componentsOf,
  monitors,
  option,
  OptionError,
  tokens,
  z,
  type CellPoints,
  type Mesh,
} from '@kinemesh/sdk';
import { headingsOf, inject, locatorOf, meshOf, valuesAt } from './shared.js';

type Location = NonNullable<ReturnType<ReturnType<Mesh['locator']>['locate']>>;

function pointsAt({ blocks }: Mesh, { block, cell, reference }: Location): CellPoints {
  return { block, cells: Int32Array.of(cell - blocks[block].first), reference };
}

export const probe = monitors.entry({
  name: 'probe',
  description: "A field's value at a point",
  schema: z.object({
    field: option.field(),
    at: option.vector().optional().describe('A rigid body needs none.'),
  }),
  inject: { ...inject, log: tokens.log },
  create({ field, at }, watched) {
    const { geometry, log, view } = watched;
    const columns = componentsOf(field, watched.mesh.dimension);
    if (view.at) {
      const [sample, values] = [view.at(field.name, at), new Float64Array(columns.length)];
      return {
        columns,
        measure() {
          sample(values);
          return values;
        },
      };
    }
    if (!at) throw new OptionError('at', 'this is required, but missing.');
    const mesh = meshOf(watched);
    const locator = locatorOf(watched);
    const start = locator.locate(at);
    if (!start) throw new OptionError('at', `(${at.join(', ')}) is outside the mesh.`);
    if (!geometry.moving) return { columns, measure: valuesAt(watched, field, pointsAt(mesh, start)) };

    let warned = false;
    return {
      columns,
      measure(time) {
        locator.move(geometry.points);
        // The hint is always the same cell, so that a resumed run settles ties between cells as an unbroken one does.
        const now = locator.locate(at, start.cell);
        if (now) return valuesAt(watched, field, pointsAt(mesh, now))();
        if (!warned)
          log.warn(
            `At t = ${time} the mesh has left the probe at (${at.join(', ')}), which reads NaN meanwhile.`,
          );
        warned = true;
        return columns.map(() => NaN);
      },
    };
  },
});

export const line = monitors.entry({
  name: 'line',
  description: 'A table of the fields along a straight line; points outside the mesh are left out',
  schema: z.object({
    from: option.vector(),
    to: option.vector(),
    points: z.int().min(2).max(1_000_000).default(201),
    fields: z.array(option.field()).optional().describe('All by default.'),
  }),
  inject,
  create({ from, to, points, fields: chosen }, watched) {
    const { geometry, view } = watched;
    const mesh = meshOf(watched);
    const fields = chosen ?? view.fields;
    const length = Math.hypot(...to.map((x, d) => x - from[d]));
    const stations = Array.from({ length: points }, (_, i) => {
      const s = i / (points - 1);
      return { distance: s * length, position: from.map((x, d) => (1 - s) * x + s * to[d]) };
    });
    const locator = locatorOf(watched);
    if (!stations.some(({ position }) => locator.locate(position)))
      throw new OptionError('from', 'the line misses the mesh.');

    return {
      columns: [],
      measure: () => [],
      table() {
        if (geometry.moving) locator.move(geometry.points);
        const rows = stations.flatMap(({ distance, position }) => {
          const location = locator.locate(position);
          if (!location) return [];
          return [
            [
              distance,
              ...position,
              ...fields.flatMap((field) => [...valuesAt(watched, field, pointsAt(mesh, location))()]),
            ],
          ];
        });
        const axes = ['x', 'y', 'z'].slice(0, mesh.dimension);
        return {
          columns: ['distance', ...axes, ...fields.flatMap((field) => headingsOf(field, mesh.dimension))],
          rows,
        };
      },
    };
  },
});
