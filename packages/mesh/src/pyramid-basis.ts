import { denseInverse } from '@kinemesh/compute';
import { jacobi, jacobiSlope } from './gauss.js';
import type { Basis } from './basis.js';

/**
 * The nodal basis in the rational space of Bergot, Cohen and Duruflé (2010), whose traces are those of
 * tetrahedra and hexahedra. Gradients at the apex are their limits along the axis.
 */
export function pyramidBasis(degree: number, nodes: Float64Array): Basis {
  const count = nodes.length / 3;
  const modeValues = new Float64Array(count);
  const modeGradients = new Float64Array(3 * count);

  /** The orthogonal modes P_i(a) P_j(b) (1 - z)^m P_k^(2m+2,0)(z), with m = max(i, j). */
  function evaluateModes(point: ArrayLike<number>): void {
    const width = 1 - point[2];
    const atApex = Math.abs(width) < 1e-14;
    const a = atApex ? 0.5 : point[0] / width;
    const b = atApex ? 0.5 : point[1] / width;
    let mode = 0;
    for (let i = 0; i <= degree; i++) {
      for (let j = 0; j <= degree; j++) {
        const m = Math.max(i, j);
        const [f, df] = [jacobi(i, 0, 0, 2 * a - 1), 2 * jacobiSlope(i, 0, 0, 2 * a - 1)];
        const [g, dg] = [jacobi(j, 0, 0, 2 * b - 1), 2 * jacobiSlope(j, 0, 0, 2 * b - 1)];
        for (let k = 0; k <= degree - m; k++, mode++) {
          const h = jacobi(k, 2 * m + 2, 0, 1 - 2 * width);
          const dh = 2 * jacobiSlope(k, 2 * m + 2, 0, 1 - 2 * width);
          const lowered = m === 0 ? 0 : width ** (m - 1) * h;
          modeValues[mode] = f * g * width ** m * h;
          modeGradients[3 * mode] = df * g * lowered;
          modeGradients[3 * mode + 1] = f * dg * lowered;
          modeGradients[3 * mode + 2] =
            (a * df * g + b * f * dg - m * f * g) * lowered + f * g * width ** m * dh;
        }
      }
    }
  }

  const vandermonde = new Float64Array(count * count);
  for (let node = 0; node < count; node++) {
    evaluateModes(nodes.subarray(3 * node, 3 * node + 3));
    vandermonde.set(modeValues, node * count);
  }
  const inverseVandermonde = new Float64Array(count * count);
  denseInverse(count)(vandermonde, inverseVandermonde);

  const combine =
    (modes: Float64Array, width: number): Basis['values'] =>
    (point, out) => {
      evaluateModes(point);
      for (let node = 0; node < count; node++) {
        for (let axis = 0; axis < width; axis++) {
          let sum = 0;
          for (let mode = 0; mode < count; mode++)
            sum += inverseVandermonde[mode * count + node] * modes[width * mode + axis];
          out[width * node + axis] = sum;
        }
      }
    };
  return { values: combine(modeValues, 1), gradients: combine(modeGradients, 3) };
}
