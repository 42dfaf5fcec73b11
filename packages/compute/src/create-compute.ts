import { chooseEngine } from './choose-engine.js';
import { Compiler } from './compiler.js';
import type { Compute, ComputeSettings, LoopOptions, LoopReport } from './compute.js';
import { nameOf, type Shape } from './front/trace.js';
import type { AnyFunction, Argument } from './kernel.js';
import { LoopProfile } from './loop-profile.js';
import { Specialiser } from './specialise.js';

export function createCompute(settings: ComputeSettings = {}): Compute {
  const { backend, engine, cache, threads } = chooseEngine(settings);
  const compiler = new Compiler(engine, cache, settings.origin);
  const loops: LoopReport[] = [];
  let compileSeconds = 0;

  function compile(shape: Shape, body: AnyFunction, options: LoopOptions = {}) {
    const { name = nameOf(body), vectorise } = options;
    let report: LoopProfile | undefined;
    const forms = new Specialiser(name, (args) => {
      const start = performance.now();
      const request = { body, name, shape, vectorise, args };
      const compiled = compiler.compile(request);
      if (!report) loops.push((report = new LoopProfile(request, compiler, engine)));
      compileSeconds += (performance.now() - start) / 1000;
      return compiled;
    });

    return (count: number, args: Argument[]): number | undefined => {
      if (count !== (count | 0) || count < 0) {
        throw new RangeError(`Kernel \`${name}\` cannot run over ${count} indices.`);
      }
      const executable = forms.prepare(args);
      if (!settings.profile) return executable.run(count);
      const start = performance.now();
      const result = executable.run(count);
      report!.note(count, args, (performance.now() - start) / 1000);
      return result;
    };
  }

  return {
    backend,
    threads,
    loops,
    get compileSeconds() {
      return compileSeconds;
    },
    forEach(body, options) {
      const run = compile('forEach', body as AnyFunction, options);
      return (count, ...args) => void run(count, args);
    },
    reduce(operation, body, options) {
      const run = compile(operation, body as AnyFunction, options);
      return (count, ...args) => run(count, args)!;
    },
    serial(body, options) {
      const run = compile('serial', body as AnyFunction, options);
      return (...args) => run(1, args) as ReturnType<typeof body>;
    },
  };
}
