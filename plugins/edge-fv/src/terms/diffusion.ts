import { boundaryDiffusion, dot, kernel, readRow } from '@kinemesh/sdk';
import type { ConservationLaw, Vec } from '@kinemesh/sdk';
import type { Configuration } from '../geometry/configuration.js';
import { edgeFaces, facesAtRest, facetFaces, type SizedFace } from '../geometry/faces.js';
import type { Problem } from '../problem.js';
import { NodalVariables, type NodalArrays } from './nodal-variables.js';
import type { FaceFlux, Term } from './term.js';

type DiffusionLaw = NonNullable<ConservationLaw['diffusion']>;

/** A kernel function: the outflow through a face, of the diffusion variables and their gradients there. */
type Diffusing = (v: Vec, gradient: Vec, face: SizedFace, out: Vec) => void;

/** The diffusive terms on one shape of the dual. */
export class Diffusion {
  readonly variables: NodalVariables;
  private readonly outflow: Diffusing;

  constructor(
    private readonly problem: Problem,
    private readonly physics: DiffusionLaw,
    private readonly shape: Configuration,
  ) {
    const { cells, law } = problem;
    const { size } = law;
    this.variables = new NodalVariables(
      cells.compute,
      cells.dual.nodeCount,
      size,
      physics.variables,
      shape.gradients(size),
    );
    this.outflow = kernel({ size, flux: physics.flux }, ({ size, flux }, v, gradient, face, out) => {
      flux(v, gradient, face, out);
      for (let k = 0; k < size; k++) out[k] *= -face.area;
    });
  }

  /**
   * The mean of the nodes' gradients, corrected along the face's normal until it agrees with the jump along the
   * edge. That couples neighbours directly, and stays dissipative on skewed cells (Thomas, Diskin and Nishikawa 2011).
   */
  edgeTerm(): Term {
    const { cells, law } = this.problem;
    const { size, dimension } = law;
    const faceAt = edgeFaces(cells, this.shape, facesAtRest(this.shape).edges);
    const shared = {
      size,
      dimension,
      faceAt,
      outflow: this.outflow,
      vectors: this.shape.metrics.edgeVectors,
      dot,
      readRow,
    };

    // The inputs are the variables at both ends, and then their mean gradients.
    const flux: FaceFlux = kernel(shared, (uses, inputs, edge, time, out) => {
      const { size, dimension, dot, readRow } = uses;
      const face = uses.faceAt(edge, time);
      const step = readRow(uses.vectors, edge, dimension);
      const perDistance = 1 / dot(dimension, step, face.normal);
      const v = new Float64Array(size);
      const gradient = new Float64Array(size * dimension);
      for (let k = 0; k < size; k++) {
        v[k] = 0.5 * (inputs[k] + inputs[size + k]);
        let missing = inputs[size + k] - inputs[k];
        for (let d = 0; d < dimension; d++) missing -= inputs[2 * size + k * dimension + d] * step[d];
        for (let d = 0; d < dimension; d++) {
          gradient[k * dimension + d] =
            inputs[2 * size + k * dimension + d] + missing * perDistance * face.normal[d];
        }
      }
      uses.outflow(v, gradient, face, out);
    });

    const gather = kernel(
      { size, width: size * dimension, ends: cells.dual.edges },
      (uses, nodal: NodalArrays, edge: number) => {
        const { size, width, ends } = uses;
        const inputs = new Float64Array(2 * size + width);
        for (let end = 0; end < 2; end++) {
          const node = ends[2 * edge + end];
          for (let k = 0; k < size; k++) inputs[end * size + k] = nodal.values[node * size + k];
          for (let k = 0; k < width; k++) inputs[2 * size + k] += 0.5 * nodal.derived[node * width + k];
        }
        return inputs;
      },
    );

    const uses = { size, dimension, flux, variables: this.physics.variables, readRow };
    const compact: FaceFlux = kernel(
      uses,
      ({ size, dimension, flux, variables, readRow }, states, edge, time, out) => {
        const inputs = new Float64Array((2 + dimension) * size);
        for (let end = 0; end < 2; end++) {
          const v = new Float64Array(size);
          variables(readRow(states, end, size), v);
          for (let k = 0; k < size; k++) inputs[end * size + k] = v[k];
        }
        flux(inputs, edge, time, out);
      },
    );
    return { name: 'diffusion', variables: this.variables, gather, flux, compact };
  }

  facetTerms(): Term[] {
    const { cells, law, patches } = this.problem;
    const { size, dimension } = law;
    const faceAt = facetFaces(cells, this.shape, facesAtRest(this.shape).facets);
    const gather = kernel(
      { size, width: size * dimension, nodes: cells.dual.facetNode },
      (uses, nodal: NodalArrays, facet: number) => {
        const { size, width, nodes } = uses;
        const inputs = new Float64Array(width + size);
        for (let k = 0; k < width; k++) inputs[k] = nodal.derived[nodes[facet] * width + k];
        for (let k = 0; k < size; k++) inputs[width + k] = nodal.values[nodes[facet] * size + k];
        return inputs;
      },
    );
    return patches.flatMap(({ facets, condition }) => {
      const diffusing = boundaryDiffusion(law, condition);
      if (!diffusing) return [];
      const uses = { size, dimension, faceAt, diffusing, readRow };
      const flux: FaceFlux = kernel(uses, (uses, inputs, facet, time, out) => {
        const { size, dimension, readRow } = uses;
        const face = uses.faceAt(facet, time);
        uses.diffusing(readRow(inputs, dimension, size), inputs, face, out);
        for (let k = 0; k < size; k++) out[k] *= -face.area;
      });
      const { variables } = this;
      return [{ name: 'boundaryDiffusion', faces: facets, variables, gather, flux, compact: () => {} }];
    });
  }
}
