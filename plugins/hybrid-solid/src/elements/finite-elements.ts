import { lagrangeElement, sparsePattern, quadrature, type Mesh } from '@kinemesh/sdk';
import { overBlocks } from '../continuum/cell-sums.js';
import type { Services } from '../continuum/continuum.js';
import type { SolidOperator } from '../continuum/operator.js';
import { cellLoops } from './cell-loops.js';

/** Galerkin's method on Lagrange elements, with consistent masses and loads. */
export function finiteElements(curved: Mesh, degree: number, { compute, material }: Services): SolidOperator {
  const mesh = degree === 1 ? curved.linear() : curved;
  const { nodeCount, blocks, interpolate } = mesh.lagrangeSpace(degree);
  const space = { mesh, degree, blocks, positions: interpolate(mesh.points) };
  const pattern = sparsePattern(nodeCount, blocks);
  const loops = blocks.map((block) => cellLoops(compute, material, space, block, pattern));

  const [consistentMass, lumpedMass] = [new Float64Array(pattern.column.length), new Float64Array(nodeCount)];
  for (const { addMasses } of loops) addMasses(consistentMass, lumpedMass);
  const cellsAt = new Float64Array(nodeCount);
  for (const { nodes } of blocks) for (const node of nodes) cellsAt[node]++;
  const shares = cellsAt.map((count) => 1 / count);

  return {
    ...space,
    pattern,
    lumpedMass,
    consistentMass,
    faceRule(shape) {
      const { points, weights } = quadrature(shape, 2 * degree + 1);
      return { weights, ...lagrangeElement(shape, degree).tabulate(points) };
    },
    ...overBlocks(loops),
    nodalStrains(u, gradients, strains) {
      for (const sums of [gradients, strains]) sums.fill(0);
      for (const { addStrains } of loops) addStrains(u, shares, gradients, strains);
    },
  };
}
