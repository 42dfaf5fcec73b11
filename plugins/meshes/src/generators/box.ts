import { meshSources, option, OptionError, referenceCell, z, type MeshData, type Shape } from '@kinemesh/sdk';
import { distribution, gradingSchema, stations } from './grading.js';
import { cellCount, geometricOrder, requireLength } from './options.js';
import { PatchMesh, requireRoom } from './patch.js';
import { tiling } from './tiling.js';

const AXES = ['x', 'y', 'z'] as const;
const SHAPES = ['line', 'quad', 'triangle', 'hexahedron', 'tetrahedron', 'prism', 'pyramid'] as const;

const schema = z.object({
  from: z.array(z.number()).optional().describe('The lowest corner; the origin by default'),
  to: z.array(z.number()).optional().describe('The highest corner; 1 in each direction by default'),
  cells: z.array(cellCount).min(1).max(3).describe('The number of intervals in each direction'),
  shape: z
    .enum([...SHAPES, 'mixed'])
    .optional()
    .describe('By default line, quad or hexahedron'),
  grading: z.array(gradingSchema).optional().describe('The ratio of cell sizes in each direction'),
  periodic: z.array(z.enum(AXES)).default([]).describe('The directions in which opposite sides are joined'),
  order: geometricOrder,
  warp: z
    .array(option.expression())
    .optional()
    .describe('Where the point x, y, z of the box goes: one expression for each direction'),
});

type Options = z.output<typeof schema>;

export const box = meshSources.entry({
  name: 'box',
  description: 'A line, rectangle or cuboid of any cell shape; graded, periodic or warped',
  schema,
  create(options) {
    check(options);
    return generate(options, 0);
  },
});

function shapesIn(dimension: number): Shape[] {
  return SHAPES.filter((shape) => referenceCell(shape).dimension === dimension);
}

function check(options: Options): void {
  const { cells, shape, from, to } = options;
  const dimension = cells.length;
  for (const key of ['from', 'to', 'grading', 'warp'] as const) requireLength([key], options[key], dimension);
  const shapes = dimension > 1 ? [...shapesIn(dimension), 'mixed'] : ['line'];
  if (shape && !shapes.includes(shape)) {
    throw new OptionError('shape', `a ${dimension}-D box has no ${shape} cells. Use ${shapes.join(', ')}`);
  }
  const lacking = options.periodic.find((axis) => AXES.indexOf(axis) >= dimension);
  if (lacking) throw new OptionError('periodic', `a ${dimension}-D box has no direction ${lacking}`);
  cells.forEach((_, axis) => {
    const [low, high] = [from?.[axis] ?? 0, to?.[axis] ?? 1];
    if (high > low) return;
    throw new OptionError(
      to ? 'to' : 'from',
      `the box must end above its start, but ${AXES[axis]} runs from ${low} to ${high}`,
    );
  });
}

function generate(options: Options, levels: number): MeshData {
  const { from, to, grading, periodic, order, warp } = options;
  const dimension = options.cells.length as MeshData['coordinates'];
  const cells = options.cells.map((count) => count * 2 ** levels);
  const pattern = tiling(options.shape ?? shapesIn(dimension)[0], dimension);
  requireRoom([cells], pattern, order);
  const coordinates = cells.map((count, axis) => {
    const graded = distribution(grading?.[axis] ?? 1, options.cells[axis]);
    const [low, high] = [from?.[axis] ?? 0, to?.[axis] ?? 1];
    return stations(graded, count, order * pattern.steps).map((s) => (1 - s) * low + s * high);
  });

  const mesh = new PatchMesh(dimension, order);
  const patch = mesh.add({
    cells,
    tiling: pattern,
    place(index, point) {
      for (let axis = 0; axis < dimension; axis++) point[axis] = coordinates[axis][index[axis]];
      if (warp) applyWarp(warp, point);
    },
  });
  const axes = AXES.slice(0, dimension).map((name, axis) => ({
    name,
    axis,
    joined: periodic.includes(name),
  }));
  return {
    source: 'box',
    ...mesh.data,
    groups: axes.flatMap(({ name, axis }) => [
      { name: `${name}min`, elements: patch.face(2 * axis) },
      { name: `${name}max`, elements: patch.face(2 * axis + 1) },
    ]),
    periodic: axes.filter(({ joined }) => joined).map(({ axis }) => patch.oppositeNodes(axis)),
    refined: (more) => generate(options, levels + more),
  };
}

function applyWarp(warp: NonNullable<Options['warp']>, point: Float64Array): void {
  const [x, y, z] = point;
  warp.forEach((component, axis) => {
    point[axis] = component(x, y, z, 0);
    if (Number.isFinite(point[axis])) return;
    throw new OptionError(
      ['warp', axis],
      `gives ${point[axis]} at (${[x, y, z].slice(0, warp.length).join(', ')})`,
    );
  });
}
