import { createCompute, type Compute } from '@kinemesh/compute';

/** Far more than any cache holds. */
const NUMBERS = 2 ** 25;

/** Seconds. Whatever else runs can only slow it, so a roof is the best of several tries. */
function best(work: () => void): number {
  const times = Array.from({ length: 9 }, () => {
    const start = performance.now();
    work();
    return (performance.now() - start) / 1000;
  });
  return Math.min(...times);
}

/** Bytes a second, read and written, of whichever streaming loop moves most. */
function bandwidth(compute: Compute): number {
  const [a, b, c] = [1, 2, 3].map((value) => new Float64Array(NUMBERS).fill(value));
  const read = compute.reduce('sum', (i, a, b, c) => a[i] + b[i] * c[i]);
  const update = compute.forEach((i, a, b) => void (a[i] += 0.5 * b[i]));
  return (
    (3 * 8 * NUMBERS) /
    Math.min(
      best(() => read(NUMBERS, a, b, c)),
      best(() => update(NUMBERS, a, b)),
    )
  );
}

/** Operations a second, in twelve independent chains of multiply-adds that never leave the registers. */
function arithmetic(compute: Compute): number {
  const [count, rounds] = [2 ** 13, 2 ** 14];
  const out = new Float64Array(count);
  const chains = compute.forEach(
    (i, rounds, factor, out) => {
      const x = new Float64Array(12);
      for (let k = 0; k < 12; k++) x[k] = out[i] + k;
      for (let round = 0; round < rounds; round++) for (let k = 0; k < 12; k++) x[k] = factor * x[k] + factor;
      for (let k = 1; k < 12; k++) x[0] += x[k];
      out[i] = x[0];
    },
    { vectorise: true },
  );
  return (2 * 12 * count * rounds) / best(() => chains(count, rounds, 0.5, out));
}

const measured = new Map<number, { bandwidth: number; arithmetic: number }>();

/** The most that compiled loops get of this machine. */
export function roofs(threads = 1) {
  if (!measured.has(threads)) {
    const compute = createCompute({ backend: 'native', threads });
    measured.set(threads, { bandwidth: bandwidth(compute), arithmetic: arithmetic(compute) });
  }
  return measured.get(threads)!;
}
