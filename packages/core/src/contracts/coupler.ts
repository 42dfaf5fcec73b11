import type { FinerMoves, NodalMomenta } from './finer-moves.js';
import type { StepReport } from './integrator.js';
import type { SecondOrderForm, StepRule } from './second-order.js';

// An interface vector holds `dimension` numbers for each of the fluids' nodes on all the interfaces. Transfer to and
// from the structures' own unknowns is hidden behind it.

/** One side of the coupling: all its domains, taken together. */
export interface Participant {
  /** The step that it would take by itself. */
  nextStep(time: number): number;
  /** Marks the state that `goBack` returns to. A step that is tried stands unless `goBack` is called. */
  mark(): void;
  goBack(): void;
}

/** Where the interfaces are at the end of a step. Without a velocity, walls take that of the mesh. */
export interface InterfaceMotion {
  readonly displacement: Float64Array;
  readonly velocity?: Float64Array;
}

/** A direction in which a wall holds a node: its mean normal, or one of several at a corner. */
export interface WallNormal {
  /** The node's number in an interface vector. */
  readonly node: number;
  readonly normal: readonly number[];
}

export interface Fluids extends Participant {
  advance(time: number, step: number, motion: InterfaceMotion): StepReport;
  /** In a steady case: iterates until the residual has fallen so far from its largest ever, and says how far it has. */
  settle(motion: InterfaceMotion, fall: number): number;
  /** The forces on the interfaces' nodes, less those of the ambient pressure. */
  loads(out: Float64Array): void;
  /** Where the meshes have the interfaces. */
  displacement(out: Float64Array): void;

  /** For a coupler that takes a step through the fluids' finer moves, one set for each fluid. */
  readonly moves: readonly FinerMoves[];
  /** A sentence that names the schemes that offer a move, for when some fluid does not. */
  whoOffers(move: keyof FinerMoves): string;
  /** Moves the meshes to the end of a step, and does no more. */
  moveMeshes(time: number, step: number, motion: InterfaceMotion): void;
  /** Gives the end of that step another velocity or, moving the meshes again, another displacement. */
  amend(motion: Partial<InterfaceMotion>): void;
  /** The masses hold one number a node, and the rest are interface vectors. */
  momenta(): NodalMomenta;
  normals(): WallNormal[];
}

/** One structure, for a coupler that steps its equations itself. */
export interface Structure {
  readonly form: SecondOrderForm;
  /** The form's own, with the cost put down to its domain. */
  solve(rule: StepRule): StepReport;
  /** Writes its own part of an interface vector from rates of its unknowns. */
  gather(rates: Float64Array, out: Float64Array): void;
  /** The transpose, which adds to `out`. */
  spread(forces: Float64Array, out: Float64Array): void;
}

export interface Structures extends Participant {
  readonly members: readonly Structure[];
  /** The forces at the end of the step that is taken next. No rollback touches them. */
  readonly loads: Float64Array;
  /** Sets them, and passes them on. */
  load(forces: Float64Array): void;
  /** Takes the accelerations at the start from equilibrium with those forces. */
  start(time: number): void;
  /** In a steady case, finds the state of rest. */
  advance(time: number, step: number): StepReport;
  /**
   * Begins a step; each call of the result takes one iteration in pseudo-time, or goes through a `span` of it, and
   * gives the residual's norm, or zero at round-off. Absent if a structure's integrator is explicit.
   */
  relax?(time: number, step: number): (span?: number) => number;
  displacement(out: Float64Array): void;
  velocity(out: Float64Array): void;
}

export interface Coupling {
  readonly dimension: number;
  /** The length of an interface vector. */
  readonly size: number;
  /** Each interface's part of it. */
  readonly interfaces: readonly { readonly name: string; readonly from: number; readonly to: number }[];
  /** The largest coordinate of an interface, which sets the round-off in its displacements. */
  readonly extent: number;
  /** The least distance between neighbouring nodes of the fluids at the interfaces. */
  readonly spacing: number;
  readonly fluids: Fluids;
  readonly structures: Structures;
}

export interface CouplingReport {
  readonly iterations: number;
  /** How far the two sides are from agreeing, relative to the motion. In a steady case it must fall to `time.tolerance`. */
  readonly residual: number;
}

/** Takes fluids and structures through one step together; in a steady case, through one iteration. */
export interface Coupler {
  advance(time: number, step: number): CouplingReport;
  /** By default the shorter of the two sides' steps. */
  nextStep?(time: number): number;
}

/** A side of an interface before anything has moved, as a transfer sees it. */
export interface TransferProblem {
  readonly dimension: number;
  /** The fluid's nodes. */
  readonly points: Float64Array;
  /** The structure's nodes. A body without a mesh has none, since it can take any point. */
  readonly nodes?: Float64Array;
}

/** A fluid node moves as a weighted sum of some points of the structure, and its force goes back by the same weights. */
export interface TransferMap {
  /** Points that the structure carries, each at the nearest place on its side of the interface. */
  readonly anchors: Float64Array;
  /** For each fluid node. */
  readonly rows: readonly { readonly anchors: readonly number[]; readonly weights: readonly number[] }[];
}

export type Transfer = (problem: TransferProblem) => TransferMap;
