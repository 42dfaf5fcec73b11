import {
  tokens,
  type Coupler,
  type Coupling,
  type Hooks,
  type Log,
  type State,
  type TimeSettings,
} from '@kinemesh/sdk';
import { combine, distance, norm } from './vectors.js';

export type CouplingReport = ReturnType<Coupler['advance']>;
export type Fluids = Coupling['fluids'];
export type InterfaceMotion = Parameters<Fluids['advance']>[2];

export const inject = {
  coupling: tokens.coupling,
  state: tokens.state,
  hooks: tokens.hooks,
  log: tokens.log,
  time: tokens.time,
};

export interface Services {
  readonly coupling: Coupling;
  readonly state: State;
  readonly hooks: Hooks;
  readonly log: Log;
  readonly time: TimeSettings;
}

/** Positions are known to a few units of round-off in their coordinates. */
const ROUND_OFF = 16 * Number.EPSILON;
/** A pause in the motion asks for no more accuracy than this part of the displacement, or of the liveliest step, would. */
const PAUSE = 0.01;

/** What every coupler does between the two sides. */
export class Exchange {
  /** The structures' displacement at the start of the step. */
  readonly start: Float64Array;
  readonly velocity: Float64Array;
  private readonly formerVelocity: Float64Array;
  private readonly forces: Float64Array;
  private readonly memory: { steps: number; formerStep: number; liveliest: number };
  private readonly coupling: Coupling;

  constructor({ coupling, state }: Services) {
    this.coupling = coupling;
    [this.start, this.velocity, this.forces] = [0, 1, 2].map(() => this.vector());
    this.formerVelocity = state.array('velocity', this.vector());
    this.memory = state.numbers('exchange', { steps: 0, formerStep: 0, liveliest: 0 });
  }

  vector(): Float64Array {
    return new Float64Array(this.coupling.size);
  }

  /** The structures' displacement now. */
  displacement(): Float64Array {
    const out = this.vector();
    this.coupling.structures.displacement(out);
    return out;
  }

  /** Hands the fluids' forces to the structures, or only a `part` of the change in them. */
  passLoads(part = 1): void {
    const { coupling, forces } = this;
    coupling.fluids.loads(forces);
    if (part < 1) combine(forces, part - 1, combine(forces, -1, coupling.structures.loads), forces);
    coupling.structures.load(forces);
  }

  /**
   * Takes the structures through the step under the fluids' forces. A liquid's initial pressure knows nothing of its
   * added mass, so in the first step those forces stand in for the ones at the start.
   */
  answer(time: number, step: number): void {
    const { structures } = this.coupling;
    this.passLoads();
    if (this.memory.steps === 1) structures.start(time);
    structures.advance(time, step);
  }

  /** Opens a step, and says whether it is the first. That one starts from equilibrium with the fluids' loads. */
  begin(time: number, { loaded = true } = {}): boolean {
    const { structures } = this.coupling;
    const first = this.memory.steps++ === 0;
    if (first && loaded) this.passLoads();
    if (first) structures.start(time);
    structures.displacement(this.start);
    structures.velocity(this.velocity);
    return first;
  }

  /** Piperno and Farhat's (2001) second-order prediction of the displacement at the end of the step. */
  predict(step: number): Float64Array {
    const { formerStep } = this.memory;
    const acceleration = combine(this.velocity, -1, this.formerVelocity);
    const guess = combine(
      combine(this.start, step, this.velocity),
      formerStep && (step * step) / (2 * formerStep),
      acceleration,
    );
    this.formerVelocity.set(this.velocity);
    this.memory.formerStep = step;
    return guess;
  }

  /** How far the structures' answer is from where the fluids had them, over how far they have moved. */
  mismatch(guess: Float64Array, answer: Float64Array): number {
    const { extent, size } = this.coupling;
    const gap = distance(answer, guess);
    if (gap <= ROUND_OFF * extent * Math.sqrt(size)) return 0;
    return (
      gap /
      Math.max(
        distance(answer, this.start),
        PAUSE * norm(answer),
        PAUSE * this.memory.liveliest,
        Number.EPSILON * gap,
      )
    );
  }

  /** Closes a step. */
  end(iterations: number): CouplingReport {
    const [followed, answer] = [this.vector(), this.displacement()];
    this.coupling.fluids.displacement(followed);
    const residual = this.mismatch(followed, answer);
    this.memory.liveliest = Math.max(this.memory.liveliest, distance(answer, this.start));
    return { iterations, residual };
  }
}
