import { kernel, type Vec, type WaveFan } from '@kinemesh/sdk';
import { gasSides, waveCurves, type GasConstants, type Side } from './gas-side.js';
import { starPressure } from './star-pressure.js';

/** The extreme speeds grow with the pressure between the waves, so any bound on that encloses the fan. */
export function fanAt(
  constants: GasConstants,
  dimension: number,
  pressure: (left: Side, right: Side) => number,
): WaveFan['closedForm'] {
  const { gamma } = constants;
  return kernel(
    { gamma, pressure, along: gasSides(constants, dimension).along, front: waveCurves(gamma).front },
    ({ gamma, pressure, along, front }, leftData: Vec, rightData: Vec, normal: Vec, out: Vec) => {
      const left = along(leftData, normal);
      const right = along(rightData, normal);
      if (left.density > 0 && right.density > 0) {
        const star = pressure(left, right);
        out[0] = left.velocity - front(left, star);
        out[1] = right.velocity + front(right, star);
      } else if (left.density > 0) {
        // Guermond and Popov (2016), (3.1) and (3.2): one rarefaction, into a vacuum.
        out[0] = left.velocity - left.sound;
        out[1] = left.velocity + (2 * left.sound * left.free) / (gamma - 1);
      } else {
        out[0] = right.velocity - (2 * right.sound * right.free) / (gamma - 1);
        out[1] = right.velocity + right.sound;
      }
    },
  );
}

export function gasFan(constants: GasConstants, dimension: number): WaveFan {
  const { size, prepare } = gasSides(constants, dimension);
  const { closedForm, bracket } = starPressure(constants.gamma);
  return {
    size,
    prepare,
    closedForm: fanAt(constants, dimension, closedForm),
    iterative(tolerance, on) {
      const upperEnd = kernel({ enclose: bracket(tolerance, on) }, ({ enclose }, left: Side, right: Side) => {
        const ends = new Float64Array(2);
        enclose(left, right, ends);
        return ends[1];
      });
      return fanAt(constants, dimension, upperEnd);
    },
  };
}
