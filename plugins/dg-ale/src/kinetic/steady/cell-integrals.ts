import { determinant, kernel, readRow, writeRow } from '@kinemesh/sdk';
import { bundled } from '../../layout.js';
import { addMoments } from '../cells/projection.js';
import { ruleOf } from '../cells/shapes.js';
import { variableGradient } from '../cells/volume.js';
import { evaluate } from '../quadratics.js';
import { fromCell, type Block, type KineticSpace } from '../space.js';

/** Integrals over a block's cells, for each pair of basis functions v and w. */
export interface CellIntegrals {
  /** Kernel functions of a cell and the pair's number: of v w, of w ∂v/∂x_a, and of ∂v/∂x_a ∂w/∂x_b. */
  mass(cell: number, pair: number): number;
  transport(cell: number, pair: number, a: number): number;
  stiffness(cell: number, pair: number, a: number, b: number): number;
  /** Takes them, and the cells' volumes and means, from the mesh as it is. */
  measure(): void;
}

export function cellIntegrals(space: KineticSpace, block: Block): CellIntegrals {
  const { compute, mesh, law, basis } = space;
  const { dimension: n, order } = mesh;
  // Each kind is the integral of two factors: a basis function itself (0), or its derivative along an axis (1 to n).
  const axes = Array.from({ length: n }, (_, a) => 1 + a);
  const kinds = [
    [0, 0],
    ...axes.map((a) => [a, 0]),
    ...(law.diffusion ? axes.flatMap((a) => axes.map((b) => [a, b])) : []),
  ];
  const factors = Int32Array.from(kinds.flat());
  const { slot, length } = bundled(basis.terms ** 2, kinds.length);
  const table = new Float64Array(length(block.count));
  const uses = {
    ...fromCell(space, space.cells, block.first),
    n,
    factors,
    size: law.size,
    basis,
    table,
    slot,
    variables: block.variables,
    sweepOf: block.patch.sweepOf,
    rule: ruleOf(n, block.shape, order),
    gradientOf: variableGradient(n),
    helpers: { determinant, addMoments, evaluate, readRow, writeRow },
  };
  const ofCell = kernel(uses, (uses, cell: number) => {
    const { n, size, basis, rule, table, slot } = uses;
    const { readRow, writeRow } = uses.helpers;
    const { terms } = basis;
    const { start } = uses.sweepOf(cell);
    const variables = readRow(uses.variables, cell, start.length);
    for (let kind = 0; 2 * kind < uses.factors.length; kind++) {
      const [first, second] = [uses.factors[2 * kind], uses.factors[2 * kind + 1]];
      const sums = new Float64Array(terms * terms);
      for (let q = 0; q < rule.count(); q++) {
        const [zeta, zetaSlopes] = [rule.valueAt(variables, q), rule.tangentsAt(variables, q)];
        const tangents = rule.tangentsAt(start, q);
        const volume = uses.helpers.determinant(n, tangents);
        const factor = (which: number) => {
          const values = basis.monomials(zeta);
          for (let j = 0; j < terms; j++) values[j] *= which === 0 ? 1 : 0;
          for (let a = 0; a < n; a++) {
            const [gradient, slopes] = [uses.gradientOf(zetaSlopes, tangents, a), basis.slopes(zeta, a)];
            for (let d = 0; d < n; d++)
              for (let j = 0; j < terms; j++)
                values[j] += (which === 1 + d ? gradient[d] / volume : 0) * slopes[j];
          }
          return values;
        };
        uses.helpers.addMoments(sums, factor(first), factor(second), rule.weights[q] * volume);
      }
      for (let pair = 0; pair < terms * terms; pair++) table[slot(cell, pair, kind)] = sums[pair];
    }
    const averages = new Float64Array(terms);
    for (let j = 0; j < terms; j++) averages[j] = table[slot(cell, j, 0)] / table[slot(cell, 0, 0)];
    uses.volumes[cell] = table[slot(cell, 0, 0)];
    writeRow(uses.averages, cell, terms, averages);
    writeRow(
      uses.means,
      cell,
      size,
      uses.helpers.evaluate(readRow(uses.coefficients, cell, size * terms), 0, size, averages),
    );
  });
  const loop = compute.forEach(ofCell, { name: 'cell integrals' });
  return {
    mass: kernel(uses, ({ table, slot }, cell: number, pair: number) => table[slot(cell, pair, 0)]),
    transport: kernel(
      uses,
      ({ table, slot }, cell: number, pair: number, a: number) => table[slot(cell, pair, 1 + a)],
    ),
    stiffness: kernel(
      uses,
      ({ n, table, slot }, cell: number, pair: number, a: number, b: number) =>
        table[slot(cell, pair, 1 + n + a * n + b)],
    ),
    measure: () => loop(block.count),
  };
}
