import { kernel, readRow, writeRow } from '@kinemesh/sdk';
import { gentleStep } from '../../steady/level.js';
import { watchedPoints } from '../cells/shapes.js';
import { cellGains } from '../cells/volume.js';
import { evaluate } from '../quadratics.js';
import { fromCell, type Block, type KineticSpace } from '../space.js';
import { cellBlocks } from './cell-blocks.js';
import { cellIntegrals } from './cell-integrals.js';
import { dipDamping } from './dips.js';
import type { SideSlopes } from './side-slopes.js';

/** A whole correction would only shift an error that alternates from cell to cell. */
const UNDER_RELAXATION = 0.7;
/** The part of the way to the sensor's rate that the damping goes at each balance. */
const FOLLOWING = 0.3;

/** Tables with a row for each cell. */
export interface Balances {
  /** The rates of its integrals against its basis functions. */
  readonly gains: Float64Array;
  /** Its damping, which lags behind the jumps so that the two do not chase each other. */
  readonly lagging: Float64Array;
}

/** Block Jacobi iterations for the cells of one shape. */
export interface Relaxation {
  /** For when the mesh has moved. */
  measure(): void;
  /** Fills the gains from the outflows, and returns the sum of the squares of what a stable step would change. */
  balance(time: number): number;
  /** Makes the cells' matrices, for so many of their stable steps. */
  linearise(reach: number): void;
  /** Changes each cell so as to lose most of its gains, if its neighbours stayed as they are. */
  relax(): void;
}

export function relaxationOf(
  space: KineticSpace,
  block: Block,
  balances: Balances,
  sides: SideSlopes,
): Relaxation {
  const { compute, mesh, law, basis } = space;
  const integrals = cellIntegrals(space, block);
  const uses = {
    ...fromCell(space, { ...space.cells, ...balances }, block.first),
    ...cellBlocks(space, block, integrals, sides),
    size: law.size,
    basis,
    width: law.size * basis.terms,
    variables: block.variables,
    variableCount: block.nodesPerCell * mesh.dimension,
    points: watchedPoints(mesh.dimension, block.shape, mesh.order),
    sweepOf: block.patch.sweepOf,
    gainOf: cellGains(space, block),
    dipDamping: space.shockCapturing ? dipDamping(space, block) : () => 0,
    mass: integrals.mass,
    shorten: gentleStep(law),
    helpers: { evaluate, readRow, writeRow },
    UNDER_RELAXATION,
    FOLLOWING,
  };

  const balance = kernel(uses, (uses, cell: number, time: number) => {
    const { size, width, lagging, mass, steps, owned } = uses;
    const { readRow, writeRow } = uses.helpers;
    const { terms } = uses.basis;
    const gain = uses.gainOf(cell, uses.sweepOf(cell), time, steps[cell]);
    const [departure, mean] = [readRow(uses.coefficients, cell, width), readRow(uses.means, cell, size)];
    const wanted = uses.damping[cell] + uses.dipDamping(cell, departure, mean) / steps[cell];
    lagging[cell] += uses.FOLLOWING * (wanted - lagging[cell]);
    let square = 0;
    for (let k = 0; k < size; k++) {
      departure[k * terms] -= mean[k];
      for (let i = 0; i < terms; i++) {
        for (let j = 0; i > 0 && j < terms; j++)
          gain[k * terms + i] -= lagging[cell] * mass(cell, i * terms + j) * departure[k * terms + j];
        square += gain[k * terms + i] ** 2;
      }
    }
    writeRow(uses.gains, cell, width, gain);
    return owned && owned[cell] === 0 ? 0 : square * (steps[cell] / uses.volumes[cell]) ** 2;
  });
  const linearise = kernel(uses, ({ factorise, steps, lagging }, cell: number, reach: number) =>
    factorise(cell, 1 / (reach * steps[cell]), lagging[cell]),
  );
  const relax = kernel(uses, (uses, cell: number) => {
    const { size, width, basis, points } = uses;
    const { evaluate, readRow, writeRow } = uses.helpers;
    const change = uses.solve(cell, readRow(uses.gains, cell, width));
    const [coefficients, mean] = [readRow(uses.coefficients, cell, width), readRow(uses.means, cell, size)];
    const variables = readRow(uses.variables, cell, uses.variableCount);
    let share = uses.UNDER_RELAXATION;
    for (let point = 0; point < points.count(); point++) {
      const there = evaluate(change, 0, size, basis.monomials(points.valueAt(variables, point)));
      share = Math.min(share, uses.shorten(mean, there));
    }
    for (let k = 0; k < width; k++) coefficients[k] += share * change[k];
    writeRow(uses.coefficients, cell, width, coefficients);
    writeRow(
      uses.means,
      cell,
      size,
      evaluate(coefficients, 0, size, readRow(uses.averages, cell, basis.terms)),
    );
  });

  const loops = {
    balance: compute.reduce('sum', balance, { name: 'cell balances' }),
    linearise: compute.forEach(linearise, { name: 'cell matrices' }),
    relax: compute.forEach(relax, { name: 'cell relaxation' }),
  };
  return {
    measure: integrals.measure,
    balance: (time) => loops.balance(block.count, time),
    linearise: (reach) => loops.linearise(block.count, reach),
    relax: () => loops.relax(block.count),
  };
}
