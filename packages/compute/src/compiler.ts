import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Cache } from './cache.js';
import type { ComputeSettings } from './compute.js';
import { digest } from './digest.js';
import type { Engine, Executable, Inputs, Job } from './engine.js';
import { type Observation, Outside } from './front/outside.js';
import { type Shape, trace } from './front/trace.js';
import type { AnyFunction, Argument, DataArray } from './kernel.js';
import { prune } from './passes/prune.js';
import { share } from './passes/share.js';
import { markOverlaps, overlap } from './specialise.js';

export interface Request {
  readonly body: AnyFunction;
  readonly name: string;
  readonly shape: Shape;
  readonly vectorise: boolean | undefined;
  readonly args: readonly Argument[];
}

export interface Compiled extends Inputs {
  /** The arrays that the kernel reaches through `uses`. */
  readonly used: readonly DataArray[];
  readonly executable: Executable;
}

/** What a trace read, where its inputs lie among the things that it met, and the code made from it. */
interface Recipe {
  readonly observations: readonly Observation[];
  readonly arrays: readonly number[];
  readonly used: readonly number[];
  readonly fractions: readonly (readonly [thing: number, key: string])[];
  readonly overlaps: string;
  readonly code: unknown;
}

/** A digest of this package's own modules. Without one, as in somebody's bundle, no trace is kept. */
function ownVersion(): string | undefined {
  try {
    const folder = fileURLToPath(new URL('.', import.meta.url));
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    const modules = files.filter((name) => /(?<!\.d)\.[jt]s$/.test(name)).toSorted();
    if (!modules.some((name) => /^front.outside\./.test(name))) return undefined;
    const texts = modules.map((name) => readFileSync(join(folder, name), 'utf8'));
    return digest([process.versions.v8, ...texts].join('\0'));
  } catch {
    return undefined;
  }
}

/** Taken as the modules load, since a rebuild may replace them under a running process. */
const VERSION = ownVersion();

const overlapsOf = (arrays: readonly DataArray[]): string =>
  arrays.flatMap((a, i) => arrays.slice(0, i).flatMap((b, j) => (overlap(a, b) ? `${i}~${j}` : []))).join();

/** Reads what a trace once read. Gives the first answer that differs, or else the inputs. */
function replay(recipe: Recipe, { body, args }: Request): string | Omit<Compiled, 'executable'> {
  const outside = new Outside(body, args);
  const { things, observations } = outside;
  for (const [k, [thing, key, expected]] of recipe.observations.entries()) {
    outside.read(things[thing], key);
    if (observations[k][2] !== expected) return `${k} ${observations[k][2]}`;
  }
  const [arrays, used] = [recipe.arrays, recipe.used].map((list) => list.map((k) => things[k] as DataArray));
  const overlaps = overlapsOf(arrays);
  if (overlaps !== recipe.overlaps) return overlaps;
  const fractions = recipe.fractions.map(([thing, key]) => outside.read(things[thing], key) as number);
  return { arrays, used, numbers: [...args.filter((arg) => typeof arg === 'number'), ...fractions] };
}

/**
 * Takes a kernel to running code. Tracing costs more than loading, so its outcome is kept, and used
 * again if all that the trace read is found unchanged. Where an answer differs, that answer names the
 * next recipe to try: the recipes of one function form a tree of decisions.
 */
export class Compiler {
  constructor(
    private readonly engine: Engine,
    private readonly cache: Cache | undefined,
    private readonly origin: ComputeSettings['origin'],
  ) {}

  compile(request: Request): Compiled {
    const { engine, cache } = this;
    const outside = new Outside(request.body, request.args);
    if (!cache || !VERSION || process.env.KINEMESH_DUMP) return this.afresh(request, outside).compiled;

    const { shape, vectorise } = request;
    let key = digest(JSON.stringify([VERSION, engine.identity, shape, vectorise, outside.opening]));
    for (let kept; (kept = cache.read(`${key}.trace`));) {
      const recipe = JSON.parse(kept) as Recipe;
      const found = replay(recipe, request);
      if (typeof found === 'string') {
        key = digest(`${key} ${found}`);
        continue;
      }
      const executable = engine.load(recipe.code, request, found);
      if (executable) return { ...found, executable };
      break;
    }
    const { compiled, recipe } = this.afresh(request, outside);
    if (outside.repeatable) cache.write(`${key}.trace`, JSON.stringify(recipe));
    return compiled;
  }

  job(request: Request, outside = new Outside(request.body, request.args)): Job {
    const { body, name, shape, vectorise, args } = request;
    const traced = trace(body, name, shape, args, outside, this.origin);
    markOverlaps(traced);
    share(traced.program);
    prune(traced.program);
    return { ...traced, name, shape, vectorise };
  }

  private afresh(request: Request, outside: Outside): { compiled: Compiled; recipe: Recipe } {
    const job = this.job(request, outside);
    const inputs = { arrays: [...job.data.keys()], used: [...job.used], numbers: job.numbers };
    const code = this.engine.generate(job);
    const executable = this.engine.load(code, request, inputs);
    if (!executable) throw new Error(`The code of kernel \`${job.name}\` vanished from the cache.`);
    const recipe: Recipe = {
      observations: outside.observations,
      arrays: inputs.arrays.map((array) => outside.numberOf(array)),
      used: inputs.used.map((array) => outside.numberOf(array)),
      fractions: job.fractions.map(([owner, key]) => [outside.numberOf(owner), key]),
      overlaps: overlapsOf(inputs.arrays),
      code,
    };
    return { compiled: { ...inputs, executable }, recipe };
  }
}
