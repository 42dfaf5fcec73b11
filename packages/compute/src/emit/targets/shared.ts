export const list = (length: number, item: (lane: number) => string): string =>
  Array.from({ length }, (_, lane) => item(lane)).join(', ');

/** Each with its sign in C, and its AVX-512 predicates for reals and for integers. */
export const COMPARISONS = [
  ['lt', '<', 17, 1],
  ['le', '<=', 18, 2],
  ['eq', '==', 0, 0],
  ['ne', '!=', 4, 4],
] as const;

/** Truth values as whole lanes of ones or zeros, for targets without mask registers. */
export const LANE_MASKS = `typedef vi vm;
#define truths(x) ints(-(i64)(x))
#define first_lanes(n) lt_int(LANE, ints(n))
${COMPARISONS.map(
  ([name, sign]) => `#define ${name}_real(a, b) ((vm)((a) ${sign} (b)))
#define ${name}_int ${name}_real`,
).join('\n')}`;

/** Masked loads and stores of neighbouring elements, one lane at a time unless all are on. */
export const byLanes = (lanes: number, name: string, vector: string, type: string): string => `\
static __attribute__((noinline, cold, unused)) ${vector} some_${name}(const ${type} *p, vm m) { return EACH(${vector}, m[l] ? p[l] : 0); }
static __attribute__((noinline, cold, unused)) void put_${name}(${type} *p, vm m, ${vector} v) { for (int l = 0; l < W; l++) if (m[l]) p[l] = v[l]; }
INLINE ${vector} load_${name}(const ${type} *p, vm m) { return all(m) ? (${vector}){${list(lanes, (l) => `p[${l}]`)}} : some_${name}(p, m); }
INLINE void store_${name}(${type} *p, vm m, ${vector} v) { if (all(m)) ${list(lanes, (l) => `p[${l}] = v[${l}]`)}; else put_${name}(p, m, v); }`;
