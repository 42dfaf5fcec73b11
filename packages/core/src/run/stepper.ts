import { NumericalError } from '@kinemesh/compute';
import { StepRejected, UnphysicalState, type StepReport } from '../contracts/integrator.js';
import type { Simulation } from '../setup/simulation.js';
import { brief } from '../text/format.js';
import type { Snapshot } from './state-store.js';

const MOST_REJECTIONS = 12;
/** A step this small a part of the time so far would never reach the end. */
const COLLAPSED = 1e-12;
/** Steps of a run in which nothing limits them, as when a mesh only moves. */
const UNLIMITED_STEPS = 100;

/** The part of a fixed step by which round-off may have put the clock out, after some millions of them. */
export const CLOCK_DRIFT = 1e-3;

export interface TakenStep {
  readonly time: number;
  readonly reports: readonly StepReport[];
}

/** Takes all domains through one step, or leaves them as they were. */
export class Stepper {
  rejections = 0;
  private readonly before: Snapshot;

  constructor(private readonly simulation: Simulation) {
    this.before = simulation.store.snapshot('domains', 'coupling');
  }

  /** A step from `time` that lands on `stop` and not beyond. */
  step(time: number, stop: number): TakenStep {
    const { steady, step: fixed, cfl } = this.simulation.time;
    this.before.save();
    let step = steady ? 0 : this.choose(time, stop);
    for (const { integrator } of this.simulation.domains)
      step = integrator?.startingStep?.(time, step) ?? step;
    for (let rejected = 0; ; rejected++) {
      try {
        const reports = this.advance(time, step);
        return { time: step === stop - time ? stop : time + step, reports };
      } catch (error) {
        this.before.restore();
        // A step that the case did not set rests on wave speeds which a strong jump can outrun.
        const misjudged = error instanceof UnphysicalState && fixed === undefined && cfl === undefined;
        if (!(error instanceof StepRejected || misjudged) || steady) throw error;
        if (rejected === MOST_REJECTIONS || step < COLLAPSED * time) {
          throw new NumericalError(`${error.message} Steps as short as ${brief(step, 3)} did not help.`);
        }
        if (this.rejections++ === 0 && fixed !== undefined) {
          this.simulation.log.warn(
            `At t = ${brief(time)} the step of ${fixed} was shortened: ${error.message}`,
          );
        }
        step = Math.min((error as StepRejected).retryStep ?? step / 2, 0.95 * step);
      }
    }
  }

  private choose(time: number, stop: number): number {
    const { parts, time: settings } = this.simulation;
    const left = stop - time;
    // Round-off in the sum of fixed steps must not leave a sliver at the end.
    if (settings.step !== undefined) return left < settings.step * (1 + CLOCK_DRIFT) ? left : settings.step;

    const limit = Math.min(...parts.map((part) => part.nextStep(time)));
    if (!(limit > COLLAPSED * time))
      throw new NumericalError(`the stable time step has collapsed to ${brief(limit, 3)}.`);
    const wanted = limit === Infinity ? settings.end / UNLIMITED_STEPS : limit;
    if (left <= wanted * (1 + 1e-9)) return left;
    // Two even steps are kinder to multistep methods than a long one and a sliver.
    return left < 2 * wanted && limit !== Infinity ? left / 2 : wanted;
  }

  private advance(time: number, step: number): StepReport[] {
    const { parts, ranks } = this.simulation;
    return ranks.together(() => parts.map((part) => part.advance(time, step)));
  }
}
