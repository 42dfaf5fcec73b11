import { COMPARISONS, list } from './shared.js';

/** Eight lanes, through GCC's built-ins. */
export const AVX512 = `typedef unsigned char vm;
typedef double quad __attribute__((vector_size(32), aligned(1)));
typedef char vbyte __attribute__((vector_size(16)));
#define truths(x) ((vm)-(x))
#define any(m) (m)
#define all(m) ((m) == 255)
#define first_lanes(n) ((vm)((n) >= 8 ? 255 : (1 << (n)) - 1))
#define select_real(m, a, b) __builtin_ia32_blendmpd_512_mask(b, a, m)
#define select_int(m, a, b) __builtin_ia32_blendmq_512_mask(b, a, m)
${COMPARISONS.map(
  ([name, , real, int]) => `#define ${name}_real(a, b) __builtin_ia32_cmppd512_mask(a, b, ${real}, 255, 4)
#define ${name}_int(a, b) __builtin_ia32_cmpq512_mask(a, b, ${int}, 255)`,
).join('\n')}
/* The instructions pass on a NaN in b; the mask passes on one in a. */
#define vmin(a, b) __builtin_ia32_minpd512_mask(a, b, a, eq_real(a, a), 4)
#define vmax(a, b) __builtin_ia32_maxpd512_mask(a, b, a, eq_real(a, a), 4)
#define vsqrt(a) __builtin_ia32_sqrtpd512_mask(a, a, 255, 4)
#define vfloor(a) __builtin_ia32_rndscalepd_mask(a, 9, a, 255, 4)
#define vceil(a) __builtin_ia32_rndscalepd_mask(a, 10, a, 255, 4)
#define vtrunc(a) __builtin_ia32_rndscalepd_mask(a, 11, a, 255, 4)
#define nearest(a) __builtin_ia32_rndscalepd_mask(a, 8, a, 255, 4)
#define fused(a, b, c) __builtin_ia32_vfmaddpd512_mask(a, b, c, 255, 4)
#define exponent(a) __builtin_ia32_getexppd512_mask(a, a, 255, 4)
#define scaled(a, n) __builtin_ia32_scalefpd512_mask(a, n, a, 255, 4)
#define load_f64(p, m) __builtin_ia32_loadupd512_mask((const double *)(p), (vd){0}, m)
#define load_f32(p, m) __builtin_ia32_cvtps2pd512_mask(__builtin_ia32_loadups256_mask(p, (vfloat){0}, m), (vd){0}, 255, 4)
#define load_i32(p, m) __builtin_ia32_pmovsxdq512_mask(__builtin_ia32_loaddqusi256_mask(p, (vint){0}, m), (vi){0}, 255)
#define load_u8(p, m) __builtin_ia32_pmovzxbq512_mask(__builtin_ia32_loaddquqi128_mask((const char *)(p), (vbyte){0}, m), (vi){0}, 255)
#define store_f64(p, m, v) __builtin_ia32_storeupd512_mask(p, v, m)
#define store_f32(p, m, v) __builtin_ia32_storeups256_mask(p, CONVERT(v, vfloat), m)
#define store_i32(p, m, v) __builtin_ia32_pmovqd512mem_mask((void *)(p), v, m)
#define store_u8(p, m, v) __builtin_ia32_pmovqb512mem_mask((void *)(p), v, m)
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (vi){__VA_ARGS__})
#define EVEN(a, b) SHUFFLE(a, b, 0, 8, 2, 10, 4, 12, 6, 14)
#define ODD(a, b) SHUFFLE(a, b, 1, 9, 3, 11, 5, 13, 7, 15)
#define GET3(r, l, k) __builtin_ia32_loadupd256_mask(ROW(r, l, k), (quad){0}, 7)
#define GET4(r, l, k) (*(quad *)ROW(r, l, k))
#define PUT3(r, l, k, v) __builtin_ia32_storeupd256_mask(ROW(r, l, k), v, 7)
#define PUT4(r, l, k, v) (GET4(r, l, k) = v)
#define JOIN(low, high) __builtin_ia32_insertf64x4_mask(__builtin_ia32_pd512_256pd(low), high, 1, (vd){0}, 255)
#define PAIR(r, l, k) __builtin_ia32_vinsertf128_pd256(__builtin_ia32_pd256_pd(GET2(r, l, k)), GET2(r, l + 2, k), 1)
#define HALF(v, h) __builtin_ia32_extractf64x4_mask(v, h, (quad){0}, 255)
#define QUARTER(v, q) __builtin_ia32_extractf64x2_512_mask(v, q, (duo){0}, 255)
/* Rows of two to four numbers move whole, and are transposed in registers. */
#define load2(r, k, c) { \\
  vd a = JOIN(PAIR(r, 0, k), PAIR(r, 4, k)), b = JOIN(PAIR(r, 1, k), PAIR(r, 5, k)); \\
  c[0] = EVEN(a, b), c[1] = ODD(a, b); }
#define store2(r, k, c) { \\
  vd a = EVEN(c[0], c[1]), b = ODD(c[0], c[1]); \\
  ${list(8, (l) => `GET2(r, ${l}, k) = QUARTER(${'ab'[l % 2]}, ${l >> 1})`)}; }
#define LOAD(GET, r, k, c) { \\
  vd a = JOIN(GET(r, 0, k), GET(r, 2, k)), b = JOIN(GET(r, 1, k), GET(r, 3, k)); \\
  vd d = JOIN(GET(r, 4, k), GET(r, 6, k)), e = JOIN(GET(r, 5, k), GET(r, 7, k)); \\
  vd f = EVEN(a, b), g = ODD(a, b), h = EVEN(d, e), j = ODD(d, e); \\
  c[0] = SHUFFLE(f, h, 0, 1, 4, 5, 8, 9, 12, 13), c[2] = SHUFFLE(f, h, 2, 3, 6, 7, 10, 11, 14, 15); \\
  c[1] = SHUFFLE(g, j, 0, 1, 4, 5, 8, 9, 12, 13), c[3] = SHUFFLE(g, j, 2, 3, 6, 7, 10, 11, 14, 15); }
#define STORE(PUT, r, k, c) { \\
  vd f = SHUFFLE(c[0], c[2], 0, 1, 8, 9, 2, 3, 10, 11), h = SHUFFLE(c[0], c[2], 4, 5, 12, 13, 6, 7, 14, 15); \\
  vd g = SHUFFLE(c[1], c[3], 0, 1, 8, 9, 2, 3, 10, 11), j = SHUFFLE(c[1], c[3], 4, 5, 12, 13, 6, 7, 14, 15); \\
  vd a = EVEN(f, g), b = ODD(f, g), d = EVEN(h, j), e = ODD(h, j); \\
  ${list(8, (l) => `PUT(r, ${l}, k, HALF(${'ababdede'[l]}, ${(l >> 1) % 2}))`)}; }
#define load3(r, k, c) LOAD(GET3, r, k, c)
#define load4(r, k, c) LOAD(GET4, r, k, c)
#define store3(r, k, c) STORE(PUT3, r, k, c)
#define store4(r, k, c) STORE(PUT4, r, k, c)`;
