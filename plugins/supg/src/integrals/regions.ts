import { quadrature, type TimeDifference } from '@kinemesh/sdk';
import type { Problem } from '../problem.js';
import { geometryLoop, historyLoop } from './measure.js';
import { Region } from './region.js';
import { axisPairs, ruleDegree } from './shapes.js';
import { siteLayout, type SiteLayout } from './sites.js';

/** All that is integrated over, kept in step with the mesh. */
export class Regions {
  readonly cellLayout: SiteLayout;
  readonly faceLayout: SiteLayout;
  readonly cells: readonly Region[];
  /** For each boundary. */
  readonly faces: readonly (readonly Region[])[];
  private readonly loops;

  constructor(
    private readonly problem: Problem,
    secondDerivatives: boolean,
  ) {
    const { mesh, space, geometry, law, boundaries } = problem;
    const { dimension: n } = mesh;
    const shared = { position: n, weight: 1, inverse: n * n, velocity: n };
    const none = {
      normal: 0,
      expansion: 0,
      lead: 0,
      history: 0,
      metric: 0,
      curvature: 0,
      distance: 0,
      atBoundary: 0,
    };
    this.faceLayout = siteLayout({ ...shared, ...none, normal: n });
    this.cellLayout = siteLayout({
      ...shared,
      ...none,
      expansion: 1,
      lead: 1,
      history: law.size,
      metric: n * n,
      curvature: secondDerivatives ? n * axisPairs(n).length : 0,
      distance: law.turbulence ? 1 : 0,
      atBoundary: law.size === 1 ? 1 : 0,
    });
    this.loops = {
      cells: geometryLoop(problem, this.cellLayout),
      faces: geometryLoop(problem, this.faceLayout),
      history: historyLoop(problem, this.cellLayout),
    };

    const degrees = mesh.blocks.map(({ shape }) =>
      ruleDegree(shape, space.degree, mesh.order, geometry.moving),
    );
    this.cells = mesh.blocks.map(({ shape, count }, block) => {
      const { points: reference, weights } = quadrature(shape, degrees[block]);
      const cells = new Int32Array(count).map((_, cell) => cell);
      return new Region(problem, this.cellLayout, { points: { block, cells, reference }, weights });
    });
    const rules = boundaries.map(({ faces }) => mesh.boundaryQuadrature(faces, Math.max(...degrees) + 1));
    this.faces = rules.map((each) => each.map((rule) => new Region(problem, this.faceLayout, rule)));
    if (this.cellLayout.widths.atBoundary > 0)
      for (const { points } of rules.flat()) this.cells[points.block].markAtBoundary(points.cells);
  }

  /** Takes the mesh as it is now, with these velocities at its nodes. */
  measure(meshVelocity: Float64Array): void {
    const { law, mesh, geometry, boundaries, communicator } = this.problem;
    for (const region of this.cells) region.measure(this.loops.cells, meshVelocity);
    for (const region of this.faces.flat()) region.measure(this.loops.faces, meshVelocity);
    if (!law.turbulence) return;
    const faces = boundaries.flatMap(({ condition, faces }) => (condition.noSlip ? [...faces] : []));
    const distanceTo = mesh.boundaryDistance(faces, geometry.points, communicator);
    for (const region of this.cells) region.measureDistances(distanceTo);
  }

  recall(difference: TimeDifference): void {
    for (const region of this.cells) region.recall(this.loops.history, difference);
  }
}
