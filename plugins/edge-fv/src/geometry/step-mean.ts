import { kernel, type MedianDual } from '@kinemesh/sdk';
import type { Configuration } from './configuration.js';
import type { ControlVolumes } from './control-volumes.js';
import type { DualFaces } from './faces.js';

const METRICS: readonly (keyof Configuration['metrics'])[] = [
  'normals',
  'edgeVectors',
  'volumes',
  'facetNormals',
];

/**
 * The geometry that all stages of an explicit step share: the mean of the shapes at its two ends, and faces that
 * sweep their exact volumes at a steady rate. Volumes then grow linearly in time, which any Runge-Kutta method
 * integrates exactly, so the geometric conservation law holds at every stage.
 */
export class StepMean {
  readonly shape: Configuration;
  readonly faces: DualFaces;
  readonly startVolumes: Float64Array;
  /** A kernel function: a node's volume at a time in the step, over that at its start. */
  readonly growth: (node: number, time: number) => number;
  private readonly rates: ReturnType<MedianDual['sweep']>;

  constructor(private readonly cells: ControlVolumes) {
    this.shape = cells.configuration();
    this.rates = cells.dual.createSweep();
    this.faces = {
      edges: { normals: this.shape.metrics.normals, rates: this.rates.edges },
      facets: { normals: this.shape.metrics.facetNormals, rates: this.rates.facets },
    };
    this.startVolumes = new Float64Array(cells.dual.nodeCount);
    const uses = { start: this.startVolumes, end: cells.now.metrics.volumes, remaining: cells.remaining };
    this.growth = kernel(
      uses,
      ({ start, end, remaining }, node: number, time: number) =>
        (end[node] + remaining(time) * (start[node] - end[node])) / start[node],
    );
  }

  /** Called when the mesh has moved. */
  update(step: number): void {
    const { cells, shape, rates } = this;
    const { now, geometry } = cells;
    this.startVolumes.set(now.metrics.volumes);
    for (const name of METRICS) shape.metrics[name].set(now.metrics[name]);
    cells.follow();
    for (const name of METRICS) cells.blend(0.5, now.metrics[name], 0.5, shape.metrics[name]);
    shape.changed();
    cells.dual.sweep(geometry.level(1).points, geometry.points, rates);
    for (const swept of [rates.edges, rates.facets]) cells.blend(1 / step, swept, 0, swept);
  }
}
