import type { Compiler, Request } from './compiler.js';
import type { LoopReport, Vectorisation, Work } from './compute.js';
import type { Engine } from './engine.js';
import { entry } from './ir/program.js';
import type { Argument } from './kernel.js';
import { countWork } from './work.js';

/** The record of one loop. */
export class LoopProfile implements LoopReport {
  calls = 0;
  seconds = 0;
  /** The calls by their sizes, each with the arguments of the latest. */
  private readonly sizes = new Map<string, { count: number; calls: number; args: readonly Argument[] }>();

  constructor(
    private readonly first: Request,
    private readonly compiler: Compiler,
    private readonly engine: Engine,
  ) {}

  get name(): string {
    return this.first.name;
  }

  note(count: number, args: readonly Argument[], seconds: number): void {
    this.calls++;
    this.seconds += seconds;
    const key = args.map((arg) => (typeof arg === 'number' ? '' : arg.length)).join() + ` ${count}`;
    const alike = entry(this.sizes, key, () => ({ count, calls: 0, args }));
    alike.calls++;
    alike.args = args;
  }

  vectorisation(): Vectorisation | undefined {
    return this.engine.inspect?.(this.compiler.job(this.first));
  }

  work(): Work {
    const total = { operations: 0, bytes: 0 };
    for (const { count, calls, args } of this.sizes.values()) {
      const { operations, bytes } = countWork(this.compiler.job({ ...this.first, args }), count);
      total.operations += calls * operations;
      total.bytes += calls * bytes;
    }
    return total;
  }
}
