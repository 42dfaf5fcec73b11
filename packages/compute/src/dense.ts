import { kernel, type Vec } from './kernel.js';

/**
 * A kernel function that solves A X = B by LU with row pivoting, for a small A of `size` rows and
 * a B of `columns` columns, both stored by rows. X replaces B, and A is overwritten.
 * It returns the determinant of A; where that is zero, X is not finite.
 */
export function denseSolve(size: number, columns = 1): (a: Vec, b: Vec) => number {
  return kernel({ n: size, m: columns }, ({ n, m }, a: Vec, b: Vec) => {
    let determinant = 1;
    for (let k = 0; k < n; k++) {
      // Swapping as we search leaves no index that depends on the data, so lanes can share the code.
      for (let r = k + 1; r < n; r++) {
        if (Math.abs(a[r * n + k]) > Math.abs(a[k * n + k])) {
          determinant = -determinant;
          for (let c = k; c < n; c++) {
            const held = a[k * n + c];
            a[k * n + c] = a[r * n + c];
            a[r * n + c] = held;
          }
          for (let c = 0; c < m; c++) {
            const held = b[k * m + c];
            b[k * m + c] = b[r * m + c];
            b[r * m + c] = held;
          }
        }
      }
      const pivot = a[k * n + k];
      if (determinant !== 0) determinant *= pivot;
      const reciprocal = 1 / pivot;
      for (let c = k + 1; c < n; c++) a[k * n + c] *= reciprocal;
      for (let c = 0; c < m; c++) b[k * m + c] *= reciprocal;
      for (let r = k + 1; r < n; r++) {
        for (let c = k + 1; c < n; c++) a[r * n + c] -= a[r * n + k] * a[k * n + c];
        for (let c = 0; c < m; c++) b[r * m + c] -= a[r * n + k] * b[k * m + c];
      }
    }
    for (let k = n - 1; k > 0; k--) {
      for (let r = 0; r < k; r++) {
        for (let c = 0; c < m; c++) b[r * m + c] -= a[r * n + k] * b[k * m + c];
      }
    }
    return determinant;
  });
}

/** A kernel function that inverts a small matrix, which it overwrites, and returns its determinant. */
export function denseInverse(size: number): (a: Vec, inverse: Vec) => number {
  return kernel({ n: size, solve: denseSolve(size, size) }, ({ n, solve }, a: Vec, inverse: Vec) => {
    for (let r = 0; r < n; r++) for (let c = 0; c < n; c++) inverse[r * n + c] = r === c ? 1 : 0;
    return solve(a, inverse);
  });
}
