import { kernel, type ConservationLaw, type Vec } from '@kinemesh/sdk';
import { gasSides, TINY, waveCurves, type GasConstants, type Side } from './gas-side.js';
import { starPressure } from './star-pressure.js';

type ExactRiemann = NonNullable<ConservationLaw['exactRiemann']>;

/** p*, by bisection to the last digit; zero where a vacuum opens. */
function exactStarPressure(gamma: number, left: Side, right: Side): number {
  const { jump } = waveCurves(gamma);
  let low = 0;
  let high = 2 * starPressure(gamma).closedForm(left, right);
  for (let p = high / 2; p > low && p < high; p = (low + high) / 2) {
    if (jump(left, p) + jump(right, p) + right.velocity - left.velocity < 0) low = p;
    else high = p;
  }
  return low;
}

/**
 * One side's wave, mirrored if need be so that it runs into gas on its right. Along a ray it gives the density,
 * the gain in velocity towards that gas, and p + p∞. The ray's speed is relative to that gas too.
 */
function wave({ gamma, covolume }: GasConstants, side: Side, star: number): (ray: number, out: Vec) => void {
  const { jump, front } = waveCurves(gamma);
  const { density, pressure, sound, free } = side;
  const ratio = (gamma - 1) / (gamma + 1);
  const expansion =
    star > pressure
      ? (ratio * star + pressure) / (star + ratio * pressure)
      : (pressure / star) ** (1 / gamma);
  const behind = Float64Array.of(1 / (covolume + (free / density) * expansion), jump(side, star), star);
  const head = front(side, star);
  const starSound =
    (sound * free * (star / pressure) ** ((gamma - 1) / (2 * gamma))) / (1 - covolume * behind[0]);
  const tail = star > pressure ? head : behind[1] + starSound;
  const ahead = Float64Array.of(density, pressure, sound * free, free / density);

  return kernel(
    { gamma, covolume, ideal: covolume === 0, ahead, behind, edges: Float64Array.of(head, tail) },
    ({ gamma, covolume, ideal, ahead, behind, edges }, ray: number, out: Vec) => {
      if (ray <= edges[1]) {
        for (let k = 0; k < 3; k++) out[k] = behind[k];
        return;
      }
      // In the fan a (1 - bρ) has fallen to a fraction s, and the ray is the characteristic u + a.
      const gain = (s: number): number => (2 * ahead[2] * (s - 1)) / (gamma - 1);
      const freeVolume = (s: number): number => ahead[3] * Math.pow(s, -2 / (gamma - 1));
      let s = 1;
      if (ray < edges[0] && ideal) s = Math.max(2 + ((gamma - 1) * ray) / ahead[2], 0) / (gamma + 1);
      else if (ray < edges[0]) {
        s = 0.5;
        for (let half = 0.25; half > 1e-16; half /= 2) {
          s += gain(s) + ahead[2] * s * (1 + covolume / freeVolume(s)) < ray ? half : -half;
        }
      }
      out[0] = ray < edges[0] ? 1 / (covolume + freeVolume(s)) : ahead[0];
      out[1] = gain(s);
      out[2] = ahead[1] * Math.pow(s, (2 * gamma) / (gamma - 1));
    },
  );
}

export function gasExact(constants: GasConstants, dimension: number): ExactRiemann {
  const { size, prepare, along } = gasSides(constants, dimension);
  const { gamma, covolume, stiffness } = constants;
  return (leftState, rightState, direction) => {
    const [leftData, rightData] = [leftState, rightState].map((u) => {
      const data = new Float64Array(size);
      prepare(u, [0, 0, 0, 0], data);
      return data;
    });
    const [left, right] = [along(leftData, direction), along(rightData, direction)];
    const star = exactStarPressure(gamma, left, right);
    const { jump } = waveCurves(gamma);
    const contact = (left.velocity + right.velocity + jump(right, star) - jump(left, star)) / 2;
    const uses = {
      gamma,
      covolume,
      stiffness,
      dimension,
      TINY,
      leftData,
      rightData,
      leftWave: wave(constants, left, star),
      rightWave: wave(constants, right, star),
      normal: Float64Array.from(direction),
      speeds: Float64Array.of(left.velocity, contact, right.velocity),
    };
    return kernel(uses, (uses, ray: number, u: Vec) => {
      const { gamma, covolume, stiffness, dimension, leftData, rightData, normal, speeds } = uses;
      const onLeft = ray < speeds[1];
      const found = new Float64Array(3);
      if (onLeft) uses.leftWave(speeds[0] - ray, found);
      else uses.rightWave(ray - speeds[2], found);

      found[0] = Math.max(found[0], uses.TINY); // A vacuum too must have a velocity.
      u[0] = found[0];
      u[dimension + 1] = (found[2] / (gamma - 1) + stiffness) * (1 - covolume * found[0]);
      for (let d = 0; d < dimension; d++) {
        const velocity = onLeft
          ? leftData[4 + d] - found[1] * normal[d]
          : rightData[4 + d] + found[1] * normal[d];
        u[1 + d] = found[0] * velocity;
        u[dimension + 1] += 0.5 * found[0] * velocity * velocity;
      }
    });
  };
}
