import { NumericalError, type DirectLibrary } from '@kinemesh/sdk';
import { koffi, onOneThread, widened, type Library } from './load.js';

/**
 * Offsets in bytes of the few settings that we change in `cholmod_common`, with their defaults. Its start is the same
 * in SuiteSparse 5 to 7. Its size and the rest are not, so it gets ample room and its status is never read.
 */
const COMMON = {
  bytes: 16_384,
  supernodal: { at: 48, initially: 1 },
  quickReturnIfNotPosdef: { at: 136, initially: 0 },
  print: { at: 144, initially: 3 },
};
const ALWAYS_SUPERNODAL = 2;
const [UPPER, LONG, REAL, DOUBLE, SYSTEM_A] = [1, 2, 1, 0, 0];
/** Where `cholmod_dense` has its numbers. */
const DENSE_VALUES = 32;

/** A C structure of sizes and pointers, and then of `int`s. */
function structure(words: readonly (number | ArrayBufferView)[], ints: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(8 * words.length + 4 * ints.length);
  const values = words.map((word) => (typeof word === 'number' ? BigInt(word) : koffi().address(word)));
  new BigUint64Array(bytes.buffer, 0, words.length).set(values);
  new Int32Array(bytes.buffer, 8 * words.length).set(ints);
  return bytes;
}

function outOfMemory(count: number): never {
  throw new NumericalError(
    `CHOLMOD ran out of memory on ${count} unknowns. Use cg with the amg preconditioner.`,
  );
}

/** Supernodal Cholesky factors (Chen, Davis, Hager and Rajamanickam 2008). An indefinite matrix gets none. */
export function cholmod(library: Library): DirectLibrary['analyse'] {
  const analyse = library.find('uintptr_t cholmod_l_analyze(void *, void *)');
  const factorise = library.find('int cholmod_l_factorize(void *, uintptr_t, void *)');
  const leastPivot = library.find('double cholmod_l_rcond(uintptr_t, void *)');
  const solve = library.find('void *cholmod_l_solve(int, uintptr_t, void *, void *)');
  const freeDense = library.find('int cholmod_l_free_dense(void *, void *)');
  const freeFactor = library.find('int cholmod_l_free_factor(void *, void *)');
  const freeWork = library.find('int cholmod_l_free_work(void *)');
  const copy = library.find('void memcpy(void *, void *, size_t)');
  const alone = onOneThread(library);
  const { address, decode } = koffi();

  const common = new Int32Array(COMMON.bytes / 4);
  library.find('int cholmod_l_start(void *)')(common);
  const { supernodal, quickReturnIfNotPosdef, print } = COMMON;
  if ([supernodal, quickReturnIfNotPosdef, print].some(({ at, initially }) => common[at / 4] !== initially)) {
    throw new Error('its CHOLMOD has an unknown layout');
  }
  common[supernodal.at / 4] = ALWAYS_SUPERNODAL;
  common[quickReturnIfNotPosdef.at / 4] = 1;
  common[print.at / 4] = 0;

  return (rowStart, column) => {
    const count = rowStart.length - 1;
    const [start, index] = [widened(rowStart), widened(column)];
    // The rows of a symmetric matrix are its columns. They are sorted and packed.
    const sparse = (values?: Float64Array): Uint8Array =>
      structure(
        [count, count, column.length, start, index, 0, values ?? 0, 0],
        [UPPER, LONG, values ? REAL : 0, DOUBLE, 1, 1],
      );
    const factor = alone(() => analyse(sparse(), common)) || outOfMemory(count);
    return {
      factorise(values) {
        if (!alone(() => factorise(sparse(values), factor, common))) outOfMemory(count);
        return leastPivot(factor, common);
      },
      solve(b, x) {
        const right = structure([count, 1, count, count, b, 0], [REAL, DOUBLE]);
        const solution = alone(() => solve(SYSTEM_A, factor, right, common)) || outOfMemory(count);
        copy(x, decode(solution, DENSE_VALUES, 'void *'), 8 * count);
        freeDense(BigUint64Array.of(address(solution)), common);
      },
      release() {
        freeFactor(BigUint64Array.of(BigInt(factor)), common);
        freeWork(common);
      },
    };
  };
}
