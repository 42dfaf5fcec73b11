import { describe, expect, test, vi } from 'vitest';
import { createCompute, kernel } from '../src/index.js';
import { expectClose, noise } from './support.js';

const element = (i, a) => a[i];

describe.each(['js', 'native'])('%s', (backend) => {
  const compute = createCompute({ backend });

  test('rows of every width and kind are moved, and nothing beyond the count', () => {
    const widths = [1, 2, 3, 4, 5, 9];
    const order = Int32Array.from({ length: 13 }, (_, i) => (5 * i) % 13);
    const make = () => [
      ...widths.map((width) => ({
        width,
        from: noise(13 * width),
        to: noise(16 * width),
        mixed: noise(16 * width),
      })),
      ...[Float32Array, Int32Array, Uint8Array].map((Kind) => ({
        width: 1,
        from: Kind.from(noise(13), (x) => 300 * x),
        to: new Kind(16),
        mixed: new Kind(16),
      })),
    ];
    const body = (uses, i) => {
      const j = uses.order[i];
      for (const { width, from, to, mixed } of uses.rows) {
        for (let k = 0; k < width; k++) to[width * i + k] += 2 * from[width * j + k];
        if (j !== 3) for (let k = 0; k < width; k++) mixed[width * j + k] = from[width * i + k];
        for (let k = 0; k < width; k++) to[width * i + k] -= from[width * i + k];
      }
    };
    const [rows, expected] = [make(), make()];
    compute.forEach(kernel({ rows, order }, body))(13);
    for (let i = 0; i < 13; i++) body({ rows: expected, order }, i);
    expect(rows).toEqual(expected);
  });

  test('an array may be passed twice, overlap another, or also be used', () => {
    const used = new Float64Array(4);
    const run = compute.serial(
      kernel({ used }, (uses, a, b) => {
        uses.used[1] = 1;
        a[1] = 2;
        b[1] = 3;
        b[0] = 4;
        return 10 * uses.used[1] + a[1];
      }),
    );
    const [p, q] = [noise(4), noise(4)];
    const results = [run(p, q), run(p, p), run(used, q), run(p, p.subarray(1)), run(p, used), run(q, p)];
    expect(results).toEqual([12, 13, 22, 14, 32, 12]);
  });

  test('a NaN survives minima, maxima and reductions wherever it stands', () => {
    const clamped = (i, a) => Math.min(Math.max(a[i], 0), Math.max(a[0], a[1]));
    for (const operation of ['sum', 'min', 'max']) {
      const reduce = compute.reduce(operation, clamped);
      for (const place of [0, 1, 300, 600]) expect(reduce(601, noise(601).with(place, NaN))).toBeNaN();
      expect(reduce(0, noise(2))).toBe({ sum: 0, min: Infinity, max: -Infinity }[operation]);
    }
  });

  test('index arithmetic goes beyond 32 bits', () => {
    const far = compute.reduce('max', (i, a) => a[(i * 65536 * 65536 + 5) % 7] + i * 65536 * 65536);
    expect(far(3, new Float64Array(7))).toBe(2 ** 33);
  });

  test('local arrays larger than a stack work', () => {
    const body = (i, a) => {
      const big = new Float64Array(60_000);
      for (let k = 1; k < big.length; k++) big[k] = big[k - 1] + a[i];
      return big[59_990 + i];
    };
    const a = noise(3);
    expectClose([compute.reduce('sum', body)(3, a)], [body(0, a) + body(1, a) + body(2, a)]);
  });
});

test('sums are bit-identical on any number of threads, and in JavaScript', () => {
  const a = noise(300_001);
  const sums = [1, 2, 3].map((threads) => createCompute({ threads }).reduce('sum', element)(a.length, a));
  const reference = createCompute({ backend: 'js' }).reduce('sum', element)(a.length, a);
  expect(sums).toEqual([reference, reference, reference]);
  expect(reference).toBeCloseTo(
    a.reduce((sum, x) => sum + x),
    9,
  );
});

test.each([true, false])('loops are bit-identical on any number of threads (vectorise: %s)', (vectorise) => {
  const body = (i, a, out) => {
    out[i] += Math.exp(a[i]) * a[i] + (a[i] + 1) ** 1.4;
  };
  const [one, ...others] = [1, 2, 5].map((threads) => {
    const out = new Float64Array(1003);
    createCompute({ threads }).forEach(body, { vectorise })(out.length, noise(1003), out);
    return out;
  });
  expect(others).toEqual([one, one]);
});

test("a loop's work is counted without changing its arrays", () => {
  const compute = createCompute({ backend: 'js', profile: true });
  const [x, y, picks] = [Float64Array.of(1, 2, 3), new Float64Array(4), Int32Array.of(0, 0, 2, -1)];
  const add = compute.forEach((i, a, picks, x, y) => {
    if (picks[i] >= 0) y[i] += a * x[picks[i]];
  });
  for (const a of [1, 2]) add(4, a, picks, x, y);
  // Four picks and two entries of x are read; three entries of y are read and written.
  expect(compute.loops[0].work()).toEqual({ operations: 2 * 6, bytes: 2 * (4 * 4 + 2 * 8 + 6 * 8) });
  expect([...y]).toEqual([3, 3, 9, 0]);
});

test('the compiler confirms that a branching, gathering loop is all vector arithmetic', () => {
  const compute = createCompute({ backend: 'native', profile: true });
  function upwind(e, ends, q, flux) {
    const [left, right] = [q[ends[2 * e]], q[ends[2 * e + 1]]];
    flux[e] = left + right > 0 ? Math.sqrt(left * left + 1) : right / 3;
  }
  for (const vectorise of [true, false]) {
    compute.forEach(upwind, { vectorise })(1, new Int32Array(2), noise(1), noise(1));
  }
  expect(compute.loops[0]).toMatchObject({ name: 'upwind', calls: 1 });
  const [vector, scalar] = compute.loops.map((loop) => loop.vectorisation());
  expect(vector.scalarInstructions).toBe(0);
  expect(vector.remarks.filter((remark) => remark.includes('expanded'))).toEqual([]);
  expect(vector.packedInstructions).toBeGreaterThan(3);
  expect(scalar).toMatchObject({ lanes: 1, packedInstructions: 0 });
});

test('bounds are checked on request', () => {
  vi.stubEnv('KINEMESH_CHECK_BOUNDS', '1');
  const run = () => createCompute({ backend: 'js' }).reduce('sum', element)(5, noise(4));
  expect(run).toThrow('In kernel `element`: index 4 is outside a Float64Array(4)');
  vi.unstubAllEnvs();
});

test('native powers are within a few units in the last place, and exact in the special cases', () => {
  const special = [0, -0, 1, -2, 0.5, 3, 1e-310, 1e305, Infinity];
  const bases = Float64Array.from([...noise(4000).map((x) => 10 ** (25 * Math.sin(50 * x))), ...special]);
  const powers = new Float64Array(bases.length);
  const raise = createCompute({ backend: 'native' }).forEach((i, x, y, out) => {
    out[i] = Math.pow(x[i], y);
  });
  for (const exponent of [1.4, -1 / 7, 7.000001, -11.5, 2, 0]) {
    raise(bases.length, bases, exponent, powers);
    bases.forEach((base, i) => {
      const exact = base ** exponent;
      if (exact === 0 || !Number.isFinite(exact)) expect(powers[i]).toBe(exact);
      else expect(Math.abs(powers[i] / exact - 1)).toBeLessThan((3 + Math.abs(exponent)) * Number.EPSILON);
    });
  }
});
