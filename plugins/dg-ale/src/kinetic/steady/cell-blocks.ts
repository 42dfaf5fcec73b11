import { jacobian, kernel, readRow, referenceCell, type ConservationLaw, type Vec } from '@kinemesh/sdk';
import { atRunTime, bundled } from '../../layout.js';
import { fromCell, type Block, type KineticSpace } from '../space.js';
import type { CellIntegrals } from './cell-integrals.js';
import type { SideSlopes } from './side-slopes.js';

/** For each cell, the slopes of its losses against its own unknowns. These are kernel functions. */
export interface CellBlocks {
  /** Makes a cell's matrix at its mean, for a reciprocal step and a rate of damping, and factorises it. */
  factorise(cell: number, frequency: number, damping: number): void;
  /** Turns the cell's gains into the change in its coefficients that would balance them. */
  solve(cell: number, gains: Vec): Vec;
}

/**
 * A kernel function: the slopes of a state's flux along each axis, one matrix after another; and then, if it is viscous,
 * those of the diffusion along each axis against the state's gradient along each.
 */
function fluxSlopes({ dimension, size, flux, diffusion }: ConservationLaw): (u: Vec) => Vec {
  const uses = { n: dimension, size, flux, diffusion, jacobian };
  return kernel(uses, ({ n, size, flux, diffusion, jacobian }, u: Vec) => {
    const faceAlong = (axis: number) => {
      const normal = new Float64Array(n);
      normal[axis] = 1;
      return { normal, speed: 0, at: [0, 0, 0, 0] };
    };
    const all = new Float64Array((diffusion ? n + n * n : n) * size * size);
    const differentiate = (matrix: number, of: (x: Vec, y: Vec) => void): void => {
      const slopes = new Float64Array(size * size);
      jacobian(of, u, new Float64Array(size), slopes);
      for (let k = 0; k < size * size; k++) all[matrix * size * size + k] = slopes[k];
    };
    for (let a = 0; a < n; a++) {
      differentiate(a, (x, y) => flux(x, faceAlong(a), y));
      for (let b = 0; diffusion && b < n; b++) {
        differentiate(n + a * n + b, (x, y) => {
          const [here, varied, gradient] = [
            new Float64Array(size),
            new Float64Array(size),
            new Float64Array(size * n),
          ];
          diffusion.variables(u, here);
          diffusion.variables(x, varied);
          for (let k = 0; k < size; k++) gradient[k * n + b] = varied[k];
          diffusion.flux(here, gradient, faceAlong(a), y);
        });
      }
    }
    return all;
  });
}

/** Rows and columns run term by term, and within a term equation by equation. */
export function cellBlocks(
  space: KineticSpace,
  block: Block,
  { mass, transport, stiffness }: CellIntegrals,
  { slopes, products }: SideSlopes,
): CellBlocks {
  const { mesh, law, basis } = space;
  const width = law.size * basis.terms;
  const { slot, length } = bundled(width, width);
  const uses = {
    ...fromCell(space, { ...space.cells, slopes, products }, block.first),
    n: mesh.dimension,
    size: law.size,
    terms: basis.terms,
    width,
    viscous: law.diffusion !== undefined,
    sides: space.sides.sides,
    ownSides: referenceCell(block.shape).faces.length,
    termCount: atRunTime(basis.terms),
    rowCount: atRunTime(width),
    matrix: new Float64Array(length(block.count)),
    slot,
    integrals: { mass, transport, stiffness },
    slopesAt: fluxSlopes(law),
    readRow,
  };

  const assemble = kernel(uses, (uses, cell: number, frequency: number, damping: number) => {
    const { n, size, terms, sides, ownSides, matrix, slot, readRow } = uses;
    const { mass, transport, stiffness } = uses.integrals;
    const entries = size * size;
    const inside = uses.slopesAt(readRow(uses.means, cell, size));
    const atSides = readRow(uses.slopes, cell, sides * entries);
    for (let i = 0; i < uses.termCount(); i++) {
      for (let j = 0; j < uses.termCount(); j++) {
        const pair = i * terms + j;
        const sum = new Float64Array(entries);
        const add = (matrices: Vec, which: number, factor: number): void => {
          for (let k = 0; k < entries; k++) sum[k] += factor * matrices[which * entries + k];
        };
        for (let side = 0; side < ownSides; side++)
          add(atSides, side, uses.products[(cell * sides + side) * terms * terms + pair]);
        for (let a = 0; a < n; a++) {
          add(inside, a, -transport(cell, pair, a));
          for (let b = 0; uses.viscous && b < n; b++) add(inside, n + a * n + b, stiffness(cell, pair, a, b));
        }
        const aboutMean = mass(cell, pair) - (mass(cell, i) * mass(cell, j)) / mass(cell, 0);
        for (let r = 0; r < size; r++) {
          sum[r * size + r] += frequency * mass(cell, pair) + damping * aboutMean;
          for (let c = 0; c < size; c++) matrix[slot(cell, i * size + r, j * size + c)] = sum[r * size + c];
        }
      }
    }
  });

  return {
    // Gauss and Jordan's inversion, in place. The step and the added dissipation keep the pivots from zero.
    factorise: kernel(
      { ...uses, assemble },
      ({ assemble, width, rowCount, matrix, slot }, cell: number, frequency: number, damping: number) => {
        assemble(cell, frequency, damping);
        for (let pivot = 0; pivot < rowCount(); pivot++) {
          const reciprocal = 1 / matrix[slot(cell, pivot, pivot)];
          matrix[slot(cell, pivot, pivot)] = 1;
          const row = new Float64Array(width);
          for (let c = 0; c < width; c++) row[c] = reciprocal * matrix[slot(cell, pivot, c)];
          for (let r = 0; r < rowCount(); r++) {
            const factor = matrix[slot(cell, r, pivot)];
            matrix[slot(cell, r, pivot)] = 0;
            for (let c = 0; c < width; c++) matrix[slot(cell, r, c)] -= factor * row[c];
          }
          for (let c = 0; c < width; c++) matrix[slot(cell, pivot, c)] = row[c];
        }
      },
    ),
    solve: kernel(uses, ({ size, terms, width, termCount, matrix, slot }, cell: number, gains: Vec) => {
      const change = new Float64Array(width);
      for (let i = 0; i < termCount(); i++) {
        for (let r = 0; r < size; r++) {
          let sum = 0;
          for (let j = 0; j < terms; j++)
            for (let c = 0; c < size; c++)
              sum += matrix[slot(cell, i * size + r, j * size + c)] * gains[c * terms + j];
          change[r * terms + i] = sum;
        }
      }
      return change;
    }),
  };
}
