import { cofactors, determinant, kernel, readRow, writeRow, type Vec } from '@kinemesh/sdk';
import { fromCell, overBlocks, type Block, type KineticSpace } from '../space.js';
import { samplesOf, siteCurvatures, sitesOf } from './shapes.js';

/**
 * A kernel function: a cell's polynomials as series in x about one of its sites, for these positions of its nodes,
 * and the gradients there of its variables ζ. The basis moves with the mesh, so on a deformed cell they are curved functions of x.
 */
function profileOf(
  { mesh, law, basis, cells }: KineticSpace,
  block: Block,
): (cell: number, positions: Vec, site: number) => { profile: Vec; gradients: Vec } {
  const { dimension, order } = mesh;
  const uses = {
    dimension,
    size: law.size,
    basis,
    coefficients: cells.coefficients.subarray(block.first * law.size * basis.terms),
    variables: block.variables,
    sites: samplesOf(dimension, block.shape, order, sitesOf(block.shape)),
    curvaturesAt: siteCurvatures(block.shape, order),
    cofactors,
    determinant,
    readRow,
    writeRow,
  };
  return kernel(uses, (uses, cell: number, positions: Vec, site: number) => {
    const { dimension: n, size, basis, sites, readRow } = uses;
    const { terms, pair } = basis;
    const variables = readRow(uses.variables, cell, positions.length);
    const [zeta, zetaSlopes] = [sites.valueAt(variables, site), sites.tangentsAt(variables, site)];
    const [zetaBends, bends] = [uses.curvaturesAt(variables, site), uses.curvaturesAt(positions, site)];
    const tangents = sites.tangentsAt(positions, site);
    // ∂ξ_r/∂x_i, at [i * n + r].
    const inverse = new Float64Array(n * n);
    uses.cofactors(n, tangents, inverse);
    for (let k = 0; k < n * n; k++) inverse[k] *= 1 / uses.determinant(n, tangents);

    // Each basis function's own series: first the variables', by the chain rule, and then their products'.
    const functions = new Float64Array(terms * terms);
    functions[0] = 1;
    for (let a = 0; a < n; a++) {
      const series = new Float64Array(terms);
      series[0] = zeta[a];
      for (let i = 0; i < n; i++)
        for (let r = 0; r < n; r++) series[1 + i] += zetaSlopes[a * n + r] * inverse[i * n + r];
      for (let r = 0; r < n; r++) {
        for (let s = 0; s < n; s++) {
          let bend = zetaBends[(a * n + r) * n + s];
          for (let i = 0; i < n; i++) bend -= series[1 + i] * bends[(i * n + r) * n + s];
          for (let i = 0; i < n; i++) {
            for (let j = 0; j < n; j++)
              series[pair(i, j)] += 0.5 * bend * inverse[i * n + r] * inverse[j * n + s];
          }
        }
      }
      uses.writeRow(functions, 1 + a, terms, series);
      for (let b = 0; b <= a; b++)
        uses.writeRow(functions, pair(a, b), terms, basis.times(series, readRow(functions, 1 + b, terms)));
    }

    const coefficients = readRow(uses.coefficients, cell, size * terms);
    const profile = new Float64Array(size * terms);
    for (let k = 0; k < size; k++) {
      profile[k * terms] = coefficients[k * terms];
      for (let f = 1; f < terms; f++) {
        for (let j = 0; j < terms; j++)
          profile[k * terms + j] += coefficients[k * terms + f] * functions[f * terms + j];
      }
    }
    const gradients = new Float64Array(n * n);
    for (let a = 0; a < n; a++)
      for (let i = 0; i < n; i++) gradients[a * n + i] = functions[(1 + a) * terms + 1 + i];
    return { profile, gradients };
  });
}

/** Fills the traces at the sides, and the series about each cell's centre, for the start of the step. */
export function tracer(space: KineticSpace): () => void {
  return overBlocks(space, 'traces', (block) => {
    const { mesh } = space;
    const uses = {
      ...fromCell(space, { ...space.sides, centres: space.cells.centres }, block.first),
      sweepOf: block.patch.sweepOf,
      siteCount: samplesOf(mesh.dimension, block.shape, mesh.order, sitesOf(block.shape)).count,
      profileOf: profileOf(space, block),
      writeRow,
    };
    return kernel(
      uses,
      ({ traces, gradients, centres, sides, sweepOf, siteCount, profileOf, writeRow }, cell: number) => {
        const { start } = sweepOf(cell);
        for (let site = 0; site < siteCount(); site++) {
          const here = profileOf(cell, start, site);
          const width = here.profile.length;
          if (site < siteCount() - 1) {
            writeRow(traces, cell * sides + site, width, here.profile);
            if (gradients) writeRow(gradients, cell * sides + site, here.gradients.length, here.gradients);
          } else writeRow(centres, cell, width, here.profile);
        }
      },
    );
  });
}
