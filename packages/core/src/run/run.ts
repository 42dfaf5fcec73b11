import { setImmediate } from 'node:timers/promises';
import { NumericalError } from '@kinemesh/compute';
import type { Outcome, StepRecord } from '../contracts/hooks.js';
import type { Traffic } from '../ranks/ranks.js';
import type { Simulation } from '../setup/simulation.js';
import { brief } from '../text/format.js';
import { Convergence } from './convergence.js';
import { Settling } from './settling.js';
import { CLOCK_DRIFT, Stepper } from './stepper.js';
import { Stopwatch } from './stopwatch.js';

const MONITOR_TOLERANCE = 1e-3;
/** How often the loop lets signals and timers in. */
const BREATH_MILLISECONDS = 50;
/** Whatever the case asks, a crash loses no more work than this. */
const CHECKPOINT_MILLISECONDS = 600_000;

const URGES = { none: 0, save: 1, stop: 2 };

export interface RunLimits {
  /** Steps to take before stopping, counted from where this run takes up. */
  readonly stopAfter?: number;
  readonly signal?: AbortSignal;
}

/** How many whole periods have passed, allowing for round-off in the clock. */
function periods(clock: number, every = Infinity): number {
  return Math.floor(clock / every + 1e-9);
}

/** The loop over steps. It only calls hooks: what is written or shown is up to those that tap them. */
export class Run {
  /** The history's columns after `step` and `time`. */
  readonly columns: readonly string[];
  readonly stopwatch: Stopwatch;
  /** What this rank has sent in steps and their monitors. */
  readonly traffic: Traffic = { sums: 0, exchanges: 0, messages: 0, bytes: 0, seconds: 0 };
  private readonly stepper: Stepper;
  private readonly convergence?: Convergence;
  /** There where a discretisation declares that its residual stalls, and monitors can stand in for it. */
  private readonly settling?: Settling;
  private readonly clock: { step: number; time: number; iterations: number; lastOutput: number };
  private readonly row: Float64Array;

  constructor(readonly simulation: Simulation) {
    const { store, time, monitors, compute } = simulation;
    const state = store.scope('run');
    this.columns = [...monitors.flatMap(({ columns }) => columns), ...(time.steady ? ['residual'] : [])];
    this.clock = state.numbers('clock', { step: 0, time: 0, iterations: 0, lastOutput: -1 });
    this.row = state.array('row', new Float64Array(this.columns.length));
    this.stepper = new Stepper(simulation);
    this.stopwatch = new Stopwatch(compute);
    if (!time.steady) return;
    const stalling = simulation.parts.map((part) =>
      ('domains' in part ? part.domains : [part]).some(
        ({ discretisation }) => discretisation?.residualStalls,
      ),
    );
    this.convergence = new Convergence(time.tolerance, stalling, store.scope('convergence'));
    if (!stalling.includes(true)) return;
    if (this.columns.length > 1) {
      this.settling = new Settling(
        time.monitorTolerance ?? MONITOR_TOLERANCE,
        monitors,
        store.scope('settling'),
      );
    } else {
      simulation.log.warn(
        "This scheme's limiter can stall the residual. Add a monitor for the run to converge on.",
      );
    }
  }

  get record(): StepRecord {
    const { step, time } = this.clock;
    const values = Object.fromEntries(this.columns.map((column, i) => [column, this.row[i]]));
    return { step, time, values, residual: this.convergence?.residual };
  }

  get counts(): { iterations: number; rejectedSteps: number } {
    return { iterations: this.clock.iterations, rejectedSteps: this.stepper.rejections };
  }

  /** A failure of the numerics is an outcome, with the state left at the last good step. */
  async complete(limits: RunLimits = {}, resumed = false): Promise<Outcome> {
    const { hooks, output, ranks } = this.simulation;
    if (!resumed) this.measure();
    ranks.together(() => hooks.start.call(this.record));
    if (this.clock.step === 0 && output.every !== undefined) this.output();

    const ending = await this.march(limits);
    // A run that will be taken up again saves first, so that its last picture gives way to those that follow.
    const finished = ending.status === 'completed' || ending.status === 'converged';
    if (finished) this.output();
    this.checkpoint();
    if (!finished) this.output();
    const outcome = { ...this.record, ...ending };
    hooks.finish.call(outcome);
    return outcome;
  }

  private async march({
    stopAfter = Infinity,
    signal,
  }: RunLimits): Promise<Pick<Outcome, 'status' | 'message'>> {
    const { hooks, output, time, ranks } = this.simulation;
    const lastStep = this.clock.step + stopAfter;
    const drift = CLOCK_DRIFT * (time.step ?? 0);
    const progress = (): number => (time.steady ? this.clock.step : this.clock.time + drift);
    let breathed = performance.now();
    let saved = breathed;
    for (;;) {
      const ending = this.ending();
      if (ending) return ending;
      // Signals and clocks differ from rank to rank, so any one of them speaks for all.
      const overdue = performance.now() - saved > CHECKPOINT_MILLISECONDS;
      const urge = ranks.reduce('max', signal?.aborted ? URGES.stop : overdue ? URGES.save : URGES.none);
      if (urge === URGES.stop) return { status: 'interrupted' };
      if (this.clock.step >= lastStep) return { status: 'stopped' };

      const start = { ...this.clock };
      const before = progress();
      const due = (every?: number): boolean => periods(progress(), every) > periods(before, every);
      try {
        ranks.together(() => this.step());
      } catch (error) {
        if (!(error instanceof NumericalError)) throw error;
        if (this.clock.step > start.step) {
          // It was a monitor that failed. The step stands, without values.
          this.row.fill(NaN);
          hooks.step.call(this.record);
        }
        const when = time.steady ? '' : ` (t = ${brief(start.time)})`;
        return { status: 'failed', message: `At step ${start.step + 1}${when}, ${error.message}` };
      }
      hooks.step.call(this.record);
      if (due(output.every)) this.output();

      const now = performance.now();
      if (due(output.checkpointEvery) || urge === URGES.save) {
        this.checkpoint();
        saved = now;
      }
      if (now - breathed > BREATH_MILLISECONDS) {
        await setImmediate();
        breathed = now;
      }
    }
  }

  private ending(): Pick<Outcome, 'status' | 'message'> | undefined {
    const { time, domains } = this.simulation;
    const { convergence, settling, clock } = this;
    if (!convergence) return clock.time >= time.end ? { status: 'completed' } : undefined;
    if (clock.step > 0 && convergence.converged) return { status: 'converged' };
    if (settling?.settled && convergence.restConverged) {
      const message =
        `It converged on its monitors, as limiting has stalled the residual at ${brief(convergence.residual, 2)}. ` +
        `Their means no longer move; their last values are within ${brief(100 * settling.swing, 2)}% of those.`;
      return { status: 'converged', message };
    }
    const most = time.maxSteps ?? Math.max(...domains.map(({ maxSteps }) => maxSteps));
    if (clock.step < most) return undefined;
    const message =
      `The run did not converge in ${most} steps: the residual fell to ${brief(convergence.residual, 2)}, ` +
      `not ${brief(time.tolerance)}. If it is still falling, resume with a larger time.maxSteps.`;
    return { status: 'failed', message };
  }

  private step(): void {
    const { clock, traffic } = this;
    const before = { ...this.simulation.ranks.traffic };
    const { time, reports } = this.stopwatch.time(() => this.stepper.step(clock.time, this.nextStop()));
    clock.step++;
    clock.time = time;
    for (const { iterations = 0 } of reports) clock.iterations += iterations;
    this.convergence?.note(reports);
    this.measure();
    this.settling?.note(clock.step, this.row);
    for (const key of Object.keys(traffic) as (keyof Traffic)[])
      traffic[key] += this.simulation.ranks.traffic[key] - before[key];
  }

  /** Steps land on the output times, unless the case has fixed their length. */
  private nextStop(): number {
    const { time, output } = this.simulation;
    if (output.every === undefined || time.step !== undefined) return time.end;
    const next = (periods(this.clock.time, output.every) + 1) * output.every;
    return next < time.end * (1 - 1e-9) ? next : time.end;
  }

  private measure(): void {
    const values: Record<string, number> = Object.create(null);
    for (const { monitor, columns } of this.simulation.monitors) {
      const measured = monitor.measure(this.clock.time, values);
      columns.forEach((column, i) => (values[column] = measured[i]));
    }
    if (this.convergence) values.residual = this.convergence.residual;
    this.row.set(this.columns.map((column) => values[column]));
  }

  private output(): void {
    if (this.clock.lastOutput === this.clock.step) return;
    this.clock.lastOutput = this.clock.step;
    this.simulation.ranks.together(() => this.simulation.hooks.output.call(this.record));
  }

  private checkpoint(): void {
    this.simulation.ranks.together(() => this.simulation.hooks.checkpoint.call(this.record));
  }
}
