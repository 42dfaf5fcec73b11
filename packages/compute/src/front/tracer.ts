import type { AnyNode } from 'acorn';
import { type Element, entry, Memory, Node } from '../ir/program.js';
import type { DataArray } from '../kernel.js';
import type { Call } from './frame.js';
import { isData, type Outside } from './outside.js';
import { State } from './state.js';
import { Refusal, type Value } from './values.js';

const ELEMENTS = new Map<string, Element>([
  ['Float64Array', 'f64'],
  ['Float32Array', 'f32'],
  ['Int32Array', 'i32'],
  ['Uint8Array', 'u8'],
]);

export const elementNamed = (name: string): Element | undefined => ELEMENTS.get(name);

export function elementOf(value: unknown): Element | undefined {
  return ArrayBuffer.isView(value) ? ELEMENTS.get((value as DataArray)[Symbol.toStringTag]) : undefined;
}

/** One pass over a kernel, with what it has drawn in from outside. */
export class Tracer extends State {
  readonly data = new Map<DataArray, Memory>();
  readonly used = new Set<DataArray>();
  readonly numbers: number[] = [];
  /** Where the numbers that are no arguments were found. */
  readonly fractions: [owner: object, key: string][] = [];
  /** The construct being evaluated, for messages. */
  place?: { node: AnyNode; call: Call };
  private readonly inputs = new Map<object, Map<string, Node>>();
  private readonly tables = new Map<string, Memory>();

  constructor(readonly outside: Outside) {
    super();
  }

  input(value: number): Node {
    return Object.assign(new Node('input', 'real'), { value: this.numbers.push(value) - 1 });
  }

  /** Typed arrays from outside are data; all else is known now. */
  admit(value: unknown): Value {
    if (!ArrayBuffer.isView(value)) return value;
    this.used.add(value as DataArray);
    return this.array(value as DataArray);
  }

  array(value: DataArray): Memory {
    const element = elementOf(value);
    if (!element) {
      const kinds = [...ELEMENTS.keys()].join(', ');
      throw new Refusal(`uses a ${value.constructor.name}. Kernels take ${kinds}.`);
    }
    return entry(this.data, value, () =>
      Object.assign(new Memory('data', element), { slot: this.data.size }),
    );
  }

  /** A property of an outside object. */
  property(owner: object, key: string): Value {
    const value = this.outside.read(owner, key);
    if (!isData(owner, value)) return this.admit(value);
    const known = entry(this.inputs, owner, () => new Map<string, Node>());
    return entry(known, key, () => {
      this.fractions.push([owner, key]);
      return this.input(value);
    });
  }

  table(values: readonly number[]): Memory {
    return entry(this.tables, values.join(), () => {
      const element = values.every((value) => value === (value | 0)) ? 'i32' : 'f64';
      return Object.assign(new Memory('table', element, values.length), { values });
    });
  }
}
