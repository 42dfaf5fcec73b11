import { bodies, loadHistory, option, OptionError, structure, z } from '@kinemesh/sdk';
import type { Body, Field } from '@kinemesh/sdk';
import { inject, WITHOUT_CELLS, type Services } from './body-view.js';
import { Line, type LineProperties } from './line-model.js';
import { padded, plus, times, valueAt } from './vectors.js';

const positive = z.number().positive();
const FIELDS: readonly Field[] = ['displacement', 'velocity'].map((name) => ({ name, kind: 'vector' }));

const lineSchema = z.object({
  from: option.vector(),
  to: option.vector(),
  elements: z.int().min(1).max(1000).default(32).describe('Cubic ones.'),
  density: positive,
  damping: z
    .object({ mass: z.number().min(0).default(0), stiffness: z.number().min(0).default(0) })
    .prefault({})
    .describe('Factors on the mass (per unit time), and on the bending and tension (a time).'),
  load: option.vectorExpression().optional().describe('Per unit length. Its part across the line counts.'),
  ...loadHistory.options,
  endDisplacement: option.vectorExpression().optional().describe('Moves the ends that are held.'),
  ...structure.options,
});

type Physics = Pick<LineProperties, 'ends' | 'massPerLength' | 'bending' | 'tension' | 'foundation'>;

function lineBody(physics: Physics, options: z.output<typeof lineSchema>, services: Services): Body {
  const { dimension } = services;
  const { elements, damping, load, endDisplacement } = options;
  const [from, to] = [padded(options.from), padded(options.to)];
  if (from.every((x, i) => x === to[i])) throw new OptionError('to', 'the two ends are at the same place.');
  const history = loadHistory(options);

  return {
    fields: FIELDS,
    discretise({ initial, bodyForce }) {
      const model = new Line({
        ...physics,
        dimension,
        from,
        to,
        elements,
        damping,
        load:
          (load ?? bodyForce) &&
          ((place, time) =>
            plus(
              times(history?.(time) ?? 1, valueAt(load, place, time)),
              valueAt(bodyForce, place, time),
              physics.massPerLength,
            )),
        endDisplacement: endDisplacement && ((place, time) => valueAt(endDisplacement, place, time)),
      });
      const form = structure(model, options, services, (displacement, velocity) => {
        model.interpolate((place) => valueAt(initial.displacement, place, 0), displacement);
        model.interpolate((place) => valueAt(initial.velocity, place, 0), velocity);
      });
      const nodes = Array.from({ length: elements + 1 }, (_, node) =>
        model.placeAt(node).slice(0, dimension),
      );
      return {
        nodes: nodes.length,
        unknowns: form.unknowns,
        forms: { secondOrder: form },
        defaultIntegrators: ['generalised-alpha', 'static'],
        view: {
          ...WITHOUT_CELLS,
          get fields() {
            return [...FIELDS, ...form.modeFields];
          },
          outline: Float64Array.from(nodes.flat()),
          at(field, point) {
            if (!point) throw new OptionError('at', 'say where along the line to look.');
            const map = model.pointMap(Float64Array.from(point));
            if (map.gaps[0] > 1e-6 * Math.hypot(...plus(to, from, -1)))
              throw new OptionError('at', `(${point.join(', ')}) is beyond an end.`);
            const { displacement, velocity } = form;
            return (out) =>
              map.displacement({ displacement, velocity }[field] ?? form.modeShape(field)!, out);
          },
        },
        findFault() {
          const fault = form.findFault();
          return fault && { ...fault, position: model.placeOfUnknown(fault.unknown).slice(0, dimension) };
        },
      };
    },
  };
}

export const beam = bodies.entry({
  name: 'beam',
  description: 'A straight Euler-Bernoulli beam, for small deflections',
  supports: { dimensions: [2, 3] },
  schema: lineSchema.extend({
    young: positive,
    thickness: positive
      .optional()
      .describe('In 2-D, of a rectangle of unit depth; in place of the next two.'),
    area: positive.optional(),
    secondMoment: positive.optional().describe('Of the area; in 3-D, about any axis across the beam.'),
    tension: z.number().default(0).describe('The force along it.'),
    ends: z
      .array(z.enum(['clamped', 'pinned', 'sliding', 'free']))
      .length(2)
      .default(['clamped', 'clamped']),
  }),
  inject,
  create(options, services) {
    const { density, young, thickness, tension, ends } = options;
    if (thickness && (options.area || options.secondMoment || services.dimension === 3))
      throw new OptionError(
        'thickness',
        'this serves only in 2-D, and in place of "area" and "secondMoment".',
      );
    const { area = thickness, secondMoment = thickness && thickness ** 3 / 12 } = options;
    if (!area || !secondMoment)
      throw new OptionError([], 'give "area" and "secondMoment", or in 2-D a "thickness".');
    return lineBody(
      { ends, tension, massPerLength: density * area, bending: young * secondMoment, foundation: 0 },
      options,
      services,
    );
  },
});

export const string = bodies.entry({
  name: 'string',
  description: "A taut string, or the generalised string that stands for a vessel's wall",
  supports: { dimensions: [2] },
  schema: lineSchema.extend({
    thickness: positive,
    young: positive.optional(),
    poisson: z.number().gt(-1).max(0.5).optional(),
    radius: positive
      .optional()
      .describe('Of the vessel, whose hoop stress gives a stiffness E h / ((1 - ν²) R²).'),
    tension: z.number().min(0).optional().describe('Per unit depth; by default E h / (2 (1 + ν)).'),
    ends: z
      .array(z.enum(['pinned', 'free']))
      .length(2)
      .default(['pinned', 'pinned']),
  }),
  inject,
  create(options, services) {
    const { density, thickness, young = NaN, poisson = NaN, radius, ends } = options;
    const { tension = (young * thickness) / (2 * (1 + poisson)) } = options;
    const foundation = radius ? (young * thickness) / ((1 - poisson ** 2) * radius ** 2) : 0;
    if (Number.isNaN(tension + foundation))
      throw new OptionError([], 'give "young" and "poisson", or else a "tension" and no "radius".');
    if (tension + foundation === 0)
      throw new OptionError('tension', 'without this or a "radius", the string has no stiffness.');
    return lineBody(
      { ends, tension, foundation, massPerLength: density * thickness, bending: 0 },
      options,
      services,
    );
  },
});
