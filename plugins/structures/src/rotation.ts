import { cross } from '@kinemesh/sdk';
import { dot, plus, times, type Triple } from './vectors.js';

/** Below this squared angle the coefficients come from their series, since the closed forms cancel. */
const SMALL = 1e-3;

/** A finite rotation, given by its axis times its angle θ. */
export class Rotation {
  /** sin φ / φ, (1 - cos φ) / φ² and (φ - sin φ) / φ³; then the last two's derivatives, over φ. */
  private readonly c: number[];

  constructor(private readonly theta: Triple) {
    const s = dot(theta, theta);
    if (s < SMALL) {
      const series = (a: number, b: number, c: number): number => 1 / a - s / b + (s * s) / c;
      this.c = [
        series(1, 6, 120),
        series(2, 24, 720),
        series(6, 120, 5040),
        -series(12, 180, 6720),
        -series(60, 1260, 60480),
      ];
    } else {
      const sinc = Math.sin(Math.sqrt(s)) / Math.sqrt(s);
      const [a, b] = [(1 - Math.cos(Math.sqrt(s))) / s, (1 - sinc) / s];
      this.c = [sinc, a, b, (sinc - 2 * a) / s, (a - 3 * b) / s];
    }
  }

  /** R x - x, by Rodrigues' formula; with a `sense` of -1, for the inverse rotation. */
  shift(x: Triple, sense = 1): Triple {
    return this.terms(x, sense * this.c[0], this.c[1]);
  }

  turn(x: Triple, sense = 1): Triple {
    return plus(x, this.shift(x, sense));
  }

  /** The angular velocity T dθ/dt; with a `sense` of -1, the transpose of T, which takes moments to forces on θ. */
  spin(rate: Triple, sense = 1): Triple {
    return plus(rate, this.terms(rate, sense * this.c[1], this.c[2]));
  }

  angularAcceleration(rate: Triple, acceleration: Triple): Triple {
    const { theta, c } = this;
    const growth = dot(theta, rate);
    const fromT = plus(this.terms(rate, c[3] * growth, c[4] * growth), cross(rate, cross(theta, rate)), c[2]);
    return plus(this.spin(acceleration), fromT);
  }

  /** a θ × x + b θ × (θ × x) */
  private terms(x: Triple, a: number, b: number): Triple {
    const once = cross(this.theta, x);
    return plus(times(a, once), cross(this.theta, once), b);
  }
}
