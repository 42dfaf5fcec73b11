import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Vectorisation } from './compute.js';
import { digest } from './digest.js';
import type { Shape, Traced } from './front/trace.js';
import type { DataArray } from './kernel.js';

export interface Job extends Traced {
  readonly name: string;
  readonly shape: Shape;
  readonly vectorise: boolean | undefined;
}

/** A compiled loop with its inputs. */
export interface Executable {
  readonly numbers: Float64Array;
  setArray(slot: number, array: DataArray): void;
  run(count: number): number | undefined;
}

/** What a loop's slots hold at first. The arguments come before the rest. */
export interface Inputs {
  readonly arrays: readonly DataArray[];
  readonly numbers: readonly number[];
}

/** A back end. Its `Code` is plain data, which can be kept as JSON. */
export interface Engine<Code = unknown> {
  /** Changes with whatever bears on the code, but for the kernel and this package. */
  readonly identity: string;
  generate(job: Job): Code;
  /** Undefined if the code refers to a file that is gone or damaged. */
  load(code: Code, loop: Pick<Job, 'name' | 'shape'>, inputs: Inputs): Executable | undefined;
  inspect?(job: Job): Vectorisation;
}

/** Keeps a copy of generated code in the folder that `KINEMESH_DUMP` names. */
export function dump(job: Job, source: string, extension: string): void {
  const folder = process.env.KINEMESH_DUMP;
  if (!folder) return;
  const name = job.name.replaceAll(/\W+/g, '-').replace(/^-/, '').slice(0, 40);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}-${digest(source).slice(0, 8)}.${extension}`), source);
}
