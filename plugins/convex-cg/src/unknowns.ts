import { kernel, type Communicator, type Geometry, type Partition, type View } from '@kinemesh/sdk';
import type { Stage } from './stage.js';

/** What the integrator advances, and how a stage is read from it and written to it. */
export interface Unknowns {
  readonly state: Float64Array;
  readonly communicator: Communicator;
  /** Sets the stage's states, masses and positions. Within a step, a mover's paths hold; outside, its last word. */
  read(time: number, u: Float64Array, withinStep: boolean): void;
  /** Sets the mesh velocity where that follows the solution, which must have been read. */
  steer(step: number, view: View): void;
  /** Writes these states and masses, with the nodes a step further on. */
  write(states: Float64Array, masses: Float64Array, step: number, out: Float64Array): void;
}

/** On a fixed mesh they are the U_i. */
export function fixedUnknowns({ states, communicator }: Stage): Unknowns {
  return {
    state: new Float64Array(states.data.length),
    communicator,
    read: (_time, u) => states.data.set(u),
    steer() {},
    write: (next, _masses, _step, out) => out.set(next),
  };
}

/**
 * On a moving mesh they are m_i U_i, then the m_i, then the positions if the mover gives only velocities.
 * Runge-Kutta stages must combine these, and never the U_i, to be both conservative and convex.
 */
export function movingUnknowns(stage: Stage, geometry: Geometry, partition: Partition): Unknowns {
  const { compute, graph, law, states, masses, points, clock } = stage;
  const { size } = law;
  const { staged } = geometry;
  const velocities = stage.velocities!.data;
  const firstPosition = graph.nodes * (size + 1);
  staged?.takeOver();

  const unpack = compute.forEach(
    kernel({ size, states: states.data, masses }, ({ size, states, masses }, i: number, u: Float64Array) => {
      const mass = u[masses.length * size + i];
      masses[i] = mass;
      for (let k = 0; k < size; k++) states[i * size + k] = u[i * size + k] / mass;
    }),
    { name: 'unpack' },
  );
  const pack = compute.forEach(
    kernel({ size }, ({ size }, i: number, states: Float64Array, masses: Float64Array, out: Float64Array) => {
      out[masses.length * size + i] = masses[i];
      for (let k = 0; k < size; k++) out[i * size + k] = masses[i] * states[i * size + k];
    }),
    { name: 'pack' },
  );
  const move = compute.forEach(
    kernel({ points, velocities }, ({ points, velocities }, k: number, step: number, out: Float64Array) => {
      out[k] = points[k] + step * velocities[k];
    }),
    { name: 'moveNodes' },
  );

  return {
    state: new Float64Array(firstPosition + (staged ? points.length : 0)),
    communicator: partition.join([
      { items: stage.communicator, width: size },
      { items: stage.communicator, width: 1 },
      { items: partition.nodes, width: staged ? law.dimension : 0 },
    ]),
    read(time, u, withinStep) {
      unpack(graph.nodes, u);
      if (staged) points.set(u.subarray(firstPosition));
      else if (withinStep) geometry.pathAt(time, points, velocities);
      else {
        points.set(geometry.points);
        velocities.set(geometry.velocity);
      }
    },
    steer: (step, view) => staged?.velocities({ time: clock[0], step, points, view }, velocities),
    write(next, nextMasses, step, out) {
      pack(graph.nodes, next, nextMasses, out);
      if (staged) move(points.length, step, out.subarray(firstPosition));
    },
  };
}
