import { InputError, kernel, NumericalError, type Compute } from '@kinemesh/compute';
import { singleRank, type Communicator } from '@kinemesh/linalg';
import type { Mesh } from '@kinemesh/mesh';
import type { Geometry, GeometryLevel } from '../contracts/geometry.js';
import { StepRejected } from '../contracts/integrator.js';
import type { Mover } from '../contracts/mover.js';
import type { State } from '../contracts/state.js';
import type { View } from '../contracts/view.js';
import { brief } from '../text/format.js';
import { inversionFinder } from './inversion.js';
import { tearFinder } from './tears.js';

/** The geometry, with the moves that only its domain makes. */
export interface DrivenGeometry extends Geometry {
  coupledVelocity?: Geometry['coupledVelocity'];
  /** Shifts the history back, and moves the nodes to the end of the step. */
  beginStep(time: number, step: number, view: View): void;
  endStep(): void;
}

export function fixedGeometry(points: Float64Array): DrivenGeometry {
  return {
    moving: false,
    points,
    velocity: new Float64Array(points.length),
    level: () => ({ time: 0, points }),
    remember() {},
    pathAt(_, out, velocity) {
      out.set(points);
      velocity.fill(0);
    },
    beginStep() {},
    endStep() {},
  };
}

const combination = kernel(
  {},
  (_, i: number, a: number, x: Float64Array, b: number, y: Float64Array, out: Float64Array): void => {
    out[i] = a * x[i] + b * y[i];
  },
);

type Level = { time: number; points: Float64Array };

export class MovingGeometry implements DrivenGeometry {
  readonly moving = true;
  readonly points: Float64Array;
  readonly velocity: Float64Array;
  readonly staged: Geometry['staged'];
  private readonly levels: Level[] = [];
  private readonly combine;
  private readonly findInversion: (points: Float64Array) => string | undefined;
  private readonly findTear: (points: Float64Array) => string | undefined;
  private takenOver = false;

  constructor(
    mesh: Mesh,
    private readonly mover: Mover,
    compute: Compute,
    private readonly state: State,
    private readonly nodes: Communicator = singleRank,
  ) {
    this.combine = compute.forEach(combination);
    this.findInversion = inversionFinder(mesh, compute);
    this.findTear = tearFinder(mesh);
    this.points = mesh.points.slice();
    this.velocity = state.array('velocity', new Float64Array(this.points.length), nodes);
    if (mover.kind === 'positions') {
      mover.move(0, this.points);
      mover.velocities?.(0, this.velocity);
      this.check();
    } else {
      this.staged = {
        velocities: (now, out) => mover.velocities(now, out),
        takeOver: () => (this.takenOver = true),
      };
    }
    this.remember(1);
  }

  level(back: number): GeometryLevel {
    if (back >= this.levels.length)
      throw new Error(`Call geometry.remember(${back}) at set-up to use that level.`);
    return this.levels[back];
  }

  remember(back: number): void {
    for (let l = this.levels.length; l <= back; l++) {
      const points = this.state.array(`points-${l}`, l === 0 ? this.points : this.points.slice(), this.nodes);
      this.levels.push(Object.assign(this.state.numbers(`level-${l}`, { time: 0 }), { points }));
    }
  }

  pathAt(time: number, points: Float64Array, velocity: Float64Array): void {
    const { mover } = this;
    const [end] = this.levels;
    if (mover.kind === 'positions' && mover.velocities) {
      mover.move(time, points);
      mover.velocities(time, velocity);
    } else {
      this.combine(points.length, 1, end.points, time - end.time, this.velocity, points);
      velocity.set(this.velocity);
    }
  }

  beginStep(time: number, step: number, view: View): void {
    const { levels, mover, points, velocity } = this;
    for (let l = levels.length - 1; l > 0; l--) {
      levels[l].points.set(levels[l - 1].points);
      levels[l].time = levels[l - 1].time;
    }
    levels[0].time = time + step;
    if (this.takenOver) return;

    if (step === 0) {
      // In a steady case a coupler moves the mesh, and there it has always been.
      if (mover.kind === 'positions') mover.move(time, points);
      for (const level of levels.slice(1)) level.points.set(points);
    } else if (mover.kind === 'velocities') {
      mover.velocities({ time, step, points, view }, velocity);
      this.combine(points.length, 1, levels[1].points, step, velocity, points);
    } else {
      mover.move(time + step, points);
      if (mover.velocities) mover.velocities(time + step, velocity);
      else this.takeChordVelocity();
    }
    this.check();
  }

  endStep(): void {
    if (!this.takenOver) return;
    this.takeChordVelocity();
    this.check();
  }

  private takeChordVelocity(): void {
    const [end, start] = this.levels;
    const rate = 1 / (end.time - start.time);
    this.combine(end.points.length, rate, end.points, -rate, start.points, this.velocity);
  }

  private check(): void {
    const tear = this.findTear(this.points);
    if (tear) throw new InputError(`At t = ${brief(this.levels[0]?.time ?? 0)} ${tear}`);
    const inversion = this.findInversion(this.points);
    if (!inversion) return;
    // A shorter step changes where velocities lead, but not where a given motion ends up.
    throw this.mover.kind === 'velocities' ? new StepRejected(inversion) : new NumericalError(inversion);
  }
}
