import { LIBRARY, type LibraryFunction } from '../ir/program.js';
import { AVX2 } from './targets/avx2.js';
import { AVX512 } from './targets/avx512.js';
import { PORTABLE } from './targets/portable.js';
import { list } from './targets/shared.js';
import { INLINE_POWER } from './vector-power.js';

/** The vector instructions that a machine and its compiler offer. */
export interface Target {
  /** 8 stands for AVX-512, 4 for AVX2 and 2 for portable vector types; 1 has none. */
  readonly lanes: number;
  /** The functions that glibc's libmvec has for this width. */
  readonly vectorMath: readonly LibraryFunction[];
}

/** `vd` holds reals, `vi` integers and `vm` truth values, one a lane. `Rows` holds an address a lane. */
const common = (lanes: number): string => `#define W ${lanes}
typedef double vd __attribute__((vector_size(8 * W)));
typedef i64 vi __attribute__((vector_size(8 * W)));
typedef int vint __attribute__((vector_size(4 * W), aligned(1)));
typedef float vfloat __attribute__((vector_size(4 * W), aligned(1)));
typedef double duo __attribute__((vector_size(16), aligned(1)));
typedef union { vi all; i64 lane[W]; } Rows;
#define LANE ((vi){${list(lanes, String)}})
#define reals(x) ((vd){${list(lanes, () => 'x')}})
#define ints(x) ((vi){${list(lanes, () => 'x')}})
#define EACH(type, value) ({ type each; for (int l = 0; l < W; l++) each[l] = value; each; })
#define CONVERT __builtin_convertvector
#define AT(type, r, l, k) ((type *)r.lane[l] + (k))
#define ROW(r, l, k) AT(double, r, l, k)
#define GET2(r, l, k) (*(duo *)ROW(r, l, k))
#define gather(vector, type, r, k) ((vector){${list(lanes, (l) => `*AT(type, r, ${l}, k)`)}})
#define scatter(type, r, k, v) (${list(lanes, (l) => `*AT(type, r, ${l}, k) = (v)[${l}]`)})
/* Reading the addresses back from memory is faster than taking them out of a register. */
#define ROWS(r, addresses) Rows r = { addresses }; __asm__("" : "+m"(r))
static __attribute__((noinline, cold, unused)) const int *pad(const int *list, int stride, i64 count, int *padded) {
  for (int l = 0; l < W; l++) padded[l * stride] = list[(l < count ? l : count - 1) * stride];
  return padded;
}
#define vabs(a) ((vd)((vi)(a) & 0x7fffffffffffffffLL))`;

function mathFunction(name: LibraryFunction, { lanes, vectorMath }: Target): string {
  const args = name === 'pow' || name === 'atan2' ? ['a', 'b'] : ['a'];
  const own = name === 'pow' && lanes >= 4 ? 'library_pow' : name;
  const head = `vd v${own}(${args.map((arg) => `vd ${arg}`).join(', ')})`;
  if (!vectorMath.includes(name)) {
    const call = `__builtin_${name}(${args.map((arg) => `${arg}[l]`).join(', ')})`;
    return `static __attribute__((noinline, const, unused)) ${head} { return EACH(vd, ${call}); }`;
  }
  // The name that the x86-64 vector function ABI gives it.
  const symbol = `_ZGV${{ 8: 'e', 4: 'd', 2: 'b' }[lanes]}N${lanes}${'v'.repeat(args.length)}_${name}`;
  return `${head} __asm__("${symbol}") __attribute__((const));`;
}

/** The vector operations that generated code is written in. */
export function vectorPrelude(target: Target): string {
  return [
    common(target.lanes),
    { 8: AVX512, 4: AVX2 }[target.lanes] ?? PORTABLE,
    '#define vsum(a, b) ((a) + (b))',
    ...LIBRARY.map((name) => mathFunction(name, target)),
    ...(target.lanes >= 4 ? [INLINE_POWER] : []),
  ].join('\n');
}
