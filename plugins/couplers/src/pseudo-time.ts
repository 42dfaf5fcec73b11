import type { FinerMoves, State } from '@kinemesh/sdk';
import type { Fluids, InterfaceMotion } from './exchange.js';

/** How far a residual has fallen. A step that starts close to its answer need fall no further than earlier ones had to. */
export class Fall {
  private readonly largest: Float64Array;

  constructor(state: State, name: string) {
    this.largest = state.array(name, new Float64Array(1));
  }

  nextStep(): void {
    this.largest[0] /= 2;
  }

  of(residual: number): number {
    this.largest[0] = Math.max(this.largest[0], residual);
    return residual && residual / this.largest[0];
  }
}

/** The fluids, taken through a step by their iterations in pseudo-time. */
export class RelaxingFluids {
  private readonly relaxations: NonNullable<FinerMoves['relaxation']>[];
  private readonly fall: Fall;

  constructor(
    private readonly fluids: Fluids,
    state: State,
  ) {
    this.relaxations = fluids.moves.map(({ relaxation }) => relaxation!);
    this.fall = new Fall(state, 'fluid-scale');
  }

  begin(time: number, step: number, motion: InterfaceMotion): void {
    this.fluids.moveMeshes(time, step, motion);
    for (const relaxation of this.relaxations) relaxation.begin(time, step);
    this.fall.nextStep();
  }

  /** Gives how far their residual has fallen, or zero at round-off. */
  iterate(): number {
    return this.fall.of(Math.hypot(...this.relaxations.map((relaxation) => relaxation.iterate())));
  }

  /** The shortest that any of them tells. */
  get pseudoStep(): number {
    return Math.min(...this.relaxations.map((relaxation) => relaxation.pseudoStep?.() ?? Infinity));
  }

  amend(motion: Partial<InterfaceMotion>): void {
    this.fluids.amend(motion);
    if (motion.displacement) for (const relaxation of this.relaxations) relaxation.remesh();
  }

  end(): void {
    for (const relaxation of this.relaxations) relaxation.end();
  }
}
