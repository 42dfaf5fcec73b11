import { byLanes, LANE_MASKS } from './shared.js';

/** Four lanes, through the built-ins of GCC and Clang. */
export const AVX2 = `${LANE_MASKS}
#define any(m) __builtin_ia32_movmskpd256((vd)(m))
#define all(m) (any(m) == 15)
#define select_real(m, a, b) __builtin_ia32_blendvpd256(b, a, (vd)(m))
#define select_int(m, a, b) ((vi)select_real(m, (vd)(a), (vd)(b)))
/* The instructions pass on a NaN in b. A lane of ones is a NaN too, and stands for one in a. */
#define vmin(a, b) ((vd)((vi)__builtin_ia32_minpd256(a, b) | ne_real(a, a)))
#define vmax(a, b) ((vd)((vi)__builtin_ia32_maxpd256(a, b) | ne_real(a, a)))
#define vsqrt(a) __builtin_ia32_sqrtpd256(a)
#define nearest(a) __builtin_ia32_roundpd256(a, 8)
#define vfloor(a) __builtin_ia32_roundpd256(a, 9)
#define vceil(a) __builtin_ia32_roundpd256(a, 10)
#define vtrunc(a) __builtin_ia32_roundpd256(a, 11)
#define fused(a, b, c) __builtin_ia32_vfmaddpd256(a, b, c)
/* The last bits of a number between 2^52 and 2^53 count its units. */
typedef unsigned long long vu __attribute__((vector_size(32)));
#define exponent(a) ((vd)((vu)(a) >> 52 | (vu)reals(0x1p52)) - (0x1p52 + 1023))
#define scaled(a, n) ((vd)((vu)(a) + ((vu)((n) + 0x1.8p52) << 52)))
#define load_f64(p, m) __builtin_ia32_maskloadpd256((const vd *)(p), m)
/* A masked store is slow on AMD's processors. */
INLINE void store_f64(double *p, vm m, vd v) {
  if (__builtin_expect(all(m), 1)) __builtin_memcpy(p, &v, sizeof v);
  else __builtin_ia32_maskstorepd256((vd *)p, m, v);
}
${byLanes(4, 'f32', 'vd', 'float')}
${byLanes(4, 'i32', 'vi', 'int')}
${byLanes(4, 'u8', 'vi', 'unsigned char')}
#ifdef __clang__
#define JOIN(low, high) __builtin_shufflevector(low, high, 0, 1, 2, 3)
#define EVEN(a, b) __builtin_shufflevector(a, b, 0, 4, 2, 6)
#define ODD(a, b) __builtin_shufflevector(a, b, 1, 5, 3, 7)
#else
#define JOIN(low, high) __builtin_ia32_vinsertf128_pd256(__builtin_ia32_pd256_pd(low), high, 1)
#define EVEN __builtin_ia32_unpcklpd256
#define ODD __builtin_ia32_unpckhpd256
#endif
#define HALF __builtin_ia32_vextractf128_pd256
/* Rows move two numbers at a time, and are transposed in registers. */
#define load2(r, k, c) { \\
  vd a = JOIN(GET2(r, 0, k), GET2(r, 2, k)), b = JOIN(GET2(r, 1, k), GET2(r, 3, k)); \\
  (c)[0] = EVEN(a, b), (c)[1] = ODD(a, b); }
#define store2(r, k, c) { \\
  vd a = EVEN((c)[0], (c)[1]), b = ODD((c)[0], (c)[1]); \\
  GET2(r, 0, k) = HALF(a, 0), GET2(r, 1, k) = HALF(b, 0), GET2(r, 2, k) = HALF(a, 1), GET2(r, 3, k) = HALF(b, 1); }
#define load3(r, k, c) { load2(r, k, c); c[2] = gather(vd, double, r, k + 2); }
#define load4(r, k, c) { load2(r, k, c); load2(r, k + 2, c + 2); }
#define store3(r, k, c) { store2(r, k, c); scatter(double, r, k + 2, c[2]); }
#define store4(r, k, c) { store2(r, k, c); store2(r, k + 2, c + 2); }`;
