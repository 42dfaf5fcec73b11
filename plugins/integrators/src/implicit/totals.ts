import { denseSolve, kernel } from '@kinemesh/sdk';
import type { Equations } from './equations.js';

type Values = Float64Array;

/**
 * An unfinished iteration leaves a residual whose sum is mass, momentum and energy from nowhere. This returns what
 * finds the shift, the same at all nodes, that makes those sums zero: one Newton step on the summed equations, with the
 * matrix as it stands. Where nothing crosses the boundary they are linear, so the totals are kept to round-off.
 */
export function balancingShift({ algebra, matrix }: Equations): (residual: Values, shift: Values) => void {
  const { pattern, blockSize: size, values } = matrix;
  const [summed, defect] = [new Float64Array(size * size), new Float64Array(size)];
  const uses = {
    size,
    values,
    summed,
    defect,
    rowStart: pattern.rowStart,
    owned: algebra.communicator.owned(pattern.rows),
  };
  const sumEquation = algebra.compute.forEach(
    kernel(
      uses,
      ({ size, values, summed, defect, rowStart, owned }, r: number, rows: number, residual: Values) => {
        const row = new Float64Array(size);
        let total = 0;
        for (let node = 0; node < rows; node++) {
          if (owned && owned[node] === 0) continue;
          for (let slot = rowStart[node]; slot < rowStart[node + 1]; slot++) {
            for (let c = 0; c < size; c++) row[c] += values[(slot * size + r) * size + c];
          }
          total -= residual[node * size + r];
        }
        for (let c = 0; c < size; c++) summed[r * size + c] = row[c];
        defect[r] = total;
      },
    ),
    { name: 'summedEquations', vectorise: false },
  );
  const solve = denseSolve(size);

  return (residual, shift) => {
    sumEquation(size, pattern.rows, residual);
    for (const sums of [summed, defect]) algebra.communicator.combine('sum', sums);
    solve(summed, defect);
    for (let k = 0; k < shift.length; k++) shift[k] = defect[k % size];
  };
}
