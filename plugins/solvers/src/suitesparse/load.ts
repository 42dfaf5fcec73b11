import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Koffi from 'koffi';

/** A function of a C library. Pointers that we only hand back are whole numbers. */
export type Foreign = (...args: unknown[]) => number;

export interface Library {
  /** By a C declaration. Throws if it is not there. */
  find(declaration: string): Foreign;
  /** Undefined if neither the library nor any that it loads has it. */
  optional(declaration: string): Foreign | undefined;
}

export const koffi = (): typeof Koffi => createRequire(import.meta.url)('koffi');

/** The libraries' own major versions in SuiteSparse 7, 6 and 5. Others may lay their structures out differently. */
const VERSIONS = { cholmod: [5, 4, 3], umfpack: [6, 5] };

/** From the folder that `KINEMESH_SUITESPARSE` names, or else from where the system looks. */
export function loadLibrary(name: keyof typeof VERSIONS): Library {
  if (!['x64', 'arm64'].includes(process.arch)) throw new Error(`it is not supported on ${process.arch}`);
  for (const version of VERSIONS[name]) {
    const file = process.platform === 'darwin' ? `lib${name}.${version}.dylib` : `lib${name}.so.${version}`;
    const library = attempt(() => koffi().load(join(process.env.KINEMESH_SUITESPARSE ?? '', file)));
    if (!library) continue;
    const find = (declaration: string): Foreign => library.func(declaration) as Foreign;
    return { find, optional: (declaration) => attempt(() => find(declaration)) };
  }
  throw new Error(`lib${name} of SuiteSparse 5, 6 or 7 could not be loaded`);
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Indices of 64 bits, under which a factor's size has no limit but memory. */
export function widened(indices: Int32Array): Int32Array {
  const wide = new Int32Array(2 * indices.length);
  for (let k = 0; k < indices.length; k++) wide[2 * k] = indices[k];
  return wide;
}

/**
 * Gives a way to call into a library on one thread. CHOLMOD would start four whatever the run allows, and a threaded
 * BLAS rounds differently on each number of them.
 */
export function onOneThread(library: Library): <Result>(work: () => Result) => Result {
  library.optional('void openblas_set_num_threads(int)')?.(1);
  const levels = library.optional('int omp_get_max_active_levels()');
  const setLevels = library.optional('void omp_set_max_active_levels(int)');
  return (work) => {
    const before = levels?.();
    setLevels?.(0);
    try {
      return work();
    } finally {
      setLevels?.(before);
    }
  };
}
