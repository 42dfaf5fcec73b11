import type { Compiled } from './compiler.js';
import type { Executable } from './engine.js';
import { InputError } from './errors.js';
import type { Traced } from './front/trace.js';
import { elementOf } from './front/tracer.js';
import type { Argument, DataArray } from './kernel.js';

export function overlap(a: DataArray, b: DataArray): boolean {
  return (
    a.buffer === b.buffer &&
    a.byteOffset < b.byteOffset + b.byteLength &&
    b.byteOffset < a.byteOffset + a.byteLength
  );
}

/** Gives arrays that overlap, directly or through others, one region. */
export function markOverlaps({ data }: Traced): void {
  for (const [a, first] of data) {
    for (const [b, second] of data) {
      const [kept, merged] = [first.region, second.region];
      if (kept === merged || !overlap(a, b)) continue;
      for (const memory of data.values()) if (memory.region === merged) memory.region = kept;
    }
  }
}

/** How an array stands to each of some others: the same, overlapping or apart. */
function relations(array: DataArray, others: readonly Argument[], count: number): string {
  let text = '';
  for (let k = 0; k < count; k++) {
    const other = others[k];
    if (other === array) text += `=${k}`;
    else if (typeof other !== 'number' && overlap(array, other)) text += `~${k}`;
  }
  return text;
}

interface Variant {
  readonly executable: Executable;
  /** For each argument, its place among the numbers or among the arrays. */
  readonly slots: readonly number[];
}

/** The compiled forms of one kernel: one for each pattern of argument kinds and shared memory. */
export class Specialiser {
  private readonly variants = new Map<string, Variant>();
  /** The arrays that the kernel reaches through `uses`. */
  private readonly used: DataArray[] = [];
  private tags = new WeakMap<DataArray, string>();
  private current: Variant | undefined;
  private previous: readonly Argument[] = [];

  constructor(
    private readonly name: string,
    private readonly compile: (args: readonly Argument[]) => Compiled,
  ) {}

  /** The form that suits these arguments, loaded with them. */
  prepare(args: readonly Argument[]): Executable {
    let same = this.current !== undefined && args.length === this.previous.length;
    for (let k = 0; same && k < args.length; k++) {
      const before = this.previous[k];
      same = args[k] === before || (typeof args[k] === 'number' && typeof before === 'number');
    }
    if (!same) this.current = this.variants.get(this.signature(args)) ?? this.add(args);
    this.previous = args;
    const { executable, slots } = this.current!;
    for (let k = 0; k < args.length; k++) {
      const arg = args[k];
      if (typeof arg === 'number') executable.numbers[slots[k]] = arg;
      else if (!same) executable.setArray(slots[k], arg);
    }
    return executable;
  }

  private signature(args: readonly Argument[]): string {
    let text = '';
    for (let k = 0; k < args.length; k++) {
      const arg = args[k];
      text += typeof arg === 'number' ? 'n,' : `${this.tag(arg, k)}/${relations(arg, args, k)},`;
    }
    return text;
  }

  private tag(array: DataArray, position: number): string {
    let tag = this.tags.get(array);
    if (tag === undefined) {
      const element = elementOf(array);
      if (!element) {
        throw new InputError(
          `Argument ${position + 1} of kernel \`${this.name}\` is not a number, Float64Array, Float32Array, Int32Array or Uint8Array. Pass other values in \`uses\`.`,
        );
      }
      this.tags.set(array, (tag = element + relations(array, this.used, this.used.length)));
    }
    return tag;
  }

  private add(args: readonly Argument[]): Variant {
    const { arrays, used, executable } = this.compile(args);
    const fresh = used.filter((array) => !this.used.includes(array));
    if (fresh.length > 0) {
      this.used.push(...fresh);
      this.tags = new WeakMap();
    }
    let numbers = 0;
    const slots = args.map((arg) => (typeof arg === 'number' ? numbers++ : arrays.indexOf(arg)));
    this.variants.set(this.signature(args), { executable, slots });
    return { executable, slots };
  }
}
