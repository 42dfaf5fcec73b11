import { cross, dot, monitors, option, OptionError, z, type FacePoints, type View } from '@kinemesh/sdk';
import { inject, meshOf, placeOf, type Watched } from './shared.js';

const AXES = ['x', 'y', 'z'];
const positive = z.number().positive();

const referenceSchema = z.object({
  density: positive,
  speed: positive,
  area: positive.default(1).describe('In 2-D, a length such as the chord.'),
  length: positive.default(1).describe('For the moment.'),
  direction: option.vector().optional().describe('Of the drag; x by default.'),
  liftDirection: option.vector().optional().describe('By default the direction turned a quarter about z.'),
});

const padded = (vector: ArrayLike<number>): number[] => [0, 1, 2].map((d) => vector[d] ?? 0);

function unit(vector: readonly number[], key: string): number[] {
  const length = Math.hypot(...vector);
  if (length === 0)
    throw new OptionError(['reference', key], 'this direction is zero; give one that is not.');
  return padded(vector).map((x) => x / length);
}

/** Drag, lift, and the moment about the axis that turns the first into the second. */
function coefficientsFor(
  reference: z.output<typeof referenceSchema>,
): (force: number[], moment: number[]) => number[] {
  const drag = unit(reference.direction ?? [1], 'direction');
  const lift = unit(reference.liftDirection ?? cross([0, 0, 1], drag), 'liftDirection');
  const axis = unit(cross(drag, lift), 'liftDirection');
  const scale = 0.5 * reference.density * reference.speed ** 2 * reference.area;
  return (force, moment) => [
    dot(3, force, drag) / scale,
    dot(3, force, lift) / scale,
    dot(3, moment, axis) / scale / reference.length,
  ];
}

function tractionAt(view: View, points: FacePoints): (normals: Float64Array, out: Float64Array) => void {
  if (!view.traction)
    throw new OptionError('boundary', "this domain's equations put no force on a boundary.");
  return view.traction(points);
}

/** The loads on some faces as forces at points: the scheme's own, or else its traction under a Gauss rule. */
function loadsOn(
  watched: Watched,
  faces: Int32Array,
  ambientPressure: number,
): ReturnType<NonNullable<View['forcesOn']>>[] {
  const { view } = watched;
  if (view.forcesOn) {
    if (ambientPressure !== 0)
      throw new OptionError('ambientPressure', 'this domain has no pressure to take it off.');
    return [view.forcesOn(faces)];
  }
  const mesh = meshOf(watched);
  const { dimension } = mesh;
  const degree = 2 * view.degree + dimension * (mesh.order - 1) + 1;
  return mesh.boundaryQuadrature(faces, degree).map(({ points, weights }) => {
    const [place, traction] = [placeOf(watched, points), tractionAt(view, points)];
    const forces = new Float64Array(points.cells.length * weights.length * dimension);
    return () => {
      const { count, positions, normals } = place();
      traction(normals, forces);
      for (let point = 0; point < count; point++) {
        for (let at = point * dimension; at < (point + 1) * dimension; at++)
          forces[at] = weights[point % weights.length] * (forces[at] - ambientPressure * normals[at]);
      }
      return { positions, forces };
    };
  });
}

export const force = monitors.entry({
  name: 'force',
  description: 'The force and moment on boundaries, and their coefficients',
  overlap: 0,
  schema: z.object({
    boundary: option.boundary(),
    about: option.vector().optional().describe('The point that moments are about; the origin by default.'),
    ambientPressure: z.number().default(0).describe('Taken off the pressure.'),
    reference: referenceSchema.optional().describe('Adds the columns cd, cl and cm.'),
  }),
  inject,
  create({ boundary, about = [], ambientPressure, reference }, watched) {
    const mesh = meshOf(watched);
    const { dimension } = mesh;
    const centre = padded(about);
    const parts = loadsOn(watched, boundary.faces, ambientPressure);
    const coefficients = reference && coefficientsFor(reference);
    const momentAxes = [[], [2], [0, 1, 2]][dimension - 1];

    return {
      columns: [
        ...AXES.slice(0, dimension),
        ...momentAxes.map((d) => `m${AXES[d]}`),
        ...(reference ? ['cd', 'cl', 'cm'] : []),
      ],
      measure() {
        const sums = new Float64Array(6);
        const [total, moment] = [sums.subarray(0, 3), sums.subarray(3)];
        for (const { positions, forces } of parts.map((part) => part())) {
          for (let at = 0; at < forces.length; at += dimension) {
            for (let d = 0; d < dimension; d++) total[d] += forces[at + d];
            for (const d of momentAxes) {
              const [i, j] = [(d + 1) % 3, (d + 2) % 3];
              moment[d] +=
                (positions[at + i] - centre[i]) * forces[at + j] -
                (positions[at + j] - centre[j]) * forces[at + i];
            }
          }
        }
        watched.partition.cells.combine('sum', sums);
        return [
          ...total.slice(0, dimension),
          ...momentAxes.map((d) => moment[d]),
          ...(coefficients?.([...total], [...moment]) ?? []),
        ];
      },
    };
  },
});
