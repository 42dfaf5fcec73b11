import { kernel } from '@kinemesh/compute';
import { compiled } from '../compiled.js';

/**
 * Finds scales that bring a matrix's entries to order one, so that pivots can be judged in any
 * units: by the diagonal where it is symmetric, else by rows and then by columns.
 * Returns 1; or 0 if a row or column is empty; or NaN if an entry is not finite.
 */
export function equilibrate(
  size: number,
  symmetric: number,
  rowStart: Int32Array,
  column: Int32Array,
  values: Float64Array,
  rowScale: Float64Array,
  columnScale: Float64Array,
): number {
  const rows = rowStart.length - 1;
  let outcome = 1;
  for (let k = 0; k < columnScale.length; k++) columnScale[k] = 0;
  for (let i = 0; i < rows; i++) {
    for (let r = 0; r < size; r++) {
      let total = 0;
      let diagonal = 0;
      for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
        const at = (slot * size + r) * size;
        for (let c = 0; c < size; c++) total += Math.abs(values[at + c]);
        if (column[slot] === i) diagonal = Math.abs(values[at + r]);
      }
      if (!Number.isFinite(total)) return NaN;
      if (total === 0) outcome = 0;
      const scale = 1 / (symmetric ? Math.sqrt(diagonal > 0 ? diagonal : total) : total);
      rowScale[i * size + r] = scale;
      if (symmetric) columnScale[i * size + r] = 1 / scale;
      else if (total > 0) {
        for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
          for (let c = 0; c < size; c++) {
            columnScale[column[slot] * size + c] += scale * Math.abs(values[(slot * size + r) * size + c]);
          }
        }
      }
    }
  }
  for (let k = 0; k < rows * size; k++) {
    if (columnScale[k] === 0) outcome = 0;
    columnScale[k] = 1 / columnScale[k];
  }
  return outcome;
}

/** Copies the scaled matrix into cleared panels, and returns what `equilibrate` does. */
export const scatterLoop = compiled((compute) =>
  compute.serial(
    kernel(
      { equilibrate },
      (
        { equilibrate },
        size: number,
        rowStart: Int32Array,
        column: Int32Array,
        values: Float64Array,
        destination: Int32Array,
        stride: Int32Array,
        rowScale: Float64Array,
        columnScale: Float64Array,
        upper: number,
        panels: Float64Array,
      ) => {
        const outcome = equilibrate(
          size,
          upper === 0 ? 1 : 0,
          rowStart,
          column,
          values,
          rowScale,
          columnScale,
        );
        for (let i = 0; i < rowStart.length - 1; i++) {
          for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
            const height = stride[slot];
            if (height > 0 || upper > 0) {
              const corner = destination[slot] + (height > 0 ? 0 : upper);
              const down = height > 0 ? 1 : -height;
              const across = height > 0 ? height : 1;
              for (let r = 0; r < size; r++) {
                for (let c = 0; c < size; c++) {
                  const scale = rowScale[i * size + r] * columnScale[column[slot] * size + c];
                  panels[corner + r * down + c * across] = scale * values[(slot * size + r) * size + c];
                }
              }
            }
          }
        }
        return outcome;
      },
    ),
    { name: 'direct scatter' },
  ),
);
