import { InputError, type DirectLibrary } from '@kinemesh/sdk';
import { cholmod } from './cholmod.js';
import { loadLibrary } from './load.js';
import { umfpack } from './umfpack.js';

interface Installed {
  readonly cholesky: DirectLibrary['analyse'];
  readonly lu: DirectLibrary['analyse'];
  /** Whether that is OpenBLAS. The reference BLAS would lose the gain many times over. */
  readonly fastBlas: boolean;
}

/** Nested dissection pays in bulky solids. In plane and slender ones, our own factorisation was measured to be faster. */
const LEAST_SECTION = 600;

const found = new Map<string | undefined, Installed | string>();

function load(): Installed | string {
  try {
    const [first, second] = [loadLibrary('cholmod'), loadLibrary('umfpack')];
    const fastBlas = first.optional('void *openblas_get_config()') !== undefined;
    return { cholesky: cholmod(first), lu: umfpack(second), fastBlas };
  } catch (error) {
    return (error as Error).message;
  }
}

/** The library, or the reason why there is none. */
function installed(): Installed | string {
  const folder = process.env.KINEMESH_SUITESPARSE;
  if (!found.has(folder)) found.set(folder, load());
  return found.get(folder)!;
}

function required(): Installed {
  const library = installed();
  if (typeof library !== 'string') return library;
  throw new InputError(
    `SuiteSparse is not available: ${library}. Install it (libsuitesparse-dev on Debian), name its folder in KINEMESH_SUITESPARSE, or use "direct".`,
  );
}

/** CHOLMOD for symmetric matrices, and UMFPACK for others and for those that prove indefinite. It loads at need. */
export const suiteSparse: DirectLibrary = {
  outruns({ dimension, symmetric, section }) {
    if (dimension < 3 || !symmetric || section < LEAST_SECTION) return false;
    const library = installed();
    return typeof library !== 'string' && library.fastBlas;
  },
  analyse(rowStart, column, symmetric) {
    const { cholesky, lu } = required();
    if (!symmetric) return lu(rowStart, column, false);
    const definite = cholesky(rowStart, column, true);
    let general: typeof definite | undefined;
    let current = definite;
    return {
      factorise(values) {
        const pivot = definite.factorise(values);
        current = pivot > 0 ? definite : (general ??= lu(rowStart, column, false));
        return current === definite ? pivot : current.factorise(values);
      },
      solve: (b, x) => current.solve(b, x),
      release() {
        definite.release();
        general?.release();
      },
    };
  },
};

/** For a case that names it. */
export function requiredSuiteSparse(): DirectLibrary {
  required();
  return suiteSparse;
}
