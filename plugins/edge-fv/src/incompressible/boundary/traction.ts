import { dot, lagrangeElement, readRow, referenceCell, type View } from '@kinemesh/sdk';
import type { Flow } from '../flow.js';
import type { Patch } from './patches.js';
import { surfaceStrain } from './surface-strain.js';

/** A node's reaction is borne by those of its facets that hold it most firmly. */
const FIRMNESS: Record<Patch['kind'], number> = { open: 0, slip: 1, wall: 2, velocity: 2 };

/**
 * The force on the boundary. The viscous part is the reaction that holds the boundary's nodes, so it is the very
 * force that the fluid loses, and is of second order where a one-sided gradient would be of first.
 */
export function flowTraction(flow: Flow): NonNullable<View['traction']> {
  const { cells, boundaries, space, reaction, q, density, viscosity } = flow;
  const { dimension, dual, mesh, now } = cells;
  const { start, items } = dual.nodeFacets;
  const strain = surfaceStrain(cells, space.closure);
  const patchOf = new Array<Patch>(dual.facetCount);
  for (const patch of boundaries.patches) for (const facet of patch.facets) patchOf[facet] = patch;
  const areaOf = (facet: number): number => {
    let square = 0;
    for (let d = 0; d < dimension; d++) square += now.metrics.facetNormals[facet * dimension + d] ** 2;
    return Math.sqrt(square);
  };

  /** The area over which a facet shares its node's reaction. It is infinite for one that bears none. */
  function bearingArea(facet: number): number {
    const node = dual.facetNode[facet];
    const firmness = FIRMNESS[patchOf[facet].kind];
    let area = firmness === 0 ? Infinity : 0;
    for (let k = start[node]; k < start[node + 1]; k++) {
      const other = FIRMNESS[patchOf[items[k]].kind];
      if (other >= firmness) area += other === firmness ? areaOf(items[k]) : Infinity;
    }
    return area;
  }

  /** -τ n over the density. */
  function viscousTraction(facet: number, out: Float64Array): void {
    const { kind, tractionFree } = patchOf[facet];
    const node = dual.facetNode[facet];
    const [area, bearing] = [areaOf(facet), bearingArea(facet)];
    strain(q, facet, out);
    for (let d = 0; d < dimension; d++)
      out[d] = (viscosity * out[d]) / area - reaction[node * dimension + d] / bearing;
    if (kind !== 'slip' && !tractionFree) return;
    // Neither bears shear. On a traction-free facet, ∂u/∂n gives the same normal stress again.
    const normal = readRow(now.metrics.facetNormals, facet, dimension);
    const stress = ((tractionFree ? 2 : 1) * dot(dimension, out, normal)) / area ** 2;
    for (let d = 0; d < dimension; d++) out[d] = stress * normal[d];
  }

  return ({ block, side, faces, reference }) => {
    const { shape } = mesh.blocks[block];
    const element = lagrangeElement(shape, 1);
    const { values } = element.tabulate(reference);
    const ring = referenceCell(shape).faces[side];
    const perFace = reference.length / dimension;
    const viscous = new Float64Array(dimension);
    return (normals, out) => {
      out.fill(0);
      faces.forEach((face, f) => {
        ring.forEach((vertex, k) => {
          const facet = space.closure.faceStart[face] + k;
          const pressure = q[dual.facetNode[facet] * (dimension + 1) + dimension];
          viscousTraction(facet, viscous);
          for (let point = 0; point < perFace; point++) {
            const at = (f * perFace + point) * dimension;
            const weight = density * values[point * element.count + vertex];
            let square = 0;
            for (let d = 0; d < dimension; d++) square += normals[at + d] ** 2;
            for (let d = 0; d < dimension; d++)
              out[at + d] += weight * (pressure * normals[at + d] + Math.sqrt(square) * viscous[d]);
          }
        });
      });
    };
  };
}
