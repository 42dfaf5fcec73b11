import { Algebra, InputError, kernel, NumericalError, stateAtPoints } from '@kinemesh/sdk';
import type {
  Conditions,
  IncompressibleBoundary,
  IncompressibleFluid,
  Log,
  State,
  TimeSettings,
} from '@kinemesh/sdk';
import type { AleScheme } from '../geometry/ale-schemes.js';
import type { ControlVolumes } from '../geometry/control-volumes.js';
import { SampledGeometry } from '../geometry/sampled-geometry.js';
import { Boundaries, type MeshMotion } from './boundary/boundaries.js';
import type { HeldRows } from './boundary/held-rows.js';
import { patchesOf } from './boundary/patches.js';
import { Space } from './space/space.js';

type Values = Float64Array;

export interface FlowSetting {
  readonly fluid: IncompressibleFluid;
  readonly conditions: Conditions<IncompressibleBoundary>;
  readonly time: TimeSettings;
  readonly store: State;
  readonly log: Log;
}

/** A time derivative, times the volume: `mass` times the velocity, plus `history`. */
export interface Inertia {
  readonly mass: Values;
  /** Laid out as the state is. */
  readonly history: Values;
}

/** After a step that is this many times shorter than the next, a backward difference starts afresh. */
const LONGEST_RATIO = 5;
const SWEPT_VOLUMES: AleScheme = { averaging: 'geometry', convection: () => [{ weight: 1, positions: [1] }] };

/**
 * The unknowns of an incompressible flow, their history, and the mesh and boundary as they are in this step.
 * Whatever changes the state leaves its ghosts right.
 */
export class Flow {
  readonly algebra: Algebra;
  readonly space: Space;
  readonly boundaries: Boundaries;
  readonly rows: HeldRows;
  readonly density: number;
  /** Kinematic. */
  readonly viscosity: number;
  readonly time: TimeSettings;

  /** At each node the velocity, and then the pressure over the density. */
  readonly q: Values;
  /** The level before `q`. */
  readonly previous: Values;
  /** For each node on the boundary, the viscous flux into it that the momentum equation lacks. */
  readonly reaction: Values;
  readonly clock: { steps: number; step: number };

  /** BDF2's weights of this level and those before; none in a steady case. */
  weights: readonly number[] = [];
  /** This step over the last; zero where there is none to extrapolate from. */
  ratio = 0;
  /**
   * BDF2 of V u, less u times that of V. By the geometric conservation law and continuity, this with the fluxes of
   * u - uᵢ is the conservative form, and it keeps a uniform flow whatever has or has not converged.
   */
  readonly inertia: Inertia;
  /** A scheme clears this to have `inertia` difference u alone, without the volumes. */
  weighsHistory = true;
  /** The volume that each edge's face sweeps in unit time. */
  readonly swept: Values;
  /** Of the vertices, by the backward difference, whatever velocity a coupler gives the walls. */
  readonly meshVelocity: Values;

  private readonly sampled?: SampledGeometry;
  private readonly level: number = 0;
  private readonly loops;
  private motion: MeshMotion;
  private ones?: Values;
  private end = 0;

  constructor(
    readonly cells: ControlVolumes,
    { fluid, conditions, time, store, log }: FlowSetting,
  ) {
    const { compute, communicator, dual, geometry, dimension } = cells;
    const { density, viscosity } = fluid.incompressible;
    [this.density, this.viscosity, this.time] = [density, viscosity / density, time];
    this.algebra = new Algebra(compute, communicator);
    this.space = new Space(cells, {
      bodyForce: conditions.bodyForce,
      source: conditions.source?.momentum,
      density,
    });
    const patches = patchesOf(cells, conditions.boundaries, time);
    this.boundaries = new Boundaries(cells, this.space.closure, patches, fluid.incompressible, log);
    this.rows = this.boundaries.rows;

    this.q = store.array(
      'state',
      stateAtPoints(compute, fluid, conditions.initial, cells.positions()),
      communicator,
    );
    this.previous = store.array('previous', new Float64Array(this.q.length), communicator);
    this.reaction = store.array('reaction', new Float64Array(dual.nodeCount * dimension), communicator);
    this.clock = store.numbers('clock', { steps: 0, step: 0 });
    this.inertia = { mass: new Float64Array(dual.nodeCount), history: new Float64Array(this.q.length) };
    this.swept = new Float64Array(dual.edgeCount);
    geometry.remember(2);
    this.sampled = geometry.moving ? new SampledGeometry(cells, SWEPT_VOLUMES) : undefined;
    this.meshVelocity = new Float64Array(geometry.points.length);
    this.loops = flowLoops(cells, this.q, this.previous);

    this.space.update(0, true);
    // Swept volumes are not known yet, so a moving boundary's balance is first judged in the first step.
    this.motion = { velocity: geometry.velocity, noise: geometry.moving ? Infinity : 0 };
    try {
      this.followWalls();
    } catch (error) {
      throw error instanceof NumericalError ? new InputError(error.message) : error;
    }
    if (!conditions.initial.pressure) this.loops.raise(dual.nodeCount, this.boundaries.meanPressure);
    this.rows.imposeVelocity(this.q);
    communicator.exchange(this.q);
    if (this.boundaries.closed) this.level = this.meanPressure();
  }

  /** The weight of the unknown level. */
  get leading(): number {
    return this.weights[0] ?? 0;
  }

  /** Opens a step, once the mesh has moved. `q` becomes an extrapolation to its end, or only the velocity does. */
  begin(time: number, step: number, extrapolated: 'state' | 'velocity'): void {
    const { clock } = this;
    const ratio = step < LONGEST_RATIO * clock.step ? step / clock.step : 0;
    const weights = [(1 + 2 * ratio) / (1 + ratio), -1 - ratio, ratio ** 2 / (1 + ratio)];
    this.weights = step > 0 ? weights.map((weight) => weight / step) : [];
    this.ratio = ratio;
    this.end = time + step;
    clock.step = step;
    clock.steps++;
    if (step > 0) {
      this.gatherHistory();
      this.loops.extrapolate(this.cells.dual.nodeCount, ratio, extrapolated === 'state' ? ratio : 0);
    }
    this.remesh();
  }

  private gatherHistory(): void {
    const { mass, history } = this.inertia;
    [this.q, this.previous].forEach((level, k) => {
      const volumes = this.weighsHistory
        ? (this.sampled?.volumesAt(k + 1) ?? this.cells.now.metrics.volumes)
        : (this.ones ??= mass.map(() => 1));
      this.loops.addLevel(mass.length, k, this.weights[k + 1], volumes, level, mass, history);
    });
  }

  /** Catches up with the mesh and the boundary at the end of the step. */
  remesh(): void {
    const { sampled, cells } = this;
    if (sampled) {
      const [{ faces }] = sampled.update(this.weights);
      this.swept.set(faces.edges.rates!);
      this.weights.forEach((weight, back) =>
        cells.blend(weight, cells.geometry.level(back).points, back && 1, this.meshVelocity),
      );
      const noise = 1e-11 * this.leading * this.loops.volume();
      this.motion = { velocity: this.meshVelocity, facets: faces.facets.rates, noise };
    }
    this.space.update(this.end, sampled !== undefined);
    if (sampled || this.boundaries.variesInTime || cells.geometry.coupledVelocity) this.followWalls();
  }

  /** Takes up the walls' velocities, which a coupler may change within a step. */
  followWalls(): void {
    this.boundaries.update(this.end, this.motion);
  }

  /** Gives the state the velocities and the pressures that the boundary holds. */
  hold(): void {
    this.boundaries.followStress(this.q);
    this.rows.impose(this.q);
    this.cells.communicator.exchange(this.q);
  }

  /** Keeps the boundary's rows of a residual, laid out as the state is, for the forces. */
  keepReaction(residual: Values): void {
    const { dimension } = this.cells;
    for (const node of this.rows.nodes) {
      for (let d = 0; d < dimension; d++)
        this.reaction[node * dimension + d] = residual[node * (dimension + 1) + d];
    }
  }

  /** In a closed domain, gives the pressure the mean that it started with. */
  levelPressure(): void {
    if (this.boundaries.closed) this.loops.raise(this.cells.dual.nodeCount, this.level - this.meanPressure());
  }

  private meanPressure(): number {
    return this.loops.pressure() / this.loops.volume();
  }
}

function flowLoops(cells: ControlVolumes, q: Values, previous: Values) {
  const { compute, dimension, now } = cells;
  const uses = { dimension, size: dimension + 1, q, previous, volumes: now.metrics.volumes };
  return {
    addLevel: compute.forEach(
      kernel(
        uses,
        (
          { size },
          node: number,
          kept: number,
          weight: number,
          volumes: Values,
          level: Values,
          mass: Values,
          history: Values,
        ) => {
          const share = weight * volumes[node];
          mass[node] = (kept ? mass[node] : 0) - share;
          for (let k = node * size, n = 0; n < size; n++)
            history[k + n] = (kept ? history[k + n] : 0) + share * level[k + n];
        },
      ),
      { name: 'flowHistory' },
    ),
    extrapolate: compute.forEach(
      kernel(
        uses,
        ({ dimension, size, q, previous }, node: number, forVelocity: number, forPressure: number) => {
          for (let k = 0; k < size; k++) {
            const latest = q[node * size + k];
            q[node * size + k] =
              latest + (k < dimension ? forVelocity : forPressure) * (latest - previous[node * size + k]);
            previous[node * size + k] = latest;
          }
        },
      ),
      { name: 'extrapolateFlow' },
    ),
    raise: compute.forEach(
      kernel(uses, ({ dimension, size, q }, node: number, by: number) => {
        q[node * size + dimension] += by;
      }),
    ),
    volume: cells.overNodes(
      'sum',
      kernel(uses, ({ volumes }, node: number) => volumes[node]),
    ),
    pressure: cells.overNodes(
      'sum',
      kernel(
        uses,
        ({ dimension, size, q, volumes }, node: number) => volumes[node] * q[node * size + dimension],
      ),
    ),
  };
}
