import type { Problem } from './problem.js';

type Values = Float64Array;

/** Where nothing moves at all, the stabilisation vanishes, but must not divide by zero on the way. */
const LEAST_SPEED = 1e-60;
/** A range below this part of the values themselves is no discontinuity. */
const LEAST_RANGE = 1e-6;
/** The part of a scalar's greatest speed that counts where it stands still. */
const STANDING = 0.5;

/**
 * A gas has its own density and speed of sound to measure against. A scalar has only what its solution shows, which
 * is taken at the start of each step. Kernels hold the two arrays.
 */
export class Scales {
  readonly speed = Float64Array.of(LEAST_SPEED);
  readonly perRange = Float64Array.of(0);
  private readonly largest;

  constructor(
    private readonly problem: Problem,
    speedAt: (node: number, time: number, state: Values) => number,
  ) {
    const { compute, law } = problem;
    this.largest =
      law.size === 1
        ? {
            value: compute.reduce('max', (node: number, sign: number, state: Values) => sign * state[node], {
              name: 'supgRange',
            }),
            speed: compute.reduce('max', speedAt, { name: 'supgSpeed' }),
          }
        : undefined;
  }

  update(time: number, state: Values): void {
    if (!this.largest) return;
    const { value, speed } = this.largest;
    const count = state.length;
    const maxima = Float64Array.of(
      value(count, 1, state),
      value(count, -1, state),
      speed(count, time, state),
    );
    this.problem.communicator.combine('max', maxima);
    const [most, least, fastest] = [maxima[0], -maxima[1], maxima[2]];
    const range = most - least + LEAST_RANGE * Math.abs(most);
    this.perRange[0] = range > 1e-100 ? 1 / range : 0;
    this.speed[0] = STANDING * fastest + LEAST_SPEED;
  }
}
