import { componentsOf, monitors, option, OptionError, tokens, z, type Field } from '@kinemesh/sdk';
import { claimOf, readerAt, settle, wholeCell } from './finding.js';
import { headingsOf, inject, locatorOf, meshOf } from './shared.js';

export const probe = monitors.entry({
  name: 'probe',
  description: "A field's value at a point",
  overlap: 0,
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
    const { cells } = watched.partition;
    const locator = locatorOf(watched);
    const found = locator.locate(at);
    const [start] = settle(watched, [
      found && claimOf(watched, found, () => ({ rank: cells.rank, cell: wholeCell(watched, found) })),
    ]);
    if (!start) throw new OptionError('at', `(${at.join(', ')}) is outside the mesh.`);
    const isHere = start.rank === cells.rank;
    if (!geometry.moving) {
      const none = new Float64Array(columns.length);
      const read = isHere ? readerAt(watched, field, found!) : (): Float64Array => none.fill(0);
      return {
        columns,
        measure() {
          const values = read();
          cells.combine('sum', values);
          return values;
        },
      };
    }

    let warned = false;
    return {
      columns,
      measure(time) {
        locator.move(geometry.points);
        // The first cell keeps the point while it can, so that any run settles ties between cells alike.
        const now = locator.locate(at, isHere ? found!.cell : undefined);
        const claim = now && claimOf(watched, now, readerAt(watched, field, now));
        const [values] = settle(watched, [claim?.order === start.cell ? { ...claim, order: -1 } : claim]);
        if (values) return values;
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
  overlap: 0,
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
    const meets = stations.some(({ position }) => locator.locate(position));
    if (watched.partition.cells.max(Number(meets)) === 0)
      throw new OptionError('from', 'the line misses the mesh.');

    return {
      columns: [],
      measure: () => [],
      table() {
        if (geometry.moving) locator.move(geometry.points);
        const claims = stations.map(({ distance, position }) => {
          const location = locator.locate(position);
          if (!location) return undefined;
          const valuesOf = (field: Field): number[] => [...readerAt(watched, field, location)()];
          return claimOf(watched, location, () => [distance, ...position, ...fields.flatMap(valuesOf)]);
        });
        const rows = settle(watched, claims).filter((row) => row !== undefined);
        const axes = ['x', 'y', 'z'].slice(0, mesh.dimension);
        return {
          columns: ['distance', ...axes, ...fields.flatMap((field) => headingsOf(field, mesh.dimension))],
          rows,
        };
      },
    };
  },
});
