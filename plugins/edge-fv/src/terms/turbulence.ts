import { kernel, readRow, type Vec } from '@kinemesh/sdk';
import type { Configuration } from '../geometry/configuration.js';
import type { Problem } from '../problem.js';
import type { NodalArrays, NodalVariables } from './nodal-variables.js';
import type { FaceFlux, Term } from './term.js';

/** A turbulence model's sources, from the variables that diffuse and their gradients at the nodes. */
export class TurbulentSources {
  readonly term: Term;
  private readonly distances: Float64Array;
  /** The positions that the distances belong to. */
  private measuredAt?: Float64Array;

  constructor(
    private readonly problem: Problem,
    { metrics }: Configuration,
    variables: NodalVariables,
  ) {
    const { size, dimension, turbulence, diffusion } = problem.law;
    this.distances = new Float64Array(problem.cells.dual.nodeCount);
    const { distances } = this;
    const shared = { size, width: size * dimension, readRow };

    const outflow = kernel(
      { size, distances, volumes: metrics.volumes, source: turbulence!.source },
      ({ size, distances, volumes, source }, v: Vec, gradient: Vec, node: number, out: Vec) => {
        // On a wall the model's variables are held.
        if (distances[node] > 0) source(v, gradient, distances[node], out);
        for (let k = 0; k < size; k++) out[k] *= -volumes[node];
      },
    );
    const gather = kernel(shared, ({ size, width }, nodal: NodalArrays, node: number) => {
      const inputs = new Float64Array(width + size);
      for (let k = 0; k < width; k++) inputs[k] = nodal.derived[node * width + k];
      for (let k = 0; k < size; k++) inputs[width + k] = nodal.values[node * size + k];
      return inputs;
    });
    const flux: FaceFlux = kernel({ ...shared, dimension, outflow }, (uses, inputs, node, _time, out) => {
      uses.outflow(uses.readRow(inputs, uses.dimension, uses.size), inputs, node, out);
    });
    // The matrix holds the gradients at those of the last residual.
    const compact: FaceFlux = kernel(
      { ...shared, outflow, convert: diffusion!.variables, gradients: variables.current.derived },
      (uses, u, node, _time, out) => {
        const v = new Float64Array(uses.size);
        uses.convert(u, v);
        uses.outflow(v, uses.readRow(uses.gradients, node, uses.width), node, out);
      },
    );
    this.term = { name: 'turbulence', variables, gather, flux, compact };
  }

  /** Measures the distances to the walls, unless the mesh is where it was. */
  follow(): void {
    const { cells, patches } = this.problem;
    const { communicator, dimension, dual, geometry, mesh } = cells;
    const { points, moving } = geometry;
    const { measuredAt } = this;
    if (measuredAt && !(moving && communicator.max(Number(measuredAt.some((x, k) => x !== points[k])))))
      return;
    this.measuredAt = points.slice();
    const walls = patches.flatMap(({ condition, faces }) => (condition.noSlip ? [...faces] : []));
    const distanceFrom = mesh.boundaryDistance(walls, points, communicator);
    for (let node = 0; node < dual.nodeCount; node++)
      this.distances[node] = distanceFrom(readRow(points, dual.vertexOf[node], dimension));
  }
}
