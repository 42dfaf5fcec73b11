import { monitors, OptionError, tokens, z } from '@kinemesh/sdk';

/** The record is kept to this many samples, so that a step costs the same however long the run. */
const MOST_SAMPLES = 4096;
/** The part of the range that a swing must pass the middle by, so that ripples are not counted as cycles. */
const HYSTERESIS = 0.1;

interface Signal {
  readonly times: number[];
  readonly values: number[];
}

/** An extreme sample, improved by the parabola through it and its neighbours. */
function peak({ times, values }: Signal, i: number): number {
  if (i === 0 || i === times.length - 1) return values[i];
  const [before, after] = [times[i] - times[i - 1], times[i + 1] - times[i]];
  const [rise, fall] = [(values[i] - values[i - 1]) / before, (values[i + 1] - values[i]) / after];
  if (rise * fall >= 0) return values[i];
  const curvature = (fall - rise) / (before + after);
  return values[i] - (rise + curvature * before) ** 2 / (4 * curvature);
}

function extremes(signal: Signal, from: number, to = Infinity): [number, number] {
  const { times, values } = signal;
  let low = times.findIndex((time) => time >= from);
  let high = low;
  for (let i = low; times[i] <= to; i++) {
    if (values[i] < values[low]) low = i;
    if (values[i] > values[high]) high = i;
  }
  return [peak(signal, low), peak(signal, high)];
}

/** The times at which the signal passed the middle of a range, latest first. */
function crossings({ times, values }: Signal, [low, high]: [number, number], most: number): number[] {
  const [level, band] = [(low + high) / 2, HYSTERESIS * (high - low)];
  const found: number[] = [];
  let [side, passed] = [0, NaN];
  for (let i = times.length - 1; i >= 0 && found.length < most; i--) {
    const [here, next] = [values[i] - level, values[i + 1] - level];
    if (here * next <= 0 && here !== next)
      passed = times[i] + ((times[i + 1] - times[i]) * here) / (here - next);
    if (Math.abs(here) <= band || Math.sign(here) === side) continue;
    if (side !== 0) found.push(passed);
    side = Math.sign(here);
  }
  return found;
}

/** The last whole cycles, up to some number. Their range decides what a cycle is, so the two are found in turn. */
function lastCycles(
  signal: Signal,
  wanted: number,
): { from: number; to: number; cycles: number } | undefined {
  const { times } = signal;
  const now = times[times.length - 1];
  let window: ReturnType<typeof lastCycles>;
  let range = extremes(signal, (times[0] + now) / 2);
  for (let pass = 0; pass < 20; pass++) {
    const found = crossings(signal, range, 2 * wanted + 1);
    const cycles = Math.floor((found.length - 1) / 2);
    if (cycles < 1) break;
    const settled = found[0] === window?.to;
    window = { from: found[2 * cycles], to: found[0], cycles };
    // A signal that dies away has gone on swinging inside the band.
    const missed = now - found[0] > found[0] - found[2];
    if (settled || (pass > 1 && !missed)) break;
    range = missed ? extremes(signal, found[0]) : extremes(signal, found[2], found[0]);
  }
  return window;
}

/** Drops what is too old to matter, or else every second sample. */
function shorten({ times, values }: Signal, needed: number): void {
  const keeps =
    times[MOST_SAMPLES / 2] < needed ? (i: number) => i >= MOST_SAMPLES / 2 : (i: number) => i % 2 === 0;
  for (const list of [times, values]) list.splice(0, list.length, ...list.filter((_, i) => keeps(i)));
}

export const oscillation = monitors.entry({
  name: 'oscillation',
  description: "The mean, amplitude and frequency of another monitor's column over its last cycles",
  schema: z.object({
    column: z.string().describe('A column of a monitor listed before this one, such as loads.y.'),
    cycles: z.int().min(1).max(100).default(3),
  }),
  supports: { time: 'unsteady' },
  inject: { columns: tokens.columns, state: tokens.state },
  create({ column, cycles }, { columns, state }) {
    if (!columns.includes(column)) {
      throw new OptionError('column', `no monitor before this one has a column "${column}".`, {
        name: column,
        known: columns,
      });
    }
    const signal = { times: state.list('times', []), values: state.list('values', []) };
    return {
      columns: ['mean', 'amplitude', 'frequency'],
      measure(time, earlier) {
        signal.times.push(time);
        signal.values.push(earlier[column]);
        const window = lastCycles(signal, cycles);
        // The middle and half the width of the range, as Turek and Hron (2006) report them.
        const [low, high] = window
          ? extremes(signal, window.from, window.to)
          : extremes(signal, signal.times[0]);
        if (signal.times.length > MOST_SAMPLES) shorten(signal, window ? 2 * window.from - time : -Infinity);
        return [(low + high) / 2, (high - low) / 2, window ? window.cycles / (window.to - window.from) : 0];
      },
    };
  },
});
