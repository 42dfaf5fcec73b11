import { blockMatrix, jacobian, kernel, sparsePattern, placeOf, readRow, writeRow } from '@kinemesh/sdk';
import type { BlockMatrix, Compute, ConservationLaw, Face, TwoPointFlux, Vec } from '@kinemesh/sdk';
import { addJump, diffusiveBoundary } from '../diffusive-boundary.js';
import { boundaryFlux, signalSpeed, unitFace, type UnitFace } from '../faces.js';
import type { CellGraph, Facets } from './cell-graph.js';

/** What the matrix is made from, for each cell. */
export interface Linearisation {
  /** Its state. */
  readonly means: Float64Array;
  /** Its volume over its step. */
  readonly inertia: Float64Array;
  /** How much of Rusanov's dissipation is added to the flux around it. */
  readonly damping: Float64Array;
}

interface Setting extends Linearisation {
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
function innerSlopes({ law, graph, flux, means, damping }: Setting): (facet: number) => Vec {
  const { diffusion, size } = law;
  const uses = {
    size,
    graph: { ...graph.inner, volumes: graph.volumes, penalty: graph.penalty },
    means,
    damping,
    flux,
    faceOf: facetReader(law, graph.inner),
    speedBetween: signalSpeed(law),
    viscous: diffusion && { variables: diffusion.variables, subtract: jumpDiffusion(law, diffusion.flux) },
    jacobian,
    readRow,
  };
  return kernel(uses, (uses, facet: number) => {
    const { size, graph, means, damping, viscous, readRow } = uses;
    const [left, right] = [graph.cell[facet], graph.neighbour[facet]];
    const face = uses.faceOf(facet);
    const both = new Float64Array(2 * size);
    for (let k = 0; k < size; k++) both[k] = means[left * size + k];
    for (let k = 0; k < size; k++) both[size + k] = means[right * size + k];
    const speed = uses.speedBetween(readRow(both, 0, size), readRow(both, 1, size), face);
    const viscosity = 0.5 * Math.max(damping[left], damping[right]) * speed;

    const through = (pair: Vec, out: Vec): void => {
      const [a, b] = [readRow(pair, 0, size), readRow(pair, 1, size)];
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

/** Facets are differentiated in parallel, this many at a time, and then added to the matrix one by one. */
const BATCH = 2048;

function innerAssembler(setting: Setting, matrix: BlockMatrix, edges: Int32Array): () => void {
  const { compute, law } = setting;
  const uses = {
    size: law.size,
    slopesOf: innerSlopes(setting),
    batch: new Float64Array(BATCH * 2 * law.size ** 2),
    slots: matrix.pattern.cellSlots({ nodes: edges, nodesPerCell: 2 }),
    values: matrix.values,
    writeRow,
  };
  const differentiate = compute.forEach(
    kernel(uses, ({ size, slopesOf, batch, writeRow }, k: number, first: number) =>
      writeRow(batch, k, 2 * size * size, slopesOf(first + k)),
    ),
    { name: 'facet slopes' },
  );
  const scatter = compute.serial(
    kernel(uses, ({ size, batch, slots, values }, first: number, count: number) => {
      for (let k = 0; k < count; k++) {
        for (let side = 0; side < 2; side++) {
          const [own, other] = [slots[4 * (first + k) + side], slots[4 * (first + k) + 2 + side]];
          for (let r = 0; r < size; r++) {
            for (let c = 0; c < size; c++) {
              const slope = batch[((k * size + r) * 2 + side) * size + c];
              values[(own * size + r) * size + c] += slope;
              values[(other * size + r) * size + c] -= slope;
            }
          }
        }
      }
    }),
    { name: 'facet assembly' },
  );
  return () => {
    for (let first = 0; 2 * first < edges.length; first += BATCH) {
      const count = Math.min(BATCH, edges.length / 2 - first);
      differentiate(count, first);
      scatter(first, count);
    }
  };
}

function boundaryAssembler(
  { compute, law, graph, flux, means }: Setting,
  matrix: BlockMatrix,
  facets: CellGraph['boundaries'][number],
) {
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
    diagonal: matrix.pattern.diagonal,
    values: matrix.values,
    jacobian,
    readRow,
  };
  const addFaces = kernel(uses, (uses) => {
    const { size, cells, viscous, diagonal, values } = uses;
    for (let facet = 0; facet < cells.length; facet++) {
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
      for (let k = 0; k < size * size; k++)
        values[diagonal[cells[facet]] * size * size + k] += face.area * slopes[k];
    }
  });
  return compute.serial(addFaces, { name: 'boundary slopes' });
}

/** Returns what refills the matrix of a backward Euler step of first-order finite volumes. */
export function firstOrderJacobian(setting: Setting): () => BlockMatrix {
  const { graph, inertia } = setting;
  const { size } = setting.law;
  const { cell, neighbour } = graph.inner;
  const edges = new Int32Array(2 * cell.length).map((_, k) => (k & 1 ? neighbour : cell)[k >> 1]);
  const matrix = blockMatrix(sparsePattern(graph.volumes.length, edges), size);
  const assemblers = [
    innerAssembler(setting, matrix, edges),
    ...graph.boundaries.map((facets) => boundaryAssembler(setting, matrix, facets)),
  ];
  const { values, pattern } = matrix;
  return () => {
    values.fill(0);
    for (let row = 0; row < inertia.length; row++) {
      for (let k = 0; k < size; k++) values[(pattern.diagonal[row] * size + k) * size + k] = inertia[row];
    }
    for (const assemble of assemblers) assemble();
    return matrix;
  };
}
