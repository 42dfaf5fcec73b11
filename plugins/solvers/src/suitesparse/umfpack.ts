import { NumericalError, type DirectLibrary } from '@kinemesh/sdk';
import { onOneThread, widened, type Library } from './load.js';

const CONTROL = { size: 20, strategy: 5, refinements: 7, ordering: 10, scaling: 16 };
const INFO = { size: 90, leastPivot: 67 };
const [SYMMETRIC_PATTERN, AMD_OR_METIS] = [3, 0];
/** UMFPACK takes our rows for columns. */
const TRANSPOSED = 1;
const OUT_OF_MEMORY = -1;

/** Multifrontal L U factors with threshold pivoting (Davis 2004). */
export function umfpack(library: Library): DirectLibrary['analyse'] {
  const matrix = 'void *, void *, void *';
  const symbolic = library.find(
    `int umfpack_dl_symbolic(int64_t, int64_t, ${matrix}, void *, void *, void *)`,
  );
  const numeric = library.find(`int umfpack_dl_numeric(${matrix}, uintptr_t, void *, void *, void *)`);
  const solve = library.find(
    `int umfpack_dl_solve(int64_t, ${matrix}, void *, void *, uintptr_t, void *, void *)`,
  );
  const freeSymbolic = library.find('void umfpack_dl_free_symbolic(void *)');
  const freeNumeric = library.find('void umfpack_dl_free_numeric(void *)');
  const alone = onOneThread(library);

  const control = new Float64Array(CONTROL.size);
  library.find('void umfpack_dl_defaults(void *)')(control);
  control[CONTROL.strategy] = SYMMETRIC_PATTERN;
  control[CONTROL.ordering] = AMD_OR_METIS;
  control[CONTROL.refinements] = control[CONTROL.scaling] = 0;
  const info = new Float64Array(INFO.size);

  return (rowStart, column) => {
    const count = rowStart.length - 1;
    const call = (work: () => number): void => {
      const status = alone(work);
      if (status >= 0) return;
      const what = status === OUT_OF_MEMORY ? 'ran out of memory' : `failed with status ${status}`;
      throw new NumericalError(
        `UMFPACK ${what} on ${count} unknowns. Use gmres with the ilu preconditioner.`,
      );
    };
    const [start, index] = [widened(rowStart), widened(column)];
    const [analysis, factors] = [new BigUint64Array(1), new BigUint64Array(1)];
    // It sees no values, so a resumed run gets the same order.
    call(() => symbolic(count, count, start, index, null, analysis, control, info));
    return {
      factorise(values) {
        freeNumeric(factors);
        call(() => numeric(start, index, values, analysis[0], factors, control, info));
        return info[INFO.leastPivot];
      },
      solve: (b, x) => call(() => solve(TRANSPOSED, null, null, null, x, b, factors[0], control, info)),
      release() {
        freeNumeric(factors);
        freeSymbolic(analysis);
      },
    };
  };
}
