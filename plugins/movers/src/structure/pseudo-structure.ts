import {
  tokens,
  z,
  type BlockMatrix,
  type Choice,
  type Components,
  type LinearSolver,
  type PositionMover,
} from '@kinemesh/sdk';
import { anywhere, domainServices, type Domain } from '../domain.js';
import { Equilibrium } from './equilibrium.js';

/** A mesh seen as an elastic body. */
export interface Stiffness {
  readonly matrix: BlockMatrix;
  /** Refills the matrix for the mesh at these positions. */
  assemble(points: Float64Array): void;
}

/** A node's equation reaches one layer of cells, and it takes another to find the periodic masters of the nodes there. */
export const STRUCTURE_OVERLAP = 2;

export const structureServices = {
  ...domainServices,
  components: tokens.components,
};

export interface StructureDomain extends Domain {
  readonly components: Components;
}

interface Options {
  readonly deform: 'initial' | 'previous';
  readonly maxStrain?: number;
  readonly solver: Choice<LinearSolver>;
}

export const structureOptions = {
  deform: z
    .enum(['initial', 'previous'])
    .describe("Deform the initial mesh, which never drifts, or the last step's, which goes further"),
  maxStrain: z
    .number()
    .min(0.01)
    .describe(
      'Move in increments, each with a new stiffness, that change no edge by more than this part of it',
    ),
};

/** After this many increments the rest is taken at once: only a mesh that is collapsing needs so many. */
const MOST_INCREMENTS = 200;

/** The largest change, in length or direction, that a displacement makes to an edge, as a part of its length. */
function largestStrain(
  { pattern }: BlockMatrix,
  d: number,
  points: Float64Array,
  step: Float64Array,
): number {
  let largest = 0;
  for (let i = 0; i < pattern.rows; i++) {
    for (let slot = pattern.rowStart[i]; slot < pattern.diagonal[i]; slot++) {
      const j = pattern.column[slot];
      let [change, length] = [0, 0];
      for (let axis = 0; axis < d; axis++) {
        change += (step[j * d + axis] - step[i * d + axis]) ** 2;
        length += (points[j * d + axis] - points[i * d + axis]) ** 2;
      }
      if (change > largest * length) largest = change / length;
    }
  }
  return Math.sqrt(largest);
}

/** Moves a mesh as an elastic body that its boundaries deform. */
export class PseudoStructure implements PositionMover {
  readonly kind = 'positions';
  private readonly free: Equilibrium;
  /** Where nodes slide on curves: the mesh once more, with them held where they came to rest. */
  private readonly settled?: Equilibrium;
  /** Whether the stiffness is that of the initial mesh throughout, and so is factorised only once. */
  private readonly linear: boolean;
  private readonly work: Record<'reached' | 'goal' | 'step' | 'guess' | 'slid', Float64Array>;

  constructor(
    private readonly domain: StructureDomain,
    private readonly stiffness: Stiffness,
    private readonly options: Options,
  ) {
    const { mesh, constraints, components } = domain;
    const equilibrium = (slidingNodes: 'slide' | 'held'): Equilibrium =>
      new Equilibrium(domain, stiffness.matrix, components.create(options.solver), slidingNodes);
    this.free = equilibrium('slide');
    this.settled = constraints.curved ? equilibrium('held') : undefined;
    this.linear = options.deform === 'initial' && options.maxStrain === undefined;
    const vector = (): Float64Array => new Float64Array(mesh.points.length);
    this.work = { reached: vector(), goal: vector(), step: vector(), guess: vector(), slid: vector() };
    // Also where it will be redone: what a solver learns from its first matrix must not depend on a restart.
    if (anywhere(domain, constraints.driven)) this.prepare(mesh.points);
  }

  move(time: number, points: Float64Array): void {
    const { mesh, constraints, communicator } = this.domain;
    const { dimension: d, points: initial } = mesh;
    const { reached, goal, guess } = this.work;
    constraints.drive(time, goal);
    for (let k = 0; k < initial.length; k++) {
      reached[k] = this.options.deform === 'initial' ? 0 : points[k] - initial[k];
      guess[k] = this.linear ? points[k] - initial[k] : 0;
    }
    const place = (): void => {
      for (let k = 0; k < initial.length; k++) points[k] = initial[k] + reached[k];
    };

    const inPlace = constraints.driven.every((node) =>
      goal.subarray(node * d, (node + 1) * d).every((x, axis) => x === reached[node * d + axis]),
    );
    let arrived = communicator.min(Number(inPlace)) === 1;
    for (let increment = 1; !arrived; increment++) {
      if (!this.linear) {
        place();
        this.prepare(points);
      }
      arrived = this.takeIncrement(points, increment < MOST_INCREMENTS ? this.options.maxStrain : undefined);
    }
    for (const node of constraints.driven)
      for (let k = node * d; k < (node + 1) * d; k++) reached[k] = goal[k];
    place();
  }

  private prepare(points: Float64Array): void {
    this.stiffness.assemble(points);
    for (const system of [this.free, this.settled]) system?.setup(this.work.reached, points, this.linear);
  }

  /** Goes as far towards the goal as `maxStrain` allows, and tells whether that was all the way. */
  private takeIncrement(points: Float64Array, maxStrain: number | undefined): boolean {
    const { mesh, constraints, communicator } = this.domain;
    const d = mesh.dimension;
    const { reached, goal, step, guess, slid } = this.work;
    const copy = (nodes: Int32Array, to: Float64Array, factor = 1): void => {
      for (const node of nodes) {
        for (let k = node * d; k < (node + 1) * d; k++) step[k] = factor * (to[k] - reached[k]);
      }
    };
    step.fill(0);
    copy(constraints.driven, goal);
    this.free.solve(step, guess);
    const strain =
      maxStrain === undefined
        ? 0
        : communicator.max(largestStrain(this.stiffness.matrix, d, points, step)) / maxStrain;
    const fraction = strain > 1 ? 1 / strain : 1;

    if (this.settled) {
      for (let k = 0; k < step.length; k++) slid[k] = reached[k] + fraction * step[k];
      constraints.slide(constraints.sliding, slid);
      constraints.tie(slid);
      step.fill(0);
      copy(constraints.driven, goal, fraction);
      copy(constraints.sliding, slid);
      this.settled.solve(step, guess);
    }
    const part = this.settled ? 1 : fraction;
    for (let k = 0; k < step.length; k++) reached[k] += part * step[k];
    return fraction === 1;
  }
}
