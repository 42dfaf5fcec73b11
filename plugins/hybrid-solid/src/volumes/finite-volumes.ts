import { lagrangeElement, quadrature, referenceCell } from '@kinemesh/sdk';
import type { MedianDual, Mesh, Shape } from '@kinemesh/sdk';
import type { Services } from '../continuum/continuum.js';
import type { FaceRule, SolidOperator } from '../continuum/operator.js';
import { cellsThrough, stiffening } from './depth.js';
import { energyForces } from './energy.js';
import { fluxForces, nodalStrains, type Scheme } from './fluxes.js';
import { edgeStencils, type Strains } from './stencils.js';

type Forces = 'fluxes' | 'energy';

/** An error in bending stiffness beyond this earns a warning. */
const TOLERABLE = 0.02;

/**
 * Each vertex takes the load at its own place, over its facet of the dual. A facet's area is that at its middle,
 * halfway to the face's centre; the energy weights the face by a shape function, whose middle is two thirds of the way.
 */
function facetRule(shape: Shape, forces: Forces): FaceRule {
  const way = forces === 'fluxes' ? 1 / 2 : 2 / 3;
  const { vertices, centre } = referenceCell(shape);
  const element = lagrangeElement(shape, 1);
  const middles = vertices.flatMap((vertex) => vertex.map((x, axis) => x + way * (centre[axis] - x)));
  return {
    weights: new Float64Array(vertices.length).fill(quadrature(shape, 1).weights[0] / vertices.length),
    values: element.tabulate(element.nodes).values,
    gradients: element.tabulate(middles).gradients,
  };
}

function warnIfCoarse(mesh: Mesh, dual: MedianDual, { material, conditions, log }: Services): void {
  const cells = cellsThrough(mesh, dual, conditions.boundaries);
  const excess = stiffening(material) / cells ** 2;
  if (excess <= TOLERABLE) return;
  log.warn(
    `With about ${cells} ${cells === 1 ? 'cell' : 'cells'} through this solid and Poisson's ratio ${material.poisson}, hybrid-solid is at least ` +
      `${(100 * excess).toFixed(0)}% too stiff in bending. Use ${Math.ceil(Math.sqrt(stiffening(material) / TOLERABLE))} or more, or fe-solid.`,
  );
}

/** The vertex-centred, edge-based solid of Suliman et al., at finite strain as in Oxtoby and Malan. */
export function finiteVolumes(
  curved: Mesh,
  strains: Strains,
  forces: Forces,
  services: Services,
): SolidOperator {
  const { compute, material } = services;
  const mesh = curved.linear();
  const dual = mesh.medianDual(compute);
  const metrics = dual.measure(mesh.points);
  if (strains === 'hybrid') warnIfCoarse(mesh, dual, services);
  const onEdges = (): Scheme => ({
    compute,
    material,
    dual,
    stencils: edgeStencils(mesh, dual, metrics, strains, compute),
  });
  const scheme = forces === 'fluxes' ? onEdges() : undefined;
  let recover: SolidOperator['nodalStrains'] | undefined;
  return {
    mesh,
    degree: 1,
    blocks: mesh.blocks,
    positions: mesh.points,
    lumpedMass: metrics.volumes.map((volume) => material.density * volume),
    faceRule: (shape) => facetRule(shape, forces),
    ...(scheme ? fluxForces(scheme) : energyForces(compute, material, mesh)),
    nodalStrains: (...given) => (recover ??= nodalStrains(scheme ?? onEdges()))(...given),
  };
}
