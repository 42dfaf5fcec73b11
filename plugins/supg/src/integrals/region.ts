import { lagrangeElement, referenceCell } from '@kinemesh/sdk';
import type { CellPoints, FacePoints, Mesh, TimeDifference } from '@kinemesh/sdk';
import type { Problem } from '../problem.js';
import type { geometryLoop, historyLoop } from './measure.js';
import { shapeJets } from './shapes.js';
import { BUNDLE, type SiteLayout, type Tables } from './sites.js';

function rowsOf(table: Int32Array, width: number, rows: Int32Array): Int32Array {
  const chosen = new Int32Array(rows.length * width);
  rows.forEach((row, k) => chosen.set(table.subarray(row * width, (row + 1) * width), k * width));
  return chosen;
}

/** Cells of one shape, or the same side of some, with a quadrature rule and what is known at its points. */
export class Region implements Tables {
  readonly count: number;
  readonly functionCount: number;
  readonly pointCount: number;
  readonly nodes: Int32Array;
  readonly shapes: Float64Array;
  readonly sites: Float64Array;
  private readonly weights: Float64Array;
  private readonly metrics: Float64Array;
  private readonly sideNormal: Float64Array;
  /** The nodes, their number in a cell and the functions that map it. */
  private readonly mapping: readonly [Int32Array, number, Float64Array];

  constructor(
    private readonly problem: Problem,
    private readonly layout: SiteLayout,
    { points, weights }: { points: CellPoints | FacePoints; weights: Float64Array },
  ) {
    const { mesh, space, cellNodes } = problem;
    const { dimension } = mesh;
    const { block, cells, reference } = points;
    const { shape, nodes, nodesPerCell } = mesh.blocks[block];
    const element = lagrangeElement(shape, space.degree);
    this.count = cells.length;
    this.functionCount = element.count;
    this.pointCount = weights.length;
    this.weights = weights;
    this.nodes = rowsOf(cellNodes[block], element.count, cells);
    this.shapes = shapeJets(shape, space.degree, reference);
    this.mapping = [
      rowsOf(nodes, nodesPerCell, cells),
      nodesPerCell,
      shapeJets(shape, mesh.order, reference),
    ];
    this.sites = new Float64Array(Math.ceil(this.count / BUNDLE) * BUNDLE * weights.length * layout.total);
    const inward = 'side' in points ? referenceCell(shape).bounds[points.side].slice(1) : [0, 0, 0];
    this.sideNormal = Float64Array.from(inward, (component) => -component);

    const { gradients } = element.tabulate(reference);
    this.metrics = new Float64Array(weights.length * dimension ** 2).map((_, entry) => {
      const [point, k, l] = [
        Math.floor(entry / dimension ** 2),
        Math.floor(entry / dimension) % dimension,
        entry % dimension,
      ];
      let sum = 0;
      for (let a = point * element.count; a < (point + 1) * element.count; a++)
        sum += gradients[a * dimension + k] * gradients[a * dimension + l];
      return sum;
    });
  }

  measure(loop: ReturnType<typeof geometryLoop>, meshVelocity: Float64Array): void {
    const { count, sites, weights, metrics, sideNormal, mapping } = this;
    loop(count, sites, weights, metrics, sideNormal, ...mapping, this.problem.geometry.points, meshVelocity);
  }

  /** Sets the known part of a backward difference. A steady case leaves it at zero. */
  recall(loop: ReturnType<typeof historyLoop>, { weights, past }: TimeDifference): void {
    const { count, sites, nodes, functionCount, shapes, mapping } = this;
    for (let back = 1; back < weights.length; back++) {
      const { points } = this.problem.geometry.level(back);
      const level = [back, weights[0], weights[back], past[back - 1], past[0], points] as const;
      loop(count, sites, this.weights, nodes, functionCount, shapes, ...mapping, ...level);
    }
  }

  markAtBoundary(cells: Int32Array): void {
    const { sites, pointCount } = this;
    const { offsets, start } = this.layout;
    for (const cell of cells) {
      for (let point = 0; point < pointCount; point++)
        sites[start(cell >> 3, cell & 7, point, pointCount) + BUNDLE * offsets.atBoundary] = 1;
    }
  }

  measureDistances(distanceTo: ReturnType<Mesh['boundaryDistance']>): void {
    const { sites, count, pointCount } = this;
    const { offsets, start } = this.layout;
    const position = new Float64Array(this.problem.mesh.dimension);
    for (let cell = 0; cell < count; cell++) {
      for (let point = 0; point < pointCount; point++) {
        const first = start(cell >> 3, cell & 7, point, pointCount);
        for (let d = 0; d < position.length; d++)
          position[d] = sites[first + BUNDLE * (offsets.position + d)];
        sites[first + BUNDLE * offsets.distance] = distanceTo(position);
      }
    }
  }
}
