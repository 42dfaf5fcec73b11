// Settings of the whole process, which the command makes and a program that imports Kinemesh is spared.
import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';

/**
 * Hot loops are kernels, and most other code runs once. V8 is tuned for the opposite: left alone, it spends
 * a third of a short run on optimising set-up. Bytecode holds only under the flags that it was made with.
 */
export function tuneEngine() {
  // Later versions have a cheaper tier of their own for such code, and other flags.
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString('--interrupt-budget=300000');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
}

const MEGABYTE = 2 ** 20;
const RESERVE = 512 * MEGABYTE;
const MALLOC = { trimThreshold: -1, topPad: -2, mmapThreshold: -3 };
const MADV_HUGEPAGE = 14;

/**
 * Faulting arrays in, 4 kB at a time, can take a fifth of a short run. So glibc's heap is extended once, by addresses
 * that cost nothing until they are used, and Linux is asked to fill them with pages of 2 MB.
 */
export function reserveLargePages() {
  if (process.platform !== 'linux') return;
  try {
    const libc = createRequire(import.meta.url)('koffi').load('libc.so.6');
    const [mallopt, malloc, free, sbrk, madvise] = [
      'int mallopt(int, int)',
      'uintptr_t malloc(size_t)',
      'void free(uintptr_t)',
      'uintptr_t sbrk(intptr_t)',
      'int madvise(uintptr_t, size_t, int)',
    ].map((signature) => libc.func(signature));
    const start = Math.ceil(Number(sbrk(0)) / MEGABYTE) * MEGABYTE;
    mallopt(MALLOC.mmapThreshold, 32 * MEGABYTE);
    mallopt(MALLOC.trimThreshold, 2 * RESERVE);
    mallopt(MALLOC.topPad, RESERVE);
    free(malloc(16 * MEGABYTE));
    mallopt(MALLOC.topPad, MEGABYTE / 8);
    if (Number(sbrk(0)) >= start + RESERVE) madvise(start, RESERVE, MADV_HUGEPAGE);
  } catch {
    // Without glibc, memory comes as it did.
  }
}
