/** A polynomial as C text, by Estrin's scheme, whose chains are short. `x2`, `x4` and `x8` hold the squares of `x1`. */
function estrin(coefficients: readonly number[], x: string): string {
  if (coefficients.length === 1) return coefficients[0].toExponential();
  const half = 2 ** Math.ceil(Math.log2(coefficients.length) - 1);
  return `(${estrin(coefficients.slice(0, half), x)} + ${x}${half} * ${estrin(coefficients.slice(half), x)})`;
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** log2((1 + s) / (1 - s)) / s in powers of s², for |s| ≤ 0.172; and 2^f for |f| ≤ 1/2. */
const LOGARITHM = Array.from({ length: 10 }, (_, k) => (2 * Math.LOG2E) / (2 * k + 1));
const EXPONENTIAL = Array.from({ length: 14 }, (_, k) => Math.LN2 ** k / factorial(k));

/**
 * `vpow` for AVX2 and AVX-512, in line: several times faster than a call, which also spills every register. Its error
 * is about 2 + |y| units in the last place. Whole and large exponents, and bases or powers that are not positive
 * normal numbers, are left to `vlibrary_pow`.
 */
export const INLINE_POWER = `INLINE vd vpow(vd x, vd y) {
  vd e = exponent(x * ${Math.SQRT2}), m = scaled(x, -e);
  vd s = (m - 1) / (m + 1), s1 = s * s, s2 = s1 * s1, s4 = s2 * s2, s8 = s4 * s4;
  vd n = nearest(y * (e + ${2 * Math.LOG2E} * s * (1 + s1 * ${1 / 3})));
  vd f1 = fused(y, e, -n) + y * s * ${estrin(LOGARITHM, 's')}, f2 = f1 * f1, f4 = f2 * f2, f8 = f4 * f4;
  vd power = scaled(${estrin(EXPONENTIAL, 'f')}, n);
  vm usual = lt_real(reals(1e-300), x) & lt_real(x, reals(1e300)) & lt_real(vabs(n), reals(1000));
  usual &= lt_real(vabs(y), reals(12)) & ne_real(y, nearest(y));
  return __builtin_expect(all(usual), 1) ? power : select_real(usual, power, vlibrary_pow(x, y));
}`;
