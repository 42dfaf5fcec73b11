import {
  directional,
  InputError,
  kernel,
  movers,
  option,
  OptionError,
  tokens,
  z,
  type Expression,
  type PositionMover,
  type State,
  type Vec,
} from '@kinemesh/sdk';
import { boundsOf } from './bounds.js';
import { anywhere, domainServices, type Domain } from './domain.js';

/** The vector of some expressions at x, y, z and t, which come as one list. */
function fieldOf(components: readonly Expression[]): (at: Vec, out: Vec) => void {
  return kernel({ components }, ({ components }, at: Vec, out: Vec) => {
    for (let axis = 0; axis < components.length; axis++)
      out[axis] = components[axis](at[0], at[1], at[2], at[3]);
  });
}

function byDisplacement({ compute, mesh }: Domain, displacement: readonly Expression[]): PositionMover {
  const uses = { d: mesh.dimension, initial: mesh.points, field: fieldOf(displacement) };
  const place = compute.forEach(
    kernel(uses, ({ d, initial, field }, node: number, time: number, points: Float64Array) => {
      const at = [0, 0, 0, time];
      const shift = new Float64Array(d);
      for (let axis = 0; axis < d; axis++) at[axis] = initial[node * d + axis];
      field(at, shift);
      for (let axis = 0; axis < d; axis++) points[node * d + axis] = at[axis] + shift[axis];
    }),
    { name: 'prescribedPositions' },
  );
  const differentiate = compute.forEach(
    kernel(
      { ...uses, directional },
      ({ d, initial, field, directional }, node: number, time: number, velocity: Float64Array) => {
        const at = [0, 0, 0, time];
        const shift = new Float64Array(d);
        const rate = new Float64Array(d);
        for (let axis = 0; axis < d; axis++) at[axis] = initial[node * d + axis];
        directional(field, at, [0, 0, 0, 1], shift, rate);
        for (let axis = 0; axis < d; axis++) velocity[node * d + axis] = rate[axis];
      },
    ),
    { name: 'prescribedVelocities' },
  );
  return {
    kind: 'positions',
    move: (time, points) => place(mesh.nodeCount, time, points),
    velocities: (time, out) => differentiate(mesh.nodeCount, time, out),
  };
}

/** Follows the velocity over each step by the classical Runge-Kutta method. */
function byVelocity(
  { compute, mesh }: Domain,
  velocity: readonly Expression[],
  follows: boolean,
  state: State,
): PositionMover {
  const reached = state.numbers('reached', { time: 0 });
  const advance = compute.forEach(
    kernel(
      { d: mesh.dimension, initial: mesh.points, field: fieldOf(velocity), follows },
      ({ d, initial, field, follows }, node: number, time: number, step: number, points: Float64Array) => {
        const fractions = [0, 0.5, 0.5, 1];
        const weights = [1 / 6, 1 / 3, 1 / 3, 1 / 6];
        const rate = new Float64Array(d);
        const mean = new Float64Array(d);
        for (let stage = 0; stage < 4; stage++) {
          const lead = fractions[stage] * step;
          const at = [0, 0, 0, time + lead];
          for (let axis = 0; axis < d; axis++) {
            at[axis] = follows ? points[node * d + axis] + lead * rate[axis] : initial[node * d + axis];
          }
          field(at, rate);
          for (let axis = 0; axis < d; axis++) mean[axis] += weights[stage] * rate[axis];
        }
        for (let axis = 0; axis < d; axis++) points[node * d + axis] += step * mean[axis];
      },
    ),
    { name: 'prescribedPaths' },
  );
  return {
    kind: 'positions',
    move(time, points) {
      if (time !== reached.time) advance(mesh.nodeCount, reached.time, time - reached.time, points);
      reached.time = time;
    },
  };
}

/** A boundary's own motion cannot be honoured here, so it must not say anything else. */
function checkedAgainstBoundaries(domain: Domain, mover: PositionMover): PositionMover {
  const { mesh, constraints } = domain;
  const { dimension: d, points: initial } = mesh;
  const wanted = new Float64Array(initial.length);
  const tolerance = 1e-6 * Math.hypot(...boundsOf(domain).sides);
  return {
    ...mover,
    move(time, points) {
      mover.move(time, points);
      constraints.drive(time, wanted);
      for (const node of constraints.driven) {
        for (let k = node * d; k < (node + 1) * d; k++) {
          if (!(Math.abs(initial[k] + wanted[k] - points[k]) > tolerance)) continue;
          throw new InputError(
            `At t = ${time} the prescribed mover and a boundary's "motion" disagree on the node that started at ` +
              `(${initial.subarray(node * d, (node + 1) * d).join(', ')}). Remove the boundary's motion, or use ` +
              'a mover that follows the boundaries.',
          );
        }
      }
    },
  };
}

export const prescribed = movers.entry({
  name: 'prescribed',
  description: 'Moves every node by a formula for its displacement or its velocity',
  supports: { coupling: false },
  // The motion is the user's, so it promises nothing of it.
  guarantees: { exactBoundaries: false, translation: false, validCells: false },
  overlap: 0,
  samples: [
    { options: { velocity: ['0.2 * sin(pi * x) * cos(t)', 0], coordinates: 'current' }, boundaries: {} },
  ],
  schema: z.object({
    displacement: option
      .vectorExpression()
      .optional()
      .describe('As a function of the initial position and the time'),
    velocity: option.vectorExpression().optional().describe('In place of the displacement'),
    coordinates: z
      .enum(['initial', 'current'])
      .default('initial')
      .describe("Whether x, y and z in the velocity are a node's initial position or its current one"),
  }),
  inject: { ...domainServices, state: tokens.state },
  create({ displacement, velocity, coordinates }, domain) {
    if (displacement && velocity)
      throw new OptionError('velocity', 'give a displacement or a velocity, not both.');
    if (displacement && coordinates === 'current') {
      throw new OptionError('coordinates', 'a displacement is always a function of the initial position.');
    }
    const mover = displacement
      ? byDisplacement(domain, displacement)
      : velocity && byVelocity(domain, velocity, coordinates === 'current', domain.state);
    if (!mover) throw new InputError('the mover "prescribed" needs a "displacement" or a "velocity".');
    return anywhere(domain, domain.constraints.driven) ? checkedAgainstBoundaries(domain, mover) : mover;
  },
});
