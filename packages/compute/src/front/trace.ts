import type { ComputeSettings } from '../compute.js';
import { InputError } from '../errors.js';
import { type Memory, Node, type Program } from '../ir/program.js';
import { type AnyFunction, type Argument, bindingOf, type DataArray } from '../kernel.js';
import { invoke } from './calls.js';
import { type Call, quote } from './frame.js';
import type { Outside } from './outside.js';
import { Tracer } from './tracer.js';
import { Refusal, Site, Unroll } from './values.js';

/** How a kernel is run: over an index, with its results dropped or combined, or once. */
export type Shape = 'forEach' | 'sum' | 'min' | 'max' | 'serial';

export interface Traced {
  readonly program: Program;
  /** The data arrays by slot. The arguments come first. */
  readonly data: ReadonlyMap<DataArray, Memory>;
  /** Those that the kernel reaches through `uses`. */
  readonly used: ReadonlySet<DataArray>;
  /** The run-time numbers. The arguments come first. */
  readonly numbers: readonly number[];
  /** Where the others were found. */
  readonly fractions: Tracer['fractions'];
}

/** A kernel's own name, or else how its text begins. */
export function nameOf(fn: AnyFunction): string {
  const binding = bindingOf(fn);
  if (!binding) return fn.name || quote(String(fn));
  return fn.name.startsWith('bound ') ? nameOf(binding.body) : fn.name;
}

type Origin = ComputeSettings['origin'];

/** Whose code is at fault: the innermost call's that is known. */
function ownerOf({ place }: Tracer, origin: Origin): string | undefined {
  for (let call = place?.call; call; call = call.caller) {
    const owner = origin?.(call.source, call === place?.call ? place.node.start : 0);
    if (owner) return owner;
  }
  return undefined;
}

function explain(name: string, tracer: Tracer, refusal: Refusal, origin: Origin): InputError {
  const { place } = tracer;
  const chain: string[] = [];
  for (let call: Call | undefined = place?.call; call?.caller; call = call.caller) {
    if (chain[0] !== call.name) chain.unshift(call.name);
  }
  const what = place ? `\`${quote(place.call.source, place.node)}\`` : 'it';
  const route = chain.length > 0 ? `, in ${chain.slice(0, 12).join(' > ')}` : '';
  const owner = ownerOf(tracer, origin);
  const opening = owner ? `In ${owner}: cannot` : 'Cannot';
  return new InputError(`${opening} compile kernel \`${name}\`${route}: ${what} ${refusal.message}`);
}

function pass(tracer: Tracer, site: Site, fn: AnyFunction, shape: Shape, args: readonly Argument[]): Program {
  const values = args.map((arg) => (typeof arg === 'number' ? tracer.input(arg) : tracer.array(arg)));
  if (shape !== 'serial') values.unshift(new Node('index', 'int'));
  const value = invoke({ tracer, site, name: '' }, fn, values);
  if (shape === 'forEach' || (shape === 'serial' && value === undefined)) {
    return { body: tracer.list, result: undefined };
  }
  if (value === undefined) throw new Refusal('returns nothing to combine.');
  return { body: tracer.list, result: tracer.real(tracer.scalar(value)) };
}

/**
 * Partial evaluation: runs the kernel on what is known and records what is not. Which variables a
 * loop changes, and which arrays need memory, shows only on the way, so passes repeat until one
 * learns nothing new.
 */
export function trace(
  fn: AnyFunction,
  name: string,
  shape: Shape,
  args: readonly Argument[],
  outside: Outside,
  origin?: Origin,
): Traced {
  const root = new Site();
  for (;;) {
    const tracer = new Tracer(outside);
    try {
      const program = pass(tracer, root, fn, shape, args);
      const { data, used, numbers, fractions } = tracer;
      if (!tracer.learned) return { program, data, used, numbers, fractions };
    } catch (error) {
      if (error instanceof Unroll) error.site.unrolling = error.unrolling;
      else if (!(error instanceof Refusal)) throw error;
      else if (tracer.learned) continue;
      else {
        const rolled = tracer.loops.findLast(({ site }) => site.couldUnroll);
        if (!rolled) throw explain(name, tracer, error, origin);
        rolled.site.unrolling = 'forced';
      }
      root.forget();
    }
  }
}
