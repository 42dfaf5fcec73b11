import { scrambled } from '../scrambled.js';
import type { Preconditioner } from '../solver.js';

/** Round-off can leave a pivot this large where there should be none, so we look closer. */
const SUSPECT_PIVOT = 1e-6;

/** What brings a matrix's entries to order one. */
export interface Scales {
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
}

/** Of the scaled matrix, in magnitude, by two steps of inverse iteration. */
function leastEigenvalue(inverse: Preconditioner, { rowScale, columnScale }: Scales): number {
  const b = scrambled(rowScale.length);
  const x = b.slice();
  let length = 1;
  for (let step = 0; step < 2; step++) {
    for (let k = 0; k < b.length; k++) b[k] = x[k] / (length * rowScale[k]);
    inverse.apply(b, x);
    let squares = 0;
    for (let k = 0; k < b.length; k++) squares += (x[k] /= columnScale[k]) ** 2;
    length = Math.sqrt(squares);
  }
  return 1 / length;
}

/** A factorised matrix counts as singular if, scaled to order one, it has an eigenvalue below `noise`. */
export function isSingular(
  inverse: Preconditioner,
  scales: Scales,
  leastPivot: number,
  noise = 2 * Number.EPSILON,
): boolean {
  if (leastPivot > SUSPECT_PIVOT) return false;
  return !(leastPivot > 0 && leastEigenvalue(inverse, scales) > noise);
}
