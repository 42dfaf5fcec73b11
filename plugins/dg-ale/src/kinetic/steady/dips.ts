import { kernel, readRow, type Vec } from '@kinemesh/sdk';
import { watchedPoints } from '../cells/shapes.js';
import { evaluate } from '../quadratics.js';
import type { Block, KineticSpace } from '../space.js';

/** A cell is damped if its density or pressure dips below its mean by more than this share, and so strongly. */
const DIP = { from: 0.5, strength: 6 };

/**
 * A kernel function: more damping, for each stable step, where a cell comes near to being unphysical. If the positivity
 * limiter had to undo a part of every sweep, the cycle would come to rest with the cell's totals out of balance.
 */
export function dipDamping(
  { mesh, law, basis }: KineticSpace,
  block: Block,
): (cell: number, coefficients: Vec, mean: Vec) => number {
  const uses = {
    size: law.size,
    monomials: basis.monomials,
    margins: law.constraints.map(({ value }) => value),
    variables: block.variables,
    width: block.nodesPerCell * mesh.dimension,
    points: watchedPoints(mesh.dimension, block.shape, mesh.order),
    evaluate,
    readRow,
    ...DIP,
  };
  return kernel(uses, (uses, cell: number, coefficients: Vec, mean: Vec) => {
    const { points } = uses;
    const variables = uses.readRow(uses.variables, cell, uses.width);
    let dip = uses.from;
    for (let point = 0; point < points.count(); point++) {
      const u = uses.evaluate(coefficients, 0, uses.size, uses.monomials(points.valueAt(variables, point)));
      for (const margin of uses.margins) dip = Math.max(dip, 1 - margin(u) / margin(mean));
    }
    return uses.strength * (dip - uses.from) ** 2;
  });
}
