import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';
import type { Cache } from '../cache.js';
import type { Vectorisation } from '../compute.js';
import { digest } from '../digest.js';
import { blockSize, BUNDLE, isReduction } from '../emit/blocks.js';
import { writeC } from '../emit/c.js';
import { dump, type Engine, type Executable, type Inputs, type Job } from '../engine.js';
import { entry, everyNode, isLibrary } from '../ir/program.js';
import type { DataArray } from '../kernel.js';
import { FRAME_HEADER, OPERATION_CODES, RUNTIME } from './runtime.js';
import { runCompiler, type Toolchain } from './toolchain.js';

type Foreign = (...args: unknown[]) => number;

interface Code {
  /** The library's name in the cache. */
  readonly library: string;
  readonly lanes: number;
  readonly returns: boolean;
}

/** Vector code needs no help from the loop optimisers, which take most of the time at -O3. */
const optimisation = ({ vectorFlags }: Toolchain, lanes: number): string[] =>
  lanes > 1 ? ['-O2', ...vectorFlags] : ['-O3'];

/** A loop needs nothing of the C library that Node has not loaded. Linking without it saves a quarter of the time. */
const BARE = process.platform === 'linux' ? ['-nostdlib', '-fno-use-linker-plugin', '-lgcc'] : undefined;

const LARGE_ARRAY = 4 * 2 ** 20;

/** Waiting threads spin for about a tenth of a millisecond, and then give up their core. */
const WAITING = { GOMP_SPINCOUNT: '10000', KMP_BLOCKTIME: '1' };

/** Libraries stay loaded for the life of the process, by name. */
const loaded = new Map<string, ReturnType<typeof Koffi.load>>();
const addresses = new WeakMap<DataArray, bigint>();

/** OpenMP reads its settings as it loads. The user's own take precedence. */
function withBoundedSpinning<Result>(load: () => Result): Result {
  const unset = Object.entries(WAITING).filter(
    ([name]) => !process.env[name] && !process.env.OMP_WAIT_POLICY,
  );
  for (const [name, value] of unset) process.env[name] = value;
  try {
    return load();
  } finally {
    for (const [name] of unset) delete process.env[name];
  }
}

/** Asks the compiler for its remarks and its assembly listing. */
function inspect(toolchain: Toolchain, source: string, lanes: number): Vectorisation {
  const { command, flags } = toolchain;
  const listing = [...flags, ...optimisation(toolchain, lanes), '-S', '-o', '-'];
  const asked = [['-fopt-info-vec-optimized', '-Wvector-operation-performance'], ['-Rpass=vectorize'], []];
  let result = { ok: false, output: '', messages: '' };
  for (const more of asked) if (!result.ok) result = runCompiler(command, source, [...listing, ...more]);
  const arithmetic =
    result.output.match(/^\s*v?(f?n?m?(add|sub)\d*|f?(mul|div|sqrt|min|max))([ps]d|\s+[vd]\d)/gm) ?? [];
  const packedInstructions = arithmetic.filter((text) => /(pd|v\d)$/.test(text)).length;
  return {
    lanes,
    packedInstructions,
    scalarInstructions: arithmetic.length - packedInstructions,
    remarks: result.messages.split('\n').filter((line) => /vector/.test(line) && /^<stdin>:\d/.test(line)),
  };
}

export function nativeEngine(toolchain: Toolchain, cache: Cache, threads: number): Engine<Code> {
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;

  function build(source: string, options: readonly string[], bare?: readonly string[]): string {
    const flags = ['-shared', ...toolchain.flags, ...options];
    const libraries = toolchain.vectorMath.length > 0 ? ['-lmvec', '-lm'] : ['-lm'];
    const library = `${digest(JSON.stringify([toolchain.identity, flags, source]))}.so`;
    if (loaded.has(library)) return library;
    cache.obtain(library, (target) => {
      const link = (given: readonly string[]): ReturnType<typeof runCompiler> =>
        runCompiler(toolchain.command, source, [...flags, '-o', target], given);
      if (bare && link(bare).ok) return;
      const { ok, messages } = link(libraries);
      if (ok) return;
      throw new Error(
        `${toolchain.command[0]} failed on generated code. The js back end needs no compiler.\n${messages.slice(0, 2000)}`,
      );
    });
    return library;
  }

  function open(library: string, signature: string): Foreign | undefined {
    const path = loaded.has(library) ? undefined : cache.find(library);
    if (path) loaded.set(library, koffi.load(path));
    return loaded.get(library)?.func(signature) as Foreign | undefined;
  }

  const runtime = build(RUNTIME, ['-O2', ...toolchain.openmp]);
  const run = withBoundedSpinning(() => open(runtime, 'double run(void *, int, int, int, int)'))!;
  const enlargePages = open(runtime, 'int enlarge_pages(uint64_t, uint64_t)')!;

  function addressOf(array: DataArray): bigint {
    const address = koffi.address(array);
    if (array.byteLength >= LARGE_ARRAY) enlargePages(address, array.byteLength);
    return address;
  }

  function load(code: Code, { shape }: Pick<Job, 'shape'>, inputs: Inputs): Executable | undefined {
    const { library, lanes, returns } = code;
    const address = open(library, 'uint64_t entry()');
    if (!address) return undefined;
    const firstArray = FRAME_HEADER + inputs.numbers.length;
    const frame = new Float64Array(firstArray + 2 * inputs.arrays.length);
    const words = new BigUint64Array(frame.buffer);
    words[0] = BigInt(address());
    // Until it has been timed, a loop counts as long.
    frame[1] = Infinity;
    frame.set(inputs.numbers, FRAME_HEADER);

    // Holding the arrays keeps their memory, whose addresses are in the frame, from being freed.
    const held: DataArray[] = [];
    function setArray(slot: number, array: DataArray): void {
      if (held[slot] === array) return;
      held[slot] = array;
      words[firstArray + 2 * slot] = entry(addresses, array, () => addressOf(array));
      words[firstArray + 2 * slot + 1] = BigInt(array.length);
    }
    inputs.arrays.forEach((array, slot) => setArray(slot, array));

    const operation = OPERATION_CODES[shape];
    const reduces = isReduction(shape);
    const grain = lanes > 1 ? BUNDLE : 1;
    return {
      numbers: frame.subarray(FRAME_HEADER, firstArray),
      setArray,
      run(count) {
        const result = run(frame, count, reduces ? blockSize(count) : grain, threads, operation);
        return returns ? result : undefined;
      },
    };
  }

  return {
    identity: JSON.stringify(toolchain),
    generate(job) {
      const { source, lanes } = writeC(job, toolchain);
      dump(job, source, 'c');
      const callsLibrary = everyNode(job.program.body).some(({ op }) => isLibrary(op));
      return {
        library: build(source, optimisation(toolchain, lanes), callsLibrary ? undefined : BARE),
        lanes,
        returns: job.program.result !== undefined,
      };
    },
    load,
    inspect(job) {
      const { source, lanes } = writeC(job, toolchain);
      return inspect(toolchain, source, lanes);
    },
  };
}
