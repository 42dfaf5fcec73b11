import { kernel, readRow, writeRow } from '@kinemesh/sdk';
import { positiveScaling } from '../../positivity.js';
import { evaluate } from '../quadratics.js';
import { fromCell, type KineticSpace } from '../space.js';
import { watchedPoints } from './shapes.js';

/**
 * Draws every cell towards its mean: as shocks damp it over a step, and then until it is physical at its watched
 * points. Returns false if the mean of one of the rank's own is not physical.
 */
export function cellLimiter(space: KineticSpace): (step: number) => boolean {
  const { compute, mesh, law, basis } = space;
  const loops = space.blocks.map((block) => {
    const uses = {
      ...fromCell(space, space.cells, block.first),
      size: law.size,
      basis,
      variables: block.variables,
      width: block.nodesPerCell * mesh.dimension,
      points: watchedPoints(mesh.dimension, block.shape, mesh.order),
      scaling: positiveScaling(law),
      helpers: { evaluate, readRow, writeRow },
    };
    const limit = kernel(uses, (uses, cell: number, step: number) => {
      const { size, basis, points, owned } = uses;
      const { evaluate, readRow, writeRow } = uses.helpers;
      const coefficients = readRow(uses.coefficients, cell, size * basis.terms);
      const mean = readRow(uses.means, cell, size);
      const variables = readRow(uses.variables, cell, uses.width);
      const physical = uses.scaling(mean, points.count(), (point) =>
        evaluate(coefficients, 0, size, basis.monomials(points.valueAt(variables, point))),
      );
      const factor = Math.max(0, Math.min(physical, Math.exp(-step * uses.damping[cell])));
      if (factor < 1) {
        for (let k = 0; k < coefficients.length; k++) coefficients[k] *= factor;
        for (let k = 0; k < size; k++) coefficients[k * basis.terms] += (1 - factor) * mean[k];
      }
      writeRow(uses.coefficients, cell, coefficients.length, coefficients);
      return owned && owned[cell] === 0 ? 1 : physical;
    });
    const least = compute.reduce('min', limit, { name: 'limiter' });
    return (step: number) => least(block.count, step) >= 0;
  });
  return (step) => loops.every((loop) => loop(step));
}
