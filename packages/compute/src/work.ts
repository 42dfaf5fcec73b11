import { compileFunction } from 'node:vm';
import type { Work } from './compute.js';
import { writeJavaScript } from './emit/javascript.js';
import type { Job } from './engine.js';
import { everyNode } from './ir/program.js';
import type { DataArray } from './kernel.js';

/** Runs a loop as JavaScript that counts what it does, and then puts back what it wrote. */
export function countWork(job: Job, count: number): Work {
  const arrays = [...job.data.keys()];
  const stored = new Set(
    everyNode(job.program.body).flatMap(({ op, memory }) => (op === 'store' ? memory! : [])),
  );
  const saved = [...job.data].flatMap(([array, memory]) =>
    stored.has(memory) ? { array, copy: array.slice() } : [],
  );
  const touched = arrays.map(({ length }) => new Uint8Array(length));
  const tally = {
    operations: 0,
    bytes: 0,
    touch(slot: number, index: number, way: number): number {
      if (!(touched[slot][index] & way)) tally.bytes += arrays[slot].BYTES_PER_ELEMENT;
      touched[slot][index] |= way;
      return index;
    },
  };
  const loop: (arrays: DataArray[], numbers: readonly number[], from: number, to: number) => void =
    compileFunction(writeJavaScript(job, job.shape, 'counted'), ['tally'])(tally);
  loop(arrays, job.numbers, 0, count);
  for (const { array, copy } of saved) array.set(copy);
  return { operations: tally.operations, bytes: tally.bytes };
}
