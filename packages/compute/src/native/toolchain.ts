import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { accessSync, constants, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { delimiter, join } from 'node:path';
import type { Cache } from '../cache.js';
import { digest } from '../digest.js';
import { SCALAR_PRELUDE } from '../emit/scalar-c.js';
import { type Target, vectorPrelude } from '../emit/vector-prelude.js';
import { LIBRARY } from '../ir/program.js';
import { RUNTIME } from './runtime.js';

/** What a compiler was found to accept. */
interface Abilities extends Target {
  readonly flags: readonly string[];
  /** Empty without OpenMP. */
  readonly openmp: readonly string[];
  /** For code in lanes. */
  readonly vectorFlags: readonly string[];
}

export interface Toolchain extends Abilities {
  readonly command: readonly string[];
  /** Changes with the compiler and with the processor. */
  readonly identity: string;
}

// prettier-ignore
const FLAGS = ['-std=gnu11', '-fPIC', '-pipe', '-fwrapv', '-fno-strict-aliasing', '-fno-math-errno', '-fno-trapping-math'];
const MACHINE_FLAGS = [
  ['-march=native', '-mprefer-vector-width=512'],
  ['-march=native'],
  ['-mcpu=native'],
  [],
];
/** Unloading OpenMP's library under its waiting threads would crash the process as it exits. */
const OPENMP_FLAGS = [['-fopenmp', '-Wl,-z,nodelete'], ['-fopenmp']];
/** A kernel outgrows the window in which an AVX2 processor reorders, so GCC is asked to interleave its chains. */
const SCHEDULING_FLAGS = ['-fschedule-insns', '-fsched-pressure'];
const VECTOR_MATH = [LIBRARY, ['pow', 'exp', 'log', 'sin', 'cos'] as const];

/** Runs a compiler on text, with no shell in between. */
export function runCompiler(
  [program, ...words]: readonly string[],
  source: string,
  before: readonly string[],
  after: readonly string[] = [],
): { ok: boolean; output: string; messages: string } {
  const attempt = (): SpawnSyncReturns<string> =>
    spawnSync(program, [...words, ...before, '-x', 'c', '-', ...after], {
      input: source,
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
      env: { ...process.env, LC_ALL: 'C' },
    });
  const first = attempt();
  // Ctrl-C reaches the compiler too. The run stops at its next step, and must not take this for a fault.
  const { status, stdout, stderr, error } = first.signal === 'SIGINT' ? attempt() : first;
  return { ok: status === 0, output: stdout ?? '', messages: stderr || (error?.message ?? '') };
}

function locate(program: string): string | undefined {
  const folders = program.includes('/') ? [''] : (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders
    .map((folder) => (folder ? join(folder, program) : program))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return statSync(path).isFile();
      } catch {
        return false;
      }
    });
}

/** One home folder may serve several kinds of machine, and a virtual one may hide instructions. */
function processor(): string {
  try {
    const lines = readFileSync('/proc/cpuinfo', 'utf8').split('\n\n')[0].split('\n');
    return lines.filter((line) => /^(model|flags|Features|CPU part|cpu\s*:|isa)/.test(line)).join();
  } catch {
    return cpus()[0]?.model ?? '';
  }
}

function probe(command: readonly string[], scratch: string): Abilities {
  const builds = (flags: readonly string[], source: string, libraries: string[] = []): boolean =>
    runCompiler(command, source, ['-shared', ...flags, '-o', join(scratch, 'probe.so')], libraries).ok;
  const machine = MACHINE_FLAGS.find((some) => builds([...FLAGS, ...some], RUNTIME));
  if (!machine) throw new Error('it cannot build a shared library');
  const flags = [...FLAGS, ...machine];
  const openmp = OPENMP_FLAGS.find((some) => builds([...flags, ...some], RUNTIME)) ?? [];

  const macros = runCompiler(command, '', [...flags, '-dM', '-E']).output;
  const has = (...names: string[]): boolean => names.every((name) => macros.includes(`__${name}__ `));
  const trial = (target: Target): string => {
    const calls = target.vectorMath.map((f) => `v${f}(${f === 'pow' || f === 'atan2' ? 'a, a' : 'a'})`);
    const sum = ['vmax(a, vsqrt(a))', 'CONVERT(LANE, vd)', ...calls].join(' + ');
    return `${SCALAR_PRELUDE}\n${vectorPrelude(target)}\nvd trial(vd a) { return ${sum}; }`;
  };
  const widths = [has('AVX512DQ', 'AVX512VL', 'AVX512BW') && !has('clang') && 8, has('AVX2', 'FMA') && 4, 2];
  const lanes = widths.find((n) => n && builds(flags, trial({ lanes: n, vectorMath: [] }))) || 1;
  const linked = (vectorMath: Target['vectorMath']): boolean =>
    builds([...flags, '-Wl,--no-undefined'], trial({ lanes, vectorMath }), ['-lmvec', '-lm']);
  const vectorMath = (lanes > 1 && has('x86_64') && VECTOR_MATH.find(linked)) || [];
  const vectorFlags = lanes === 4 && !has('clang') ? SCHEDULING_FLAGS : [];
  return { flags, openmp, vectorFlags, lanes, vectorMath };
}

/** The compiler that `CC` names, or else the first of the usual ones that works; if none, the reason. */
export function findToolchain(openCache: () => Cache): Toolchain | string {
  const named = process.env.CC?.trim();
  let reason = named
    ? `CC names ${named}, which was not found`
    : 'No C compiler was found (cc, gcc or clang)';
  for (const candidate of named ? [named] : ['cc', 'gcc', 'clang']) {
    const [program, ...words] = locate(candidate) ? [candidate] : candidate.split(/\s+/);
    const path = locate(program);
    if (!path) continue;
    const command = [path, ...words];
    const { size, mtimeMs } = statSync(path);
    const tried = [FLAGS, MACHINE_FLAGS, OPENMP_FLAGS, SCHEDULING_FLAGS, VECTOR_MATH];
    const identity = digest(
      JSON.stringify([realpathSync(path), words, size, mtimeMs, process.arch, processor(), tried]),
    );
    try {
      const cache = openCache();
      const file = cache.obtain(`${identity}.json`, (target) =>
        writeFileSync(target, JSON.stringify(cache.withScratch((scratch) => probe(command, scratch)))),
      );
      return { ...(JSON.parse(readFileSync(file, 'utf8')) as Abilities), command, identity };
    } catch (error) {
      reason = `The C compiler ${candidate} could not be used (${(error as Error).message})`;
    }
  }
  return reason;
}
