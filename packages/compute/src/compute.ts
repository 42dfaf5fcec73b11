import type { Argument } from './kernel.js';

export type Backend = 'native' | 'js';

export interface LoopOptions {
  /**
   * True takes one index in each vector lane. False keeps one index at a time: for bodies that branch
   * heavily or scatter. By default, lanes are used unless the body does little but walk rows of uneven length.
   */
  readonly vectorise?: boolean;
  /** For messages and profiles. By default the function's own name, or how its text begins. */
  readonly name?: string;
}

/** What the C compiler says of a loop, and what it made of it. */
export interface Vectorisation {
  /** Indices computed at once; 1 for a loop that takes them singly. */
  readonly lanes: number;
  /** Floating-point arithmetic instructions in the compiler's assembly listing, by kind. */
  readonly packedInstructions: number;
  readonly scalarInstructions: number;
  /** The compiler's remarks on loops it vectorised and on vector operations it had to split. */
  readonly remarks: readonly string[];
}

/** What a loop does, counted in the compiler's record of it. */
export interface Work {
  /** Arithmetic on reals. A division, a root or a function such as `exp` counts as one. */
  readonly operations: number;
  /** Of the arrays. In one call an entry counts once if it is read, and once if it is written. */
  readonly bytes: number;
}

/** One loop that has been called. */
export interface LoopReport {
  readonly name: string;
  /** Both stay zero unless `profile` is set. */
  readonly calls: number;
  readonly seconds: number;
  /** Runs the C compiler again to ask it. Undefined on the js back end. */
  vectorisation(): Vectorisation | undefined;
  /** Of the profiled calls. One call of each size is made again on the present data, slowly, and undone. */
  work(): Work;
}

/** Turns kernels into loops. Each is compiled at its first call, for the kinds of its arguments. */
export interface Compute {
  readonly backend: Backend;
  readonly threads: number;
  /** Time spent compiling and loading so far, which timings leave out. */
  readonly compileSeconds: number;
  /** The loops compiled so far. */
  readonly loops: readonly LoopReport[];

  /**
   * Calls `body` for each index below `count`, on all threads and vector lanes.
   * No index may write what another reads or writes.
   */
  forEach<Args extends Argument[]>(
    body: (index: number, ...args: Args) => void,
    options?: LoopOptions,
  ): (count: number, ...args: Args) => void;

  /** As `forEach`, combining what `body` returns in an order that no thread count changes. NaN survives. */
  reduce<Args extends Argument[]>(
    operation: 'sum' | 'min' | 'max',
    body: (index: number, ...args: Args) => number,
    options?: LoopOptions,
  ): (count: number, ...args: Args) => number;

  /** Compiles one call, for recurrences and scatters that hold their own loops. */
  serial<Args extends Argument[], Result extends number | void>(
    body: (...args: Args) => Result,
    options?: Pick<LoopOptions, 'name'>,
  ): (...args: Args) => Result;
}

export interface ComputeSettings {
  /** Native by default, where a C compiler is found. */
  readonly backend?: Backend;
  /** By default `KINEMESH_THREADS`, or else every core. */
  readonly threads?: number;
  /** Told, in one line, when the machine offers less than was wanted. */
  readonly notify?: (message: string) => void;
  /** Says whose code a function's text is, and where an offset in it lies, for the error that refuses it. */
  readonly origin?: (source: string, offset: number) => string | undefined;
  /** Counts and times the calls of each loop. */
  readonly profile?: boolean;
}
