import { kernel, type Shape } from '@kinemesh/sdk';
import type { Stage } from './stage.js';
import { table, type Table } from './table.js';

/** The consistent mass matrix over the lumped one has its eigenvalues between this and 1 (Wathen 1987). */
const LEAST_EIGENVALUE: Record<Shape, number> = {
  line: 1 / 3,
  triangle: 1 / 4,
  quad: 1 / 9,
  tetrahedron: 1 / 5,
  hexahedron: 1 / 27,
  prism: 1 / 12,
  pyramid: 1 / 27,
};

/** What is left of the error of lumping. */
const REDUCTION = 1e-3;

/**
 * Turns rates that were divided by the lumped masses into those of the consistent mass matrix, in place.
 * The spectrum is known, so Chebyshev's iteration does it without inner products.
 */
export function massSolver(stage: Stage, rates: Table, width: number): () => void {
  const { compute, mesh, graph, masses, matrices, communicator } = stage;
  const least = Math.min(...mesh.blocks.map(({ shape }) => LEAST_EIGENVALUE[shape]));
  const radius = (1 - least) / (1 + least);
  const contraction = (1 - Math.sqrt(least)) / (1 + Math.sqrt(least));
  const sweeps = 2 * Math.ceil(Math.log(REDUCTION / 2) / Math.log(contraction) / 2);
  const lumped = table(graph.nodes, width);
  const other = table(graph.nodes, width);

  /** Overwrites the last iterate but one with the next. */
  const sweepFrom = (last: Table, next: Table): ((nodes: number, weight: number) => void) => {
    const uses = { width, around: graph.around, mass: matrices.mass, masses, lumped, last, next };
    const sweep = kernel({ ...uses, gain: 2 / (1 + least) }, (uses, i: number, weight: number) => {
      const { width, last, next } = uses;
      const own = last.get(i);
      const coupling = new Float64Array(width);
      uses.around(i, (j, edge) => {
        const other = last.get(j);
        for (let k = 0; k < width; k++) coupling[k] += uses.mass[edge] * (other[k] - own[k]);
      });
      const wanted = uses.lumped.get(i);
      const result = next.get(i);
      for (let k = 0; k < width; k++) {
        const residual = wanted[k] - own[k] - coupling[k] * (1 / uses.masses[i]);
        result[k] += weight * (own[k] + uses.gain * residual - result[k]);
      }
      next.set(i, result);
    });
    return compute.forEach(sweep, { name: 'massSweep' });
  };
  const alternate = [sweepFrom(rates, other), sweepFrom(other, rates)];

  return () => {
    communicator.exchange(rates.data);
    lumped.data.set(rates.data);
    other.data.set(rates.data);
    for (let k = 0, weight = 2; k < sweeps; k++) {
      if (k > 0) weight = 1 / (1 - (radius * radius * weight) / 4);
      alternate[k % 2](graph.nodes, k > 0 ? weight : 1);
      if (k % 2 === 1) communicator.exchange(rates.data);
    }
  };
}
