import { INTRINSIC } from '../differentiation.js';
import { digest } from '../digest.js';
import { entry } from '../ir/program.js';
import { type AnyFunction, type Argument, bindingOf, type DataArray } from '../kernel.js';
import { builtin } from './operators.js';

/** The names that a kernel may use without being given them. */
export const GLOBALS = new Map<string, unknown>(
  Object.entries({ Math, Number, Infinity, NaN, undefined, isFinite, isNaN }),
);

type Key = string | number;

/** A property that was read, of the thing with that number, and all that the compiler can tell of its value. */
export type Observation = readonly [thing: number, key: Key, found: string];

const textDigests = new Map<string, string>();

const hasIdentity = (value: unknown): boolean => Object(value) === value || typeof value === 'symbol';

/** Fractions are data, so that a parameter sweep compiles once. Those in lists are constants. */
export function isData(owner: unknown, value: unknown): value is number {
  const fraction = Number.isFinite(value) && !Number.isInteger(value);
  return fraction && !Array.isArray(owner) && owner !== Math && owner !== Number;
}

/**
 * The only way by which a trace learns of values outside it. It notes each thing that it is asked, so
 * a kernel whose values give the same answers has the same trace.
 */
export class Outside {
  readonly observations: Observation[] = [];
  /** Objects, arrays and functions, numbered as they are met. */
  readonly things: unknown[] = [];
  /** What is known before anything is read. */
  readonly opening: string;
  /** False once something was read of an object that cannot be found again, such as a literal. */
  repeatable = true;
  private readonly numbers = new Map<unknown, number>();
  private readonly values = new Map<unknown, Map<Key, unknown>>();

  constructor(fn: AnyFunction, args: readonly Argument[]) {
    for (const value of GLOBALS.values()) this.describe(value);
    this.opening = [fn, ...args].map((one) => (typeof one === 'number' ? 'data' : this.describe(one))).join();
  }

  numberOf(thing: unknown): number {
    return this.numbers.get(thing)!;
  }

  /** A getter is called once, so that every pass of a trace sees the same. */
  read(owner: unknown, key: Key): unknown {
    const known = entry(this.values, owner, () => new Map<Key, unknown>());
    if (known.has(key)) return known.get(key);
    const value = (owner as Record<Key, unknown>)[key];
    known.set(key, value);
    const thing = this.numbers.get(owner);
    if (thing === undefined) this.repeatable = false;
    else this.observations.push([thing, key, isData(owner, value) ? 'data' : this.describe(value)]);
    return value;
  }

  private describe(value: unknown): string {
    if (!hasIdentity(value)) return `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
    if (this.numbers.has(value)) return `#${this.numbers.get(value)}`;
    this.numbers.set(value, this.things.push(value) - 1);
    if (typeof value === 'function') return this.describeFunction(value as AnyFunction);
    if (ArrayBuffer.isView(value)) return (value as DataArray)[Symbol.toStringTag] ?? 'view';
    return Array.isArray(value) ? `list ${value.length}` : typeof value;
  }

  private describeFunction(fn: AnyFunction): string {
    const binding = bindingOf(fn);
    if (binding)
      return `kernel ${JSON.stringify([this.describe(binding.body), this.describe(binding.uses)])}`;
    const intrinsic = (fn as { [INTRINSIC]?: string })[INTRINSIC];
    if (intrinsic) return `intrinsic ${intrinsic}`;
    if (builtin(fn)) return `built-in ${fn.name}`;
    const text = Function.prototype.toString.call(fn);
    return entry(textDigests, text, () => digest(text));
  }
}
