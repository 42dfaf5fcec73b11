import { blockMatrix, kernel, sparsePattern, physicalFraction } from '@kinemesh/sdk';
import type { BlockMatrix, ResidualForm, TimeDifference } from '@kinemesh/sdk';
import type { AleScheme } from '../geometry/ale-schemes.js';
import { facesAtRest } from '../geometry/faces.js';
import { SampledGeometry } from '../geometry/sampled-geometry.js';
import { heldOnDual } from '../held-values.js';
import type { Problem } from '../problem.js';
import type { StepSize } from '../step-size.js';
import { Balance } from '../terms/balance.js';
import { once } from './once.js';

type Values = Float64Array;

/** R = d(V u)/dt + outflow, by the integrator's backward difference. */
class Residual {
  private time = 0;
  /** The weight of the unknown level, in an array so that kernels see it change. */
  private readonly leading = new Float64Array(1);
  /** The known levels' part of the difference. */
  private readonly history: Values;
  private readonly sampled?: SampledGeometry;
  private readonly balance: Balance;
  private readonly held;
  private readonly matrix: () => BlockMatrix;
  private readonly addContent;
  private readonly addToDiagonal;

  /** `emptying` is the rate at which each entry's volume can be emptied; it scales the held equations. */
  constructor(
    private readonly problem: Problem,
    scheme: AleScheme | undefined,
    emptying: Values,
  ) {
    const { cells, law, state } = problem;
    const { compute, dual, now } = cells;
    const { size } = law;
    this.history = new Float64Array(state.length);
    this.sampled = scheme && new SampledGeometry(cells, scheme);
    this.balance = new Balance(problem, { convection: now, diffusion: this.sampled?.diffusionShape ?? now });
    if (!this.sampled) this.balance.convectThrough([{ weight: 1, faces: facesAtRest(now) }]);
    this.matrix = once(() => blockMatrix(sparsePattern(dual.nodeCount, dual.edges), size));

    const uses = { size, emptying, leading: this.leading, volumes: now.metrics.volumes };
    const stiffness = kernel(
      uses,
      (uses, node: number) => uses.emptying[node * uses.size] + uses.leading[0] * uses.volumes[node],
    );
    this.held = heldOnDual(problem, this.sampled?.velocity).equations(stiffness, this.matrix);
    this.addContent = compute.forEach(
      kernel(uses, ({ size }, node: number, weight: number, volumes: Values, u: Values, out: Values) => {
        for (let k = 0; k < size; k++) out[node * size + k] += weight * volumes[node] * u[node * size + k];
      }),
      { name: 'content' },
    );
    this.addToDiagonal = compute.forEach(
      kernel(uses, ({ size, leading, volumes }, node: number, diagonal: Int32Array, values: Values) => {
        for (let k = 0; k < size; k++)
          values[(diagonal[node] * size + k) * size + k] += leading[0] * volumes[node];
      }),
      { vectorise: false, name: 'massMatrix' },
    );
  }

  beginStep({ time, weights, past }: TimeDifference): void {
    const { sampled, history } = this;
    const { cells } = this.problem;
    const { dual, now } = cells;
    this.time = time;
    this.leading[0] = weights[0] ?? 0;
    if (sampled) this.balance.convectThrough(sampled.update(weights));
    else if (cells.geometry.moving) cells.follow();
    history.fill(0);
    for (let back = 1; back < weights.length; back++) {
      this.addContent(
        dual.nodeCount,
        weights[back],
        sampled?.volumesAt(back) ?? now.metrics.volumes,
        past[back - 1],
        history,
      );
    }
  }

  residual(q: Values, out: Values): void {
    this.balance.evaluate(this.time, q, 1, out);
    if (this.leading[0] !== 0) this.problem.cells.blend(1, this.history, 1, out);
    this.addLeadingContent(q, out);
    this.held.residual(this.time, q, out);
  }

  jacobianProduct(q: Values, direction: Values, out: Values): void {
    out.fill(0);
    this.balance.addChange(this.time, q, direction, out);
    this.addLeadingContent(direction, out);
    this.held.change(this.time, q, direction, out);
  }

  jacobian(q: Values): BlockMatrix {
    const matrix = this.matrix();
    matrix.values.fill(0);
    this.balance.addJacobian(this.time, q, matrix);
    if (this.leading[0] !== 0)
      this.addToDiagonal(matrix.pattern.rows, matrix.pattern.diagonal, matrix.values);
    this.held.rows(this.time, q);
    return matrix;
  }

  private addLeadingContent(u: Values, out: Values): void {
    const { dual, now } = this.problem.cells;
    if (this.leading[0] !== 0) this.addContent(dual.nodeCount, this.leading[0], now.metrics.volumes, u, out);
  }
}

/** Without an ALE scheme the mesh has no velocity, though a steady case may move it between iterations. */
export function residualForm(problem: Problem, stepSize: StepSize, scheme?: AleScheme): ResidualForm {
  const { cells, law, state } = problem;
  // Taken from the initial state, so that a resumed run has the same equations.
  const emptying = new Float64Array(law.diffusion ? state.length : 0);
  if (law.diffusion) stepSize.local('rates', 0, state, emptying);
  const equations = once(() => new Residual(problem, scheme, emptying));
  let time = 0;
  return {
    state,
    beginStep(difference) {
      time = difference.time;
      equations().beginStep(difference);
    },
    residual: (q, out) => equations().residual(q, out),
    jacobian: (q) => equations().jacobian(q),
    jacobianProduct: (q, direction, out) => equations().jacobianProduct(q, direction, out),
    pseudoInertia: (q, out) => stepSize.local('rates', time, q, out),
    admissibleFraction: physicalFraction(cells.compute, law),
    stableStep: (time) => stepSize.stableStep(time),
  };
}
