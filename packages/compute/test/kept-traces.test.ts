import {
  existsSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createCompute, kernel } from '../src/index.js';

let folder;
beforeEach(() => {
  const root = mkdtempSync(join(tmpdir(), 'kinemesh-traces-'));
  vi.stubEnv('KINEMESH_CACHE', root);
  folder = join(root, 'kernels');
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(join(folder, '..'), { recursive: true });
});

const traces = () => readdirSync(folder).filter((name) => name.endsWith('.trace'));
const compiled = (fn, ...args) => createCompute({ backend: 'js' }).serial(fn)(...args);

test('a trace serves again for other data, and is made anew if it is damaged', () => {
  const scaled = (gain, ...values) =>
    kernel({ gain, a: Float64Array.from(values) }, ({ gain, a }, k) => gain * a[k] + a.length);
  expect(compiled(scaled(0.5, 2, 4), 1)).toBe(4);
  expect(compiled(scaled(1.5, 6, 8, 10), 0)).toBe(12);
  expect(traces()).toHaveLength(1);
  truncateSync(join(folder, traces()[0]), 100);
  expect(compiled(scaled(0.5, 2, 4), 1)).toBe(4);
});

test('whatever changes in what a kernel uses, it computes what its function does', () => {
  const body = (uses, x) => {
    const { law, list, a, b } = uses;
    a[0] = x;
    let sum = b[0] + (uses.mode === 'twice' ? 2 : 1) * law.apply(x) + 1 / law.offset;
    for (const item of list) sum += item * (uses.extra?.weight ?? 1);
    return uses.left === uses.right ? sum : -sum;
  };
  class Law {
    constructor(
      readonly f,
      readonly level,
    ) {}
    get offset() {
      return this.level;
    }
    apply(x) {
      return this.f(x);
    }
  }
  const functions = [
    Math.abs,
    Math.sqrt,
    (x) => x + 1,
    (x) => x + 2,
    ...[2, 3, 0.5, 0.25].map((power) => kernel({ power }, ({ power }, x) => x ** power)),
  ];
  const number = fc.constantFrom(0, -0, 1, 2, 0.5, 0.75, Infinity);
  const choices = fc.record({
    f: fc.constantFrom(...functions),
    level: number,
    list: fc.array(fc.constantFrom(1, 0.5, 0.25), { maxLength: 2 }),
    mode: fc.constantFrom('twice', 'once', undefined),
    extra: fc.option(fc.record({ weight: fc.constantFrom(2, 0.5, 0.25) })),
    alike: fc.boolean(),
    second: fc.constantFrom('same', 'view', 'apart', 'integers'),
  });
  const bound = ({ f, level, alike, second, ...rest }) => {
    const [a, left] = [new Float64Array(1), {}];
    const b = { same: a, view: a.subarray(0), apart: Float64Array.of(7.5), integers: Int32Array.of(-3) }[
      second
    ];
    return kernel({ ...rest, law: new Law(f, level), a, b, left, right: alike ? left : {} }, body);
  };
  // Neighbours differ in one respect, which is where a stale trace would hide.
  const key = fc.constantFrom('f', 'level', 'list', 'mode', 'extra', 'alike', 'second');
  fc.assert(
    fc.property(choices, choices, key, (first, other, changed) => {
      for (const choice of [first, { ...first, [changed]: other[changed] }, first]) {
        expect(compiled(bound(choice), 16)).toBe(bound(choice)(16));
      }
    }),
    { seed: 13, numRuns: 150 },
  );
});

test('files that have long gone unused are removed, and those in use are kept', () => {
  expect(compiled(() => 1)).toBe(1);
  const [used] = traces();
  writeFileSync(join(folder, 'unused.so'), '');
  const longAgo = new Date(Date.now() - 40 * 86_400_000);
  for (const name of readdirSync(folder)) utimesSync(join(folder, name), longAgo, longAgo);
  expect([compiled(() => 1), compiled(() => 2)]).toEqual([1, 2]);
  expect([used, 'unused.so'].map((name) => existsSync(join(folder, name)))).toEqual([true, false]);
});
