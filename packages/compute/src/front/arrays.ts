import { constant, type Element, Memory, Node } from '../ir/program.js';
import type { Tracer } from './tracer.js';
import { describe, isNumeric, LocalArray, Refusal, type Site, Unroll, type Value } from './values.js';

const MOST_SCALARS = 1024;
const MOST_ELEMENTS = 65_536;

/** A zeroed local array. Its elements are separate variables unless it is indexed at run time. */
export function allocate(tracer: Tracer, site: Site, size: Value, element?: Element): LocalArray {
  if (typeof size !== 'number' || !Number.isInteger(size) || size < 0 || size > MOST_ELEMENTS) {
    throw new Refusal(
      `needs a size that is known when compiling: a whole number up to ${MOST_ELEMENTS}, written out or taken from \`uses\`.`,
    );
  }
  const array = new LocalArray(site, element, tracer.guard, tracer.loops.length);
  if (site.inMemory || (element && size > MOST_SCALARS)) {
    array.memory = new Memory('local', element ?? 'f64', size);
    tracer.clear(array.memory);
  } else array.cells = Array.from({ length: size }, (_, k) => tracer.cell(site.child(k), 0));
  return array;
}

export function arrayOf(tracer: Tracer, site: Site, items: Value[], element?: Element): LocalArray {
  const array = allocate(tracer, site, items.length, element);
  items.forEach((item, k) => setElement(tracer, array, k, item));
  return array;
}

/** The items of an array whose length is known when compiling. */
export function itemsOf(tracer: Tracer, array: Value): Value[] {
  const length = tracer.each(array, (one) =>
    one instanceof LocalArray || Array.isArray(one) ? one.length : undefined,
  );
  if (typeof length !== 'number') {
    throw new Refusal(
      'needs a list or local array of fixed length. Go through a data array with `for (let k = 0; k < array.length; k++)`.',
    );
  }
  return Array.from({ length }, (_, k) => tracer.each(array, (one) => getElement(tracer, one, k)));
}

function moveToMemory(tracer: Tracer, array: LocalArray): void {
  array.site.inMemory = tracer.learned = true;
}

/** Acts on the item at a run-time position among things that no memory can hold. */
function pick(tracer: Tracer, length: number, index: Node, act: (k: number) => Value): Value {
  const rolled = tracer.loopsBehind(index).find((site) => site.couldUnroll);
  if (rolled) throw new Unroll(rolled);
  const from = (k: number): Value =>
    k >= length - 1
      ? act(k)
      : tracer.branch(
          tracer.compare('eq', index, k),
          () => act(k),
          () => from(k + 1),
        );
  return from(0);
}

export function getElement(tracer: Tracer, array: Value, index: Value): Value {
  const memory = array instanceof LocalArray ? array.memory : array;
  if (memory instanceof Memory) {
    const outside = typeof index === 'number' && !(index >= 0 && index < memory.size);
    if (outside && memory.space === 'local') return undefined;
    return tracer.load(memory, tracer.scalar(index));
  }
  if (!(array instanceof LocalArray) && !Array.isArray(array)) {
    throw new Refusal(`indexes ${describe(array)}, which is not an array.`);
  }
  if (typeof index === 'number') {
    if (Array.isArray(array)) return tracer.admit(tracer.outside.read(array, index));
    return array.cells[index] && tracer.read(array.cells[index]);
  }
  const at = tracer.scalar(index);
  const items = itemsOf(tracer, array);
  if (items.every((item) => typeof item === 'number')) return tracer.load(tracer.table(items), at);
  if (Array.isArray(array) || !items.every(isNumeric)) {
    return pick(tracer, items.length, at, (k) => items[k]);
  }
  moveToMemory(tracer, array);
  return new Node('phi', array.element === 'i32' || array.element === 'u8' ? 'int' : 'real');
}

/** A value as an element of the given kind holds it. */
function narrow(tracer: Tracer, value: Value, element: Element | undefined): Value {
  if (!element) return value;
  if (typeof value === 'number') {
    return { f64: value, f32: Math.fround(value), i32: value | 0, u8: value & 255 }[element];
  }
  const node = tracer.scalar(value);
  if (element === 'f64') return tracer.real(node);
  if (element === 'f32') return tracer.call('fround', node);
  return element === 'i32' ? tracer.wrap(node) : tracer.bitwise('bitAnd', node, 255);
}

export function setElement(tracer: Tracer, array: Value, index: Value, value: Value): void {
  tracer.writes++;
  if (array instanceof Memory) return tracer.store(array, tracer.scalar(index), tracer.scalar(value));
  if (!(array instanceof LocalArray)) {
    throw new Refusal(
      'writes to something that is not a typed or local array. Plain lists and objects in `uses` are constants.',
    );
  }
  if (typeof index === 'number' && !(Number.isInteger(index) && index >= 0 && index < array.length)) {
    throw new Refusal(`writes element ${index} of an array of length ${array.length}.`);
  }
  if (array.memory) {
    const stored = array.element === 'f64' ? value : narrow(tracer, value, array.element);
    tracer.store(array.memory, tracer.scalar(index), tracer.scalar(stored));
  } else if (typeof index === 'number') {
    tracer.write(array.cells[index], narrow(tracer, value, array.element));
  } else if (isNumeric(value)) moveToMemory(tracer, array);
  else {
    pick(tracer, array.length, tracer.scalar(index), (k) => tracer.write(array.cells[k], value));
  }
}

/** `fill` over a range that may be known only at run time. */
function fillByLoop(tracer: Tracer, site: Site, array: Value, [value, from, to]: Value[]): void {
  const position = tracer.cell(site.child('position'), from);
  site.carries.set(position.site, site.carries.get(position.site) ?? 'int');
  tracer.repeat(site, () => {
    const k = tracer.scalar(tracer.read(position));
    tracer.assume(tracer.compare('lt', k, tracer.scalar(to)));
    setElement(tracer, array, k, value);
    tracer.write(position, tracer.add(k, constant(1)));
  });
}

export function lengthOf(array: LocalArray | Memory): Value {
  if (array instanceof LocalArray) return array.length;
  return Object.assign(new Node('length', 'int'), { value: array.slot });
}

export function callArrayMethod(
  tracer: Tracer,
  site: Site,
  array: LocalArray | Memory,
  [name, ...args]: Value[],
): Value {
  if (name === 'fill') {
    const [value, from = 0, to = lengthOf(array)] = args;
    const separate = array instanceof LocalArray && !array.memory;
    if (separate && typeof from === 'number' && typeof to === 'number') {
      for (const cell of array.cells.slice(from, to)) {
        tracer.write(cell, narrow(tracer, value, array.element));
      }
    } else {
      const length = tracer.scalar(lengthOf(array));
      const clamp = (bound: Value): Node => {
        const k = tracer.index(tracer.scalar(bound));
        const fromEnd = tracer.keeping('max', tracer.add(length, k), 0);
        return tracer.select(tracer.compare('lt', k, 0), fromEnd, tracer.keeping('min', k, length));
      };
      const range = args.length > 1 ? [clamp(from), clamp(to)] : [from, to];
      fillByLoop(tracer, site, array, [value, ...range]);
    }
    return array;
  }
  if (name === 'push' && array instanceof LocalArray && !array.element) {
    if (array.memory || array.depth !== tracer.loops.length || array.birth.length !== tracer.guard.length) {
      throw new Refusal('grows a list that is sized or indexed at run time. Use `new Float64Array(size)`.');
    }
    for (const item of args) array.cells.push(tracer.cell(array.site.child(array.length), item));
    return array.length;
  }
  throw new Refusal('calls an array method that kernels lack. Write it as a `for` loop.');
}
