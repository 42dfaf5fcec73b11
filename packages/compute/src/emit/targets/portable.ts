import { byLanes, LANE_MASKS, list } from './shared.js';

/** Two lanes, in the vector types that GCC and Clang offer on any processor. */
export const PORTABLE = `${LANE_MASKS}
#define any(m) ((m)[0] | (m)[1])
#define all(m) ((m)[0] & (m)[1])
INLINE vi select_int(vm m, vi a, vi b) { return (m & a) | (~m & b); }
INLINE vd select_real(vm m, vd a, vd b) { return (vd)select_int(m, (vi)a, (vi)b); }
#define vmin(a, b) select_real(lt_real(a, b) | ne_real(a, a), a, b)
#define vmax(a, b) select_real(lt_real(b, a) | ne_real(a, a), a, b)
${['sqrt', 'floor', 'ceil', 'trunc'].map((f) => `#define v${f}(a) EACH(vd, __builtin_${f}((a)[l]))`).join('\n')}
${byLanes(2, 'f64', 'vd', 'double')}
${byLanes(2, 'f32', 'vd', 'float')}
${byLanes(2, 'i32', 'vi', 'int')}
${byLanes(2, 'u8', 'vi', 'unsigned char')}
${[2, 3, 4]
  .map(
    (n) => `#define load${n}(r, k, c) ${list(n, (j) => `c[${j}] = gather(vd, double, r, k + ${j})`)}
#define store${n}(r, k, c) ${list(n, (j) => `scatter(double, r, k + ${j}, c[${j}])`)}`,
  )
  .join('\n')}`;
