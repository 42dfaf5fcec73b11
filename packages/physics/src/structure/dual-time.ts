import type { Compute } from '@kinemesh/compute';
import type { Balance } from './balance.js';
import type { Weights } from './model.js';

/** The iteration is stable while the pseudo-step times the highest frequency is below 1. */
const CFL = 0.8;

type Values = Float64Array;

/**
 * The matrix-free dual time stepping of Suliman et al., equations (22) to (26). The displacement u and the
 * velocity v march side by side. The step's rule implies a velocity `implied` from u and an acceleration from v.
 */
function loopsOn(compute: Compute) {
  return {
    // (25)
    project: compute.forEach(
      (k: number, steps: Values, u: Values, v: Values, implied: Values, out: Values) => {
        out[k] = u[k] + steps[k] * (v[k] - implied[k]);
      },
      { name: 'dual time projection' },
    ),
    // (22) and (26), with the real-time terms implicit.
    update: compute.forEach(
      (
        k: number,
        steps: Values,
        mass: Values,
        residual: Values,
        v: Values,
        implied: Values,
        perU: number,
        perV: number,
        du: Values,
        dv: Values,
      ) => {
        const step = steps[k];
        dv[k] = (-step * residual[k]) / (mass[k] * (1 + step * perV));
        du[k] = (step * (v[k] + 1.5 * dv[k] - implied[k])) / (1 + step * perU);
      },
      { name: 'dual time update' },
    ),
    least: compute.reduce('min', (k: number, steps: Values) => steps[k]),
    // The force out of balance, and that which would close the gap between the two velocities.
    squares: compute.reduce(
      'sum',
      (k: number, steps: Values, mass: Values, residual: Values, v: Values, implied: Values) =>
        residual[k] ** 2 + ((mass[k] * (v[k] - implied[k])) / steps[k]) ** 2,
      { name: 'dual time residual' },
    ),
  };
}

export class DualTime {
  private readonly loops: ReturnType<typeof loopsOn>;
  private readonly vectors: Values[];

  /** `marching` is the velocity that marches. It is part of the state, since a steady run spreads over steps. */
  constructor(
    private readonly balance: Balance,
    private readonly marching: Values,
  ) {
    this.loops = loopsOn(balance.algebra.compute);
    this.vectors = [0, 1, 2, 3, 4, 5].map(() => balance.vector());
  }

  /** The residual that round-off alone would leave. */
  get floor(): number {
    const { model, rates, displacement, algebra, size } = this.balance;
    const stiffness = model.lumpedMass.map((mass, k) => mass * rates.frequency[k] ** 2 * displacement[k]);
    return 100 * Number.EPSILON * algebra.norm(size, stiffness);
  }

  /** Starts from the motion that the balance holds, whose velocity is the one that its displacement implies. */
  begin({ damping: perU, mass }: Weights): (span?: number) => number {
    const { balance, loops, marching: v } = this;
    const { algebra, size, displacement: u, velocity: implied, acceleration, rates, restraints } = balance;
    const { lumpedMass, blockSize } = balance.model;
    const [longest, steps, projected, residual, du, dv] = this.vectors;
    const perV = perU > 0 ? mass / perU : 0;
    if (perU > 0) v.set(implied);
    for (let first = 0; first < size; first += blockSize) {
      // One step for a node, so that it commutes with the supports; and none much longer than the real one.
      let rate = Math.max(perU, perV);
      for (let k = first; k < first + blockSize; k++)
        rate = Math.max(rate, (rates.frequency[k] + rates.decay[k]) / CFL);
      longest.fill(1 / (rate || 1), first, first + blockSize);
    }

    const shortest = loops.least(size, longest);
    const motion = { ...balance, displacement: projected };
    const iterate = (): number => {
      loops.project(size, steps, u, v, implied, projected);
      balance.residual(residual, motion);
      const norm = Math.sqrt(loops.squares(size, longest, lumpedMass, residual, v, implied));
      loops.update(size, steps, lumpedMass, residual, v, implied, perU, perV, du, dv);
      restraints.release(du);
      algebra.combine(size, 1, du, 1, u);
      algebra.combine(size, perU, du, 1, implied);
      algebra.combine(size, 1, dv, 1, v);
      algebra.combine(size, perV, dv, 1, acceleration);
      return norm;
    };
    return (span = shortest) => {
      const count = Math.ceil(span / shortest);
      steps.fill(0);
      algebra.combine(size, span / (count * shortest), longest, 1, steps);
      let largest = 0;
      for (let k = 0; k < count; k++) largest = Math.max(largest, iterate());
      return largest;
    };
  }
}
