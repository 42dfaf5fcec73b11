import { blockMatrix, kernel, sparsePattern, physicalFraction } from '@kinemesh/sdk';
import type { BlockMatrix, heldValues, ResidualForm, State, TimeDifference } from '@kinemesh/sdk';
import { Assembler } from './integrals/assembler.js';
import { cellLoops, type CellLoops } from './integrals/cell-loops.js';
import type { Region } from './integrals/region.js';
import { Regions } from './integrals/regions.js';
import type { Nodes } from './nodes.js';
import type { Problem } from './problem.js';
import { Rates } from './rates.js';
import { Scales } from './scales.js';
import { boundaryIntegrand } from './terms/boundary.js';
import { cellIntegrand, hasSecondDerivatives } from './terms/cell.js';

type Values = Float64Array;

/** The weak form as a residual with its exact Jacobian. */
export class Equations implements ResidualForm {
  readonly admissibleFraction: ResidualForm['admissibleFraction'];
  private time = 0;
  /** The weight of the unknown level, in an array so that kernels see it change. */
  private readonly leading = new Float64Array(1);
  private readonly regions: Regions;
  private readonly rates: Rates;
  private readonly scales: Scales;
  private readonly assembler: Assembler;
  private readonly integrals: { region: Region; loops: CellLoops }[];
  private readonly held;
  /** The mesh's, as of the last step. It outlives the step, since the next one's length depends on it. */
  private readonly meshVelocity: Values;
  private matrix?: BlockMatrix;
  /** Whether the state has been restored since the mesh was measured. */
  private stale = false;

  constructor(
    private readonly problem: Problem,
    private readonly nodes: Nodes,
    held: ReturnType<typeof heldValues>,
    readonly state: Values,
    store: State,
  ) {
    const { compute, law, geometry, boundaries } = problem;
    const regions = new Regions(problem, hasSecondDerivatives(problem));
    this.regions = regions;
    this.rates = new Rates(problem, nodes, regions.cellLayout);
    this.scales = new Scales(problem, this.rates.speed);
    this.assembler = new Assembler(compute, law.size);
    this.admissibleFraction = physicalFraction(compute, law);
    this.meshVelocity = geometry.velocity.slice();
    if (geometry.moving) {
      store.array('mesh-velocity', this.meshVelocity, problem.partition.nodes);
      store.onRestore(() => (this.stale = true));
    }
    this.measure();

    const inCells = cellLoops(problem, regions.cellLayout, cellIntegrand(problem, this.scales));
    this.integrals = [
      ...regions.cells.map((region) => ({ region, loops: inCells })),
      ...boundaries.flatMap(({ condition }, b) => {
        const loops = cellLoops(problem, regions.faceLayout, boundaryIntegrand(problem, condition));
        return regions.faces[b].map((region) => ({ region, loops }));
      }),
    ];

    // Taken from the initial state, so that a resumed run has the same equations.
    const emptying = new Float64Array(held.isEmpty ? 0 : state.length);
    if (!held.isEmpty) this.rates.inertia(0, state, emptying);
    const stiffness = kernel(
      { size: law.size, emptying, leading: this.leading, volume: this.rates.volume },
      ({ size, emptying, leading, volume }, node: number) =>
        emptying[node * size] + leading[0] * volume(node),
    );
    this.held = held.equations(stiffness, () => this.matrix!);
  }

  beginStep(difference: TimeDifference): void {
    const { time, weights, past } = difference;
    this.time = time;
    this.leading[0] = weights[0] ?? 0;
    if (this.problem.geometry.moving) {
      this.differencePositions(weights);
      this.measure();
    }
    this.regions.recall(difference);
    this.scales.update(time, past[0] ?? this.state);
  }

  residual(q: Values, out: Values): void {
    out.fill(0);
    for (const { region, loops } of this.integrals)
      this.assembler.addVector(region, loops, this.time, q, out);
    this.held.residual(this.time, q, out);
  }

  jacobian(q: Values): BlockMatrix {
    const { space, law } = this.problem;
    const matrix = (this.matrix ??= blockMatrix(
      sparsePattern(
        space.distinctCount,
        this.regions.cells.map(({ nodes, functionCount }) => ({ nodes, nodesPerCell: functionCount })),
      ),
      law.size,
    ));
    matrix.values.fill(0);
    for (const { region, loops } of this.integrals)
      this.assembler.addMatrix(region, loops, this.time, q, matrix);
    this.held.rows(this.time, q);
    return matrix;
  }

  pseudoInertia(q: Values, out: Values): void {
    this.rates.inertia(this.time, q, out);
  }

  stableStep(time: number): number {
    if (this.stale) this.measure();
    return this.rates.explicitStep(time, this.state);
  }

  /** The mesh's velocity is the flow's own backward difference of the positions; any other would spoil its order. */
  private differencePositions(weights: readonly number[]): void {
    const { meshVelocity } = this;
    const { geometry } = this.problem;
    const now = geometry.points;
    meshVelocity.fill(0);
    for (let back = 1; back < weights.length; back++) {
      const { points } = geometry.level(back);
      for (let k = 0; k < now.length; k++) meshVelocity[k] += weights[back] * (points[k] - now[k]);
    }
  }

  private measure(): void {
    this.nodes.follow(this.meshVelocity);
    this.regions.measure(this.meshVelocity);
    this.rates.measure(this.regions.cells);
    this.stale = false;
  }
}
