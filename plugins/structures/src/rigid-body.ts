import {
  bodies,
  denseSolve,
  loadHistory,
  NumericalError,
  option,
  OptionError,
  structure,
  symmetricEigen,
  z,
} from '@kinemesh/sdk';
import type { Body, Discretisation, Field } from '@kinemesh/sdk';
import { inject, WITHOUT_CELLS, type Services } from './body-view.js';
import { FREEDOMS, moved, rigidModel, turned, type RigidProperties } from './rigid-model.js';
import { Rotation } from './rotation.js';
import { padded, plus, times, triple, valueAt, type Triple } from './vectors.js';

/** A rotation vector cannot pass a full turn about a moving axis. */
const MOST_TUMBLE = 1.9 * Math.PI;

const amount = z.number().min(0);
const byFreedom = z
  .union([
    amount,
    z.array(amount),
    z.object({ x: amount, y: amount, z: amount, rx: amount, ry: amount, rz: amount }).partial(),
  ])
  .default(0);
const row = z.array(z.number()).length(3);

const schema = z.object({
  mass: z.number().positive(),
  inertia: z
    .union([z.number().positive(), row, z.array(row).length(3)])
    .optional()
    .describe('About the centre. In 3-D also three principal moments, or the tensor by rows.'),
  centre: option.vector().optional().describe('Of mass; the origin by default.'),
  pivot: option
    .vector()
    .optional()
    .describe('Where the springs, dampers and guides act; the centre by default.'),
  free: z
    .array(z.enum(FREEDOMS))
    .optional()
    .describe('By default every translation and, if there is an inertia, every rotation.'),
  stiffness: byFreedom.describe('One number for all translations, one for each, or by name: {y: 2, rz: 1}.'),
  damping: byFreedom.describe('Force over velocity, given as the stiffness is.'),
  force: option.vectorExpression().optional().describe('At the centre.'),
  moment: z.union([option.expression(), option.vectorExpression()]).optional().describe('In 2-D a number.'),
  ...loadHistory.options,
  ...structure.options,
});

type Options = z.output<typeof schema>;
type Freedom = (typeof FREEDOMS)[number];

const freedomsIn = (dimension: number): readonly Freedom[] =>
  [['x'] as const, ['x', 'y', 'rz'] as const, FREEDOMS][dimension - 1];

function requireFreedoms(key: string, names: readonly string[], dimension: number): void {
  const known: readonly string[] = freedomsIn(dimension);
  const foreign = names.find((name) => !known.includes(name));
  if (foreign)
    throw new OptionError(key, `a body in ${dimension}-D has no "${foreign}", only ${known.join(', ')}.`);
}

function coefficients(key: string, given: Options['stiffness'], dimension: number): number[] {
  if (typeof given === 'number') return FREEDOMS.map((_, k) => (k < dimension ? given : 0));
  if (!Array.isArray(given)) {
    requireFreedoms(key, Object.keys(given), dimension);
    return FREEDOMS.map((name) => given[name] ?? 0);
  }
  // A list may go on to the rotations.
  const names = freedomsIn(dimension);
  if (given.length !== dimension && given.length !== names.length)
    throw new OptionError(
      key,
      `expected ${dimension} numbers, or one for each of ${names.join(', ')}; found ${given.length}.`,
    );
  return FREEDOMS.map((name) => given[names.indexOf(name)] ?? 0);
}

function inertiaTensor(given: Options['inertia'] = 0, dimension: number): Triple[] {
  if (typeof given === 'number') return [0, 1, 2].map((i) => triple((j) => (i === j ? given : 0)));
  if (dimension !== 3) throw new OptionError('inertia', `in ${dimension}-D this is one number.`);
  const rows = given.map((entry, i) =>
    Array.isArray(entry) ? padded(entry) : triple((j) => (i === j ? entry : 0)),
  );
  const symmetric = rows.every((entries, i) => entries.every((entry, j) => entry === rows[j][i]));
  if (!symmetric || !(symmetricEigen(3, rows.flat())[2].value > 0))
    throw new OptionError('inertia', 'this must be symmetric, with positive principal moments.');
  return rows;
}

/** In 2-D a rotation or a moment is a number: its component along z. */
function axial<Item>(components: readonly Item[] | undefined): readonly Item[] | undefined {
  return components?.length === 1 ? Object.assign([], { 2: components[0] }) : components;
}

function propertiesOf(options: Options, dimension: number): RigidProperties {
  const { mass, inertia, force } = options;
  const names =
    options.free ?? freedomsIn(dimension).filter((name) => inertia !== undefined || name.length === 1);
  requireFreedoms('free', names, dimension);
  if (inertia === undefined && names.some((name) => name.length > 1))
    throw new OptionError('free', 'a body that is free to turn needs an "inertia".');
  const moment = options.moment && [options.moment].flat();
  if (moment && moment.length !== [0, 1, 3][dimension - 1])
    throw new OptionError('moment', 'this is one number in 2-D and three in 3-D.');

  const centre = padded(options.centre);
  const history = loadHistory(options);
  return {
    dimension,
    mass,
    inertia: inertiaTensor(inertia, dimension),
    centre,
    pivot: padded(options.pivot ?? centre),
    free: FREEDOMS.map((name) => names.includes(name)),
    stiffness: coefficients('stiffness', options.stiffness, dimension),
    damping: coefficients('damping', options.damping, dimension),
    loads(time) {
      const factor = history?.(time) ?? 1;
      return {
        force: times(factor, valueAt(force, centre, time)),
        moment: times(factor, valueAt(axial(moment), centre, time)),
      };
    },
  };
}

/** The rate of the rotation vector that gives an angular velocity. */
function rateFor(theta: Triple, omega: Triple): Triple {
  const columns = [0, 1, 2].map((j) => new Rotation(theta).spin(triple((i) => Number(i === j))));
  const rate = padded(omega);
  denseSolve(3)(
    [0, 1, 2].flatMap((i) => columns.map((column) => column[i])),
    rate,
  );
  return rate;
}

function discretise(
  body: RigidProperties,
  fields: readonly Field[],
  { initial, bodyForce }: Parameters<Body['discretise']>[0],
  options: Options,
  services: Services,
): Discretisation {
  const { dimension, centre, pivot, free } = body;
  const model = rigidModel({
    ...body,
    loads(time) {
      const { force, moment } = body.loads(time);
      return { force: plus(force, valueAt(bodyForce, centre, time), body.mass), moment };
    },
  });
  const form = structure(model, options, services, (displacement, velocity) => {
    const theta = valueAt(axial(initial.rotation), pivot, 0);
    displacement.set([...valueAt(initial.displacement, pivot, 0), ...theta]);
    velocity.set([
      ...valueAt(initial.velocity, pivot, 0),
      ...rateFor(theta, valueAt(axial(initial.angularVelocity), pivot, 0)),
    ]);
    const held = FREEDOMS.find((_, k) => !free[k] && (displacement[k] !== 0 || velocity[k] !== 0));
    if (held) throw new OptionError('initial', `this moves the body in ${held}, in which it is not free.`);
  });
  const { displacement: u, velocity: v } = form;
  const tumbles = free.slice(3).filter(Boolean).length > 1;

  return {
    nodes: 1,
    unknowns: form.unknowns,
    forms: { secondOrder: form },
    defaultIntegrators: ['newmark', 'static'],
    view: {
      ...WITHOUT_CELLS,
      fields,
      at(field, point) {
        if (field === 'rotation' || field === 'angularVelocity') {
          return (out) => {
            const value = field === 'rotation' ? turned(u) : new Rotation(turned(u)).spin(turned(v));
            out.set(value.slice(dimension === 2 ? 2 : 0));
          };
        }
        const map = model.pointMap(Float64Array.from(point ?? pivot.slice(0, dimension)));
        return (out) => (field === 'velocity' ? map.gather(u, v, out) : map.displacement(u, out));
      },
    },
    findFault() {
      const angle = Math.hypot(...turned(u));
      const position = plus(pivot, moved(u)).slice(0, dimension);
      if (tumbles && angle > MOST_TUMBLE)
        throw new NumericalError(
          'the body has almost made a full turn. It can go further only if it is free to turn about one axis alone.',
        );
      const fault = form.findFault();
      return fault && { ...fault, position };
    },
  };
}

export const rigidBody = bodies.entry({
  name: 'rigid-body',
  description: 'A mass that moves and turns, on springs and dampers',
  preferred: true,
  schema,
  inject,
  create(options, services) {
    const body = propertiesOf(options, services.dimension);
    const kind = services.dimension === 3 ? 'vector' : 'scalar';
    const fields: Field[] = ['displacement', 'velocity'].map((name) => ({ name, kind: 'vector' }));
    if (services.dimension > 1) fields.push({ name: 'rotation', kind }, { name: 'angularVelocity', kind });
    return { fields, discretise: (conditions) => discretise(body, fields, conditions, options, services) };
  },
});
