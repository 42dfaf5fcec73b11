import { kernel, StepRejected, z, type FinerMoves, type StepReport } from '@kinemesh/sdk';
import type { Balance } from '../balance.js';
import type { Flow } from '../flow.js';
import type { ScaledRows } from '../solvers/scaled-rows.js';
import type { FlowScheme } from './scheme.js';

type Values = Float64Array;

/** How far above its estimate round-off may lie. */
const ROUND_OFF_ALLOWANCE = 100;

export interface Speeds {
  /** Typical of the flow. */
  readonly own: number;
  /** The same, or more where waves in pseudo-time would otherwise be too slow to converge. */
  readonly waves: number;
}

/** One scheme's iteration in pseudo-time. */
export interface PseudoTime {
  /** Evaluations of the residual in each iteration. */
  readonly stages: number;
  /** Called when a step is open. */
  prepare(speeds: Speeds): void;
  /** What each node loses of momentum and of volume, as if nothing were held. */
  evaluate(q: Values, losses: Values): void;
  /** Improves the flow's state, ghosts included. It leaves in `losses` those that it met. */
  iterate(losses: Values): void;
  /** Of the inverses of that iteration's local steps, over the nodes. */
  sumOfRates(): number;
}

/** The speed that scales the pseudo-time is never so slow that it crosses less of a mean cell in a step. */
const LEAST_COURANT = 0.2;

export const dualTimeOptions = (tolerance: number) => ({
  tolerance: z
    .number()
    .positive()
    .lt(1)
    .default(tolerance)
    .describe('The fall in the residual that ends a step.'),
  maxIterations: z.number().int().positive().default(5000).describe('The most in a step.'),
});

/** The largest speed in a flow or, if it is greater, that which the pressure's jump along one edge would give. */
export function speedScale(flow: Flow, { jump }: Balance): () => Speeds {
  const { cells, q, time, viscosity } = flow;
  const { compute, communicator, dimension, dual, now } = cells;
  const speedSquared = kernel({ dimension, q }, ({ dimension, q }, node: number) => {
    let square = 0;
    for (let d = 0; d < dimension; d++) square += q[node * (dimension + 1) + d] ** 2;
    return square;
  });
  const fastest = cells.overNodes('max', speedSquared, { name: 'fastestFlow' });
  const steepest = compute.reduce('max', (edge: number, jump: Values) => Math.abs(jump[edge]));
  const length = cells.total((node) => now.metrics.volumes[node]) ** (1 / dimension);
  const spacing = length / cells.totalNodes ** (1 / dimension);
  return () => {
    const moving = fastest();
    // On the way to a steady state the pressure's waves grow with this speed, and would raise it in turn.
    const pushing = time.steady && moving > 0 ? 0 : communicator.max(steepest(dual.edgeCount, jump));
    // A creeping flow needs waves that outrun diffusion, and one at rest needs some that cross cells within a step.
    const least = Math.max(viscosity / length, LEAST_COURANT * spacing * flow.leading);
    const own = Math.sqrt(Math.max(moving, pushing));
    return { own, waves: Math.max(own, least) };
  };
}

/** Dual time stepping (Jameson 1991): each BDF2 step is a steady state in pseudo-time. */
export class DualTime implements FlowScheme {
  readonly courant = 2;
  readonly maxSteps = 200_000;
  readonly moves: FinerMoves;
  private roundOff = 0;
  private readonly losses: Values;
  private readonly equations: Values;
  private readonly speed: () => Speeds;

  constructor(
    private readonly flow: Flow,
    balance: Balance,
    private readonly scaled: ScaledRows,
    private readonly method: PseudoTime,
    private readonly options: { tolerance: number; maxIterations: number },
  ) {
    [this.losses, this.equations] = [0, 1].map(() => new Float64Array(flow.q.length));
    this.speed = speedScale(flow, balance);
    this.moves = {
      relaxation: {
        stages: method.stages,
        begin: (time: number, step: number) => {
          this.begin(time, step);
          this.roundOff = ROUND_OFF_ALLOWANCE * this.scaled.noise();
        },
        remesh: () => {
          // The speeds stay as they were: a surge of pressure would raise them, and they the next surge.
          this.flow.remesh();
          flow.hold();
          this.scaled.weigh(false);
        },
        iterate: () => {
          this.flow.followWalls();
          const residual = this.iterate();
          return residual <= this.roundOff ? 0 : residual;
        },
        // The harmonic mean: the small cells set the pace, but the one worst does not.
        pseudoStep: () => flow.cells.totalNodes / method.sumOfRates(),
        end: () => this.end(),
      },
    };
  }

  advance(time: number, step: number): StepReport {
    const { method, options } = this;
    this.begin(time, step);
    const residualFloor = this.scaled.noise();
    if (step === 0) {
      const residual = this.iterate();
      this.flow.levelPressure();
      return { stages: method.stages, residual, residualFloor };
    }
    let largest = 0;
    for (let iterations = 1; iterations <= options.maxIterations; iterations++) {
      const residual = this.iterate();
      if (!Number.isFinite(residual))
        throw new StepRejected(
          "the iteration in pseudo-time diverged. Try a smaller cfl among the scheme's options.",
        );
      largest = Math.max(largest, residual);
      // Round-off is only estimated, so the allowance for it grows as iterations fail to get below it.
      if (
        residual >
        Math.max(options.tolerance * largest, Math.min(iterations, ROUND_OFF_ALLOWANCE) * residualFloor)
      )
        continue;
      this.end();
      return { stages: iterations * method.stages, iterations };
    }
    throw new StepRejected(`${options.maxIterations} iterations in pseudo-time did not converge.`);
  }

  private begin(time: number, step: number): void {
    this.flow.begin(time, step, 'state');
    this.prepare();
  }

  private prepare(): void {
    this.flow.hold();
    this.scaled.weigh(false);
    this.method.prepare(this.speed());
  }

  private iterate(): number {
    const { flow, losses, equations } = this;
    flow.hold();
    this.method.iterate(losses);
    flow.keepReaction(losses);
    this.scaled.apply(flow.q, losses, equations);
    return flow.algebra.norm(equations.length, equations);
  }

  private end(): void {
    const { flow, losses } = this;
    flow.levelPressure();
    this.method.evaluate(flow.q, losses);
    flow.keepReaction(losses);
  }
}
