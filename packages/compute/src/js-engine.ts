import { compileFunction } from 'node:vm';
import { digest } from './digest.js';
import { blockSize, IDENTITY } from './emit/blocks.js';
import { writeJavaScript } from './emit/javascript.js';
import { dump, type Engine, type Executable, type Inputs, type Job } from './engine.js';
import { entry } from './ir/program.js';
import type { DataArray } from './kernel.js';

type Block = (arrays: DataArray[], numbers: Float64Array, from: number, to: number) => number;

const COMBINE = { sum: (a: number, b: number): number => a + b, min: Math.min, max: Math.max };
const loaded = new Map<string, Block>();

class OutOfBounds extends RangeError {}

function check(array: DataArray, index: number): number {
  if (index >= 0 && index < array.length) return index;
  throw new OutOfBounds(`index ${index} is outside a ${array.constructor.name}(${array.length})`);
}

function load(source: string, { name, shape }: Pick<Job, 'name' | 'shape'>, inputs: Inputs): Executable {
  const block = entry(loaded, source, (): Block => {
    const filename = `kinemesh-kernel-${digest(source).slice(0, 8)}.js`;
    return compileFunction(source, ['check'], { filename })(check);
  });
  const arrays = [...inputs.arrays];
  const numbers = Float64Array.from(inputs.numbers);

  function runBlocks(count: number): number | undefined {
    if (shape === 'serial') return block(arrays, numbers, 0, 0);
    const size = blockSize(count);
    let total = shape === 'forEach' ? undefined : IDENTITY[shape];
    for (let from = 0; from < count; from += size) {
      const part = block(arrays, numbers, from, Math.min(from + size, count));
      if (shape !== 'forEach') total = COMBINE[shape](total!, part);
    }
    return total;
  }

  return {
    numbers,
    setArray(slot, array) {
      arrays[slot] = array;
    },
    run(count) {
      try {
        return runBlocks(count);
      } catch (error) {
        if (error instanceof OutOfBounds) error.message = `In kernel \`${name}\`: ${error.message}`;
        throw error;
      }
    },
  };
}

const checksBounds = (): boolean => Boolean(process.env.KINEMESH_CHECK_BOUNDS);

export const jsEngine: Engine<string> = {
  get identity() {
    return checksBounds() ? 'checked js' : 'js';
  },
  generate(job) {
    const source = writeJavaScript(job, job.shape, checksBounds() ? 'checked' : 'plain');
    dump(job, source, 'js');
    return source;
  },
  load,
};
