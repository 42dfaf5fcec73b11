import type { Domain } from '../domain.js';

export interface BoundaryVelocities {
  /** Works out what the boundaries ask at a stage. */
  prepare(time: number, step: number, points: Float64Array): void;
  impose(velocity: Float64Array): void;
}

/** The time over which a boundary's displacement is differenced, as a fraction of the step. */
const INSTANT = 1e-3;

/**
 * A node keeps the part of its velocity that its boundary leaves free, and is given the rest. Whatever it has
 * strayed from its path or its wall, it makes up within a step.
 */
export function boundaryVelocities({ mesh, constraints }: Domain): BoundaryVelocities {
  const { dimension: d, points: initial } = mesh;
  const { driven, fixed, sliding, curved, coupled } = constraints;
  const [given, now, later] = [0, 1, 2].map(() => new Float64Array(initial.length));
  const projectors = Array.from(sliding, () => new Float64Array(d * d));
  const findProjectors = (): void =>
    sliding.forEach((node, s) => constraints.projector(node, now, projectors[s]));
  findProjectors();
  const entriesOf = (nodes: Int32Array): Int32Array =>
    new Int32Array(nodes.length * d).map((_, k) => nodes[Math.floor(k / d)] * d + (k % d));
  const [drivenEntries, fixedEntries, slidingEntries, coupledEntries] = [
    driven,
    fixed,
    sliding,
    coupled.nodes,
  ].map(entriesOf);
  const wanted = new Float64Array(d);

  return {
    prepare(time, step, points) {
      const rate = step > 0 ? 1 / step : 0;
      if (driven.length > 0) {
        const instant = step > 0 ? INSTANT * step : 1e-9;
        constraints.drive(time, now);
        constraints.drive(time + instant, later);
        for (const k of drivenEntries)
          given[k] = (later[k] - now[k]) / instant + rate * (initial[k] + now[k] - points[k]);
        coupledEntries.forEach((k, own) => (given[k] = coupled.velocity[own]));
      }
      if (!curved) return;
      for (const k of slidingEntries) now[k] = points[k] - initial[k];
      constraints.slide(sliding, now);
      for (const k of slidingEntries) given[k] = rate * (initial[k] + now[k] - points[k]);
      findProjectors();
    },
    impose(velocity) {
      sliding.forEach((node, s) => {
        for (let a = 0; a < d; a++) wanted[a] = velocity[node * d + a];
        for (let a = 0; a < d; a++) {
          velocity[node * d + a] = given[node * d + a];
          for (let b = 0; b < d; b++) velocity[node * d + a] += projectors[s][a * d + b] * wanted[b];
        }
      });
      constraints.tie(velocity);
      for (const k of drivenEntries) velocity[k] = given[k];
      for (const k of fixedEntries) velocity[k] = 0;
    },
  };
}
