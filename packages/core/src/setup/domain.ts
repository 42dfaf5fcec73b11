import { InputError, NumericalError, type Compute } from '@kinemesh/compute';
import type { Mesh } from '@kinemesh/mesh';
import { AlreadyReported } from '../case/problems.js';
import type { Discretisation, Fault } from '../contracts/discretisation.js';
import { UnphysicalState, type Integrator, type StepReport } from '../contracts/integrator.js';
import type { Partition } from '../contracts/partition.js';
import type { View } from '../contracts/view.js';
import { fixedGeometry, MovingGeometry, type DrivenGeometry } from '../motion/geometry.js';
import { picturePoints } from '../output/picture.js';
import type { Division } from '../ranks/divide.js';
import { undivided } from '../ranks/partition.js';
import type { Snapshot, StateStore } from '../run/state-store.js';
import { Stopwatch } from '../run/stopwatch.js';
import { brief, showPoint } from '../text/format.js';
import { tokens } from '../wiring/tokens.js';
import type { DomainPlan } from './domain-plan.js';

const DEFAULT_STEADY_STEPS = 50_000;

const NO_FIELDS: View = {
  fields: [],
  degree: 1,
  continuous: true,
  sampler(field) {
    throw new InputError(`A domain without a material has no field "${field}".`);
  },
};

function describeFault({ field, value, position }: Fault): string {
  const verdict = Number.isFinite(value) ? 'not physical' : 'not finite';
  return `${field} is ${brief(value)} at ${showPoint(position)}, which is ${verdict}.`;
}

/** A mesh, its motion and the scheme on it, wired together. */
export class Domain {
  readonly name: string;
  /** This rank's part, if the domain is divided. */
  readonly mesh: Mesh;
  readonly division?: Division;
  readonly partition: Partition;
  readonly geometry: DrivenGeometry;
  readonly view: View;
  readonly discretisation?: Discretisation;
  readonly integrator?: Integrator;
  readonly stopwatch: Stopwatch;
  /** If it is divided: for each point of its pictures, the number in those of the whole domain. */
  readonly pictureNumbers?: Int32Array;
  /** Evaluations of the scheme since the process took up the run. */
  stages = 0;
  private marked?: Snapshot;
  private beforeMoving?: { snapshot: Snapshot; time: number; step: number };

  constructor(
    { name, scope, mesh, mover, scheme, division }: DomainPlan,
    compute: Compute,
    private readonly store: StateStore,
  ) {
    this.name = name;
    this.mesh = mesh;
    this.division = division;
    this.partition = division?.partition ?? undivided;
    this.stopwatch = new Stopwatch(compute);

    const made = mover && (division?.createMover() ?? scope.create(mover));
    const state = store.scope(`domains.${name}.mesh`);
    const moved = made && new MovingGeometry(mesh, made, compute, state, this.partition.nodes);
    // A steady case keeps the mesh where the motion puts it at t = 0.
    this.geometry = moved && scope.context.moving ? moved : fixedGeometry((moved ?? mesh).points);
    scope.provide(tokens.geometry, this.geometry);

    this.discretisation = scheme?.discretise();
    this.view = this.discretisation?.view ?? NO_FIELDS;
    scope.provide(tokens.view, this.view);
    const pointsOfCells = (cells: Mesh): Int32Array[] =>
      picturePoints(this.view, cells).blocks.map(({ nodes }) => nodes);
    this.pictureNumbers = this.partition.share(pointsOfCells).part?.numbers;
    if (!scheme || !this.discretisation) return;

    const fault = this.discretisation.findFault();
    if (fault) {
      scope.context.problems.add(['domains', name, 'initial', fault.field], describeFault(fault));
      throw new AlreadyReported();
    }
    scope.provide(tokens.discretisation, this.discretisation);
    scope.context.forms = this.discretisation.forms;
    scheme.integrator.defaults = this.discretisation.defaultIntegrators;
    const { communicator = this.partition.nodes } = this.discretisation;
    const choosing = scope.with(tokens.communicator, communicator);
    if (!this.discretisation.dampsAllWaves)
      choosing.context.integratorOrder = scheme.discretisation?.selection?.entry.needs?.integratorOrder;
    this.integrator = choosing.create(scheme.integrator);
    const { entry } = scheme.integrator.selection!;
    if (division && entry.overlap === undefined) {
      throw new InputError(
        `its default integrator, "${entry.name}", does not work on a divided mesh. Name an integrator in the case.`,
      );
    }
  }

  /** The iterations that it gets in a steady case, unless the case says otherwise. */
  get maxSteps(): number {
    return this.integrator?.maxSteps ?? DEFAULT_STEADY_STEPS;
  }

  nextStep(time: number): number {
    return this.stopwatch.time(() => this.integrator?.nextStep(time) ?? Infinity);
  }

  advance(time: number, step: number): StepReport {
    return this.work(() => {
      this.geometry.beginStep(time, step, this.view);
      const report = this.integrator?.advance(time, step) ?? { stages: 1 };
      this.stages += report.stages;
      this.geometry.endStep();
      this.refuseFault();
      return report;
    });
  }

  /** The first part of a step alone, for a coupler that takes the rest through the scheme's finer moves. */
  moveMesh(time: number, step: number): void {
    const snapshot =
      this.beforeMoving?.snapshot ??
      this.store.snapshot(`domains.${this.name}.mesh`, `domains.${this.name}.mover`);
    snapshot.save();
    this.beforeMoving = { snapshot, time, step };
    this.work(() => this.geometry.beginStep(time, step, this.view));
  }

  moveMeshAgain(): void {
    const { snapshot, time, step } = this.beforeMoving!;
    snapshot.restore();
    this.moveMesh(time, step);
  }

  /** Throws if the state is not finite or not physical. */
  check(): void {
    this.work(() => this.refuseFault());
  }

  mark(): void {
    this.marked ??= this.store.snapshot(`domains.${this.name}`);
    this.marked.save();
  }

  goBack(): void {
    this.marked?.restore();
  }

  private work<Result>(action: () => Result): Result {
    try {
      return this.stopwatch.time(action);
    } catch (error) {
      if (error instanceof NumericalError) error.message = `in the domain "${this.name}", ${error.message}`;
      throw error;
    }
  }

  private refuseFault(): void {
    const fault = this.discretisation?.findFault();
    if (!fault) return;
    throw new UnphysicalState(
      `${describeFault(fault)} Try a smaller time.cfl or time.step, or a more robust scheme.`,
    );
  }
}
