import { jacobian, kernel, placeOf, readRow } from '@kinemesh/sdk';
import type { Compute, ConservationLaw, Face, TwoPointFlux, Vec } from '@kinemesh/sdk';
import { addJump, diffusiveBoundary } from '../diffusive-boundary.js';
import { boundaryFlux, signalSpeed, unitFace, type UnitFace } from '../faces.js';
import type { CellGraph, Facets, Links } from './cell-graph.js';

/** What the matrix is made from, for each cell. */
export interface Linearisation {
  /** Its state. */
  readonly means: Float64Array;
  /** Its volume over its step. */
  readonly inertia: Float64Array;
  /** How much of Rusanov's dissipation is added to the flux around it. */
  readonly damping: Float64Array;
}

export interface Setting extends Omit<Linearisation, 'inertia'> {
  readonly compute: Compute;
  readonly law: ConservationLaw;
  readonly graph: CellGraph;
  readonly flux: TwoPointFlux;
}

function facetReader(
  { dimension }: ConservationLaw,
  { normals, centres }: Facets,
): (facet: number) => UnitFace {
  const uses = { dimension, normals, centres, readRow, placeOf, unitFace };
  return kernel(uses, ({ dimension, normals, centres, readRow, placeOf, unitFace }, facet: number) => {
    const at = placeOf(centres, facet, dimension, 0);
    return unitFace(dimension, { normal: readRow(normals, facet, dimension), speed: 0, at }, 1);
  });
}

type JumpFlux = (own: Vec, beyond: Vec, face: Face, scale: number, total: Vec) => void;

/** A kernel function: takes off a flux the diffusion that a jump between two sets of its variables drives. */
function jumpDiffusion(
  { size, dimension }: ConservationLaw,
  flux: NonNullable<ConservationLaw['diffusion']>['flux'],
): JumpFlux {
  const uses = { size, dimension, flux, addJump };
  return kernel(uses, (uses, own: Vec, beyond: Vec, face: Face, scale: number, total: Vec) => {
    const { size, dimension } = uses;
    const gradient = new Float64Array(size * dimension);
    const diffusive = new Float64Array(size);
    uses.addJump(dimension, gradient, own, beyond, face.normal, scale);
    uses.flux(beyond, gradient, face, diffusive);
    for (let k = 0; k < size; k++) total[k] -= diffusive[k];
  });
}

/** A kernel function: the slopes of the flow through a facet, row by row, against the left and then the right state. */
export function innerSlopes(
  { law, graph, flux, means, damping }: Setting,
  links: Links = graph.inner,
): (facet: number) => Vec {
  const { diffusion, size } = law;
  const uses = {
    size,
    graph: { ...links, volumes: graph.volumes, penalty: graph.penalty },
    turn: links.turn,
    means,
    damping,
    flux,
    faceOf: facetReader(law, links),
    speedBetween: signalSpeed(law),
    viscous: diffusion && { variables: diffusion.variables, subtract: jumpDiffusion(law, diffusion.flux) },
    jacobian,
    readRow,
  };
  return kernel(uses, (uses, facet: number) => {
    const { size, graph, turn, means, damping, viscous, readRow } = uses;
    const [left, right] = [graph.cell[facet], graph.neighbour[facet]];
    const face = uses.faceOf(facet);
    const both = new Float64Array(2 * size);
    for (let k = 0; k < size; k++) both[k] = means[left * size + k];
    for (let k = 0; k < size; k++) both[size + k] = means[right * size + k];
    const beyondIn = (pair: Vec): Vec => {
      const state = readRow(pair, 1, size);
      if (turn) turn(state);
      return state;
    };
    const speed = uses.speedBetween(readRow(both, 0, size), beyondIn(both), face);
    const viscosity = 0.5 * Math.max(damping[left], damping[right]) * speed;

    const through = (pair: Vec, out: Vec): void => {
      const [a, b] = [readRow(pair, 0, size), beyondIn(pair)];
      uses.flux(a, b, face, out);
      if (viscous) {
        const [own, beyond] = [new Float64Array(size), new Float64Array(size)];
        viscous.variables(a, own);
        viscous.variables(b, beyond);
        const perLength = 0.5 * face.area * (1 / graph.volumes[left] + 1 / graph.volumes[right]);
        viscous.subtract(own, beyond, face, graph.penalty * perLength, out);
      }
      for (let k = 0; k < size; k++) out[k] = face.area * (out[k] - viscosity * (b[k] - a[k]));
    };
    const slopes = new Float64Array(2 * size * size);
    uses.jacobian(through, both, new Float64Array(size), slopes);
    return slopes;
  });
}

/** A kernel function: the part of a facet's slopes that is against one side's state, as that side's outflow. */
export function outflowSlopes(size: number, both: Vec, side: number): Vec {
  const slopes = new Float64Array(size * size);
  for (let r = 0; r < size; r++)
    for (let c = 0; c < size; c++) slopes[r * size + c] = (1 - 2 * side) * both[(2 * r + side) * size + c];
  return slopes;
}

/** Where a rank's part is cut off, the cell beyond is taken to be like the one inside, and to stay as it is. */
function cutSlopes(setting: Setting, facets: Facets): (facet: number) => Vec {
  const slopesOf = innerSlopes(setting, { ...facets, neighbour: facets.cell });
  const uses = { size: setting.law.size, slopesOf, outflowSlopes };
  return kernel(uses, ({ size, slopesOf, outflowSlopes }, facet: number) =>
    outflowSlopes(size, slopesOf(facet), 0),
  );
}

/** A kernel function: the slopes of the flow out through a boundary facet, row by row, against the state inside. */
export function boundarySlopes(
  setting: Setting,
  facets: CellGraph['boundaries'][number],
): (facet: number) => Vec {
  if (facets.cut) return cutSlopes(setting, facets);
  const { law, graph, flux, means } = setting;
  const { diffusion, size } = law;
  const imposed = diffusion && diffusiveBoundary(law, facets.condition);
  const uses = {
    size,
    means,
    cells: facets.cell,
    volumes: graph.volumes,
    penalty: graph.penalty,
    faceOf: facetReader(law, facets),
    flux: boundaryFlux(law, facets.condition, flux),
    viscous: imposed && {
      variables: diffusion.variables,
      value: imposed.value,
      subtract: jumpDiffusion(law, imposed.flux),
    },
    jacobian,
    readRow,
  };
  return kernel(uses, (uses, facet: number) => {
    const { size, cells, viscous } = uses;
    const face = uses.faceOf(facet);
    const through = (inside: Vec, out: Vec): void => {
      uses.flux(inside, face, out);
      if (!viscous) return;
      const [own, beyond] = [new Float64Array(size), new Float64Array(size)];
      viscous.variables(inside, own);
      viscous.value(inside, face, [0, 0, 0], beyond);
      viscous.subtract(own, beyond, face, (2 * uses.penalty * face.area) / uses.volumes[cells[facet]], out);
    };
    const slopes = new Float64Array(size * size);
    uses.jacobian(through, uses.readRow(uses.means, cells[facet], size), new Float64Array(size), slopes);
    for (let k = 0; k < size * size; k++) slopes[k] *= face.area;
    return slopes;
  });
}
