import { cross, sparsePattern, type StructuralModel } from '@kinemesh/sdk';
import { Rotation } from './rotation.js';
import { dot, padded, plus, times, triple, triplesOf, type Triple } from './vectors.js';

type Motion = Parameters<StructuralModel['residual']>[0];

/** The unknowns: the pivot's displacement, then the rotation vector. Those that are not free are held. */
export const FREEDOMS = ['x', 'y', 'z', 'rx', 'ry', 'rz'] as const;

export interface RigidProperties {
  readonly dimension: number;
  readonly mass: number;
  /** About the centre, by rows, as the body lies at first. */
  readonly inertia: readonly Triple[];
  readonly centre: Triple;
  readonly pivot: Triple;
  /** These three have one entry for each of the freedoms. */
  readonly free: readonly boolean[];
  readonly stiffness: readonly number[];
  readonly damping: readonly number[];
  /** A force at the centre, and a couple. */
  loads(time: number): { force: Triple; moment: Triple };
}

export const moved = (unknowns: Float64Array): Triple => padded(unknowns);
export const turned = (unknowns: Float64Array): Triple => triple((i) => unknowns[3 + i]);

/** Newton's and Euler's equations, with moments about the pivot. */
function residual(
  body: RigidProperties,
  { time, loadFactor, displacement: u, velocity: v, acceleration: a }: Motion,
  out: Float64Array,
): void {
  const rotation = new Rotation(turned(u));
  const omega = rotation.spin(turned(v));
  const alpha = rotation.angularAcceleration(turned(v), turned(a));
  const arm = rotation.turn(plus(body.centre, body.pivot, -1));
  const timesInertia = (x: Triple): Triple => {
    const inBody = rotation.turn(x, -1);
    return rotation.turn(triple((i) => dot(body.inertia[i], inBody)));
  };

  const loads = body.loads(time);
  const atCentre = plus(plus(moved(a), cross(alpha, arm)), cross(omega, cross(omega, arm)));
  const force = plus(times(body.mass, atCentre), loads.force, -loadFactor);
  const couple = plus(
    plus(timesInertia(alpha), cross(omega, timesInertia(omega))),
    loads.moment,
    -loadFactor,
  );
  out.set(force);
  out.set(rotation.spin(plus(couple, cross(arm, force)), -1), 3);
  for (let k = 0; k < 6; k++) out[k] += body.stiffness[k] * u[k] + body.damping[k] * v[k];
}

function pointMap(
  { dimension: d, pivot }: RigidProperties,
  points: Float64Array,
): ReturnType<StructuralModel['pointMap']> {
  const arms = triplesOf(points, d).map((point) => plus(point, pivot, -1));
  const write = (out: Float64Array, value: (arm: Triple) => Triple): void =>
    arms.forEach((arm, p) => out.set(value(arm).slice(0, d), p * d));
  return {
    gaps: new Float64Array(arms.length),
    displacement(u, out) {
      const rotation = new Rotation(turned(u));
      write(out, (arm) => plus(moved(u), rotation.shift(arm)));
    },
    gather(u, rates, out) {
      const rotation = new Rotation(turned(u));
      const omega = rotation.spin(turned(rates));
      write(out, (arm) => plus(moved(rates), cross(omega, rotation.turn(arm))));
    },
    spread(u, forces, factor, out) {
      const rotation = new Rotation(turned(u));
      let [total, moment] = [padded(), padded()];
      triplesOf(forces, d).forEach((force, p) => {
        total = plus(total, force);
        moment = plus(moment, cross(rotation.turn(arms[p]), force));
      });
      [...total, ...rotation.spin(moment, -1)].forEach((load, k) => (out[k] += factor * load));
    },
  };
}

export function rigidModel(body: RigidProperties): StructuralModel {
  const { free, mass, inertia } = body;
  const all = [0, 1, 2, 3, 4, 5];
  const turns = free.slice(3).includes(true);
  const offset = plus(body.centre, body.pivot, -1);
  const held = all.filter((k) => !free[k]);
  const aboutPivot = triple((i) => inertia[i][i] + mass * (dot(offset, offset) - offset[i] ** 2));

  return {
    pattern: sparsePattern(6, [{ nodes: Int32Array.from(all), nodesPerCell: 6 }]),
    blockSize: 1,
    linear: !turns,
    mass: turns ? 'coupled' : 'lumped',
    lumpedMass: Float64Array.of(mass, mass, mass, ...aboutPivot.map((moment) => moment || mass)),
    supports: { nodes: Int32Array.from(held), projectors: new Float64Array(held.length) },
    freeMotions: all
      .filter((k) => free[k] && body.stiffness[k] === 0)
      .map((k) => `${k < 3 ? 'move along' : 'turn about'} ${FREEDOMS[k % 3]}`),
    residual: (motion, out) => residual(body, motion, out),
    tangent(motion, weights, { values }) {
      if (!turns) {
        for (const k of all)
          values[7 * k] =
            weights.mass * mass + weights.damping * body.damping[k] + weights.stiffness * body.stiffness[k];
        return;
      }
      // Central differences, which are exact at any interval except in the angles.
      const parts = {
        displacement: weights.stiffness,
        velocity: weights.damping,
        acceleration: weights.mass,
      };
      const out = new Float64Array(6);
      for (const part of ['displacement', 'velocity', 'acceleration'] as const) {
        for (const j of all.filter((k) => free[k] && parts[part] !== 0)) {
          const interval = part === 'displacement' && j >= 3 ? 1e-5 : 1;
          for (const nudge of [interval, -interval]) {
            residual(body, { ...motion, [part]: motion[part].with(j, motion[part][j] + nudge) }, out);
            for (const i of all) values[6 * i + j] += (parts[part] * out[i]) / (2 * nudge);
          }
        }
      }
    },
    pointMap: (points) => pointMap(body, points),
  };
}
