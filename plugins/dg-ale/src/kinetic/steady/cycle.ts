import { kernel, type Choice, type LinearSolver, type StepReport } from '@kinemesh/sdk';
import type { SchemeServices } from '../../services.js';
import { fallTracker } from '../../steady/level.js';
import { meanCorrection, ROUND_OFF } from '../../steady/mean-correction.js';
import type { FaceGroups } from '../faces/groups.js';
import type { Survey } from '../faces/survey.js';
import { uniformKineticFlux } from '../flux/half-maxwellians.js';
import type { KineticSpace } from '../space.js';
import { relaxationOf } from './relaxation.js';
import { sideSlopes } from './side-slopes.js';

const SWEEPS = 3;
/** The implicit step of a sweep, in stable steps of the scheme. */
const REACH = 50;
/** The share of Rusanov's dissipation in the cells' matrices. It stands for the flow's variation within a cell. */
const DISSIPATION = 0.1;

interface Parts {
  readonly space: KineticSpace;
  readonly faces: FaceGroups;
  readonly survey: Survey;
  readonly solver: Choice<LinearSolver>;
  fillOutflows(time: number): void;
  limit(step: number): void;
}

/**
 * Drives the scheme to a steady state, by turns within each cell and on the cell means (Fidkowski, Oliver, Lu and
 * Darmofal 2005). Its own steps would not do for the first: they keep the short waves that the second overcorrects.
 */
export function kineticCycle(
  services: SchemeServices,
  { space, faces, survey, solver, fillOutflows, limit }: Parts,
): (time: number, cfl: number) => StepReport {
  const { compute, law, mesh, basis, cells, communicator } = space;
  const { cellCount } = mesh;
  const flux = uniformKineticFlux(law);
  const coarse = meanCorrection(services, survey.graph, flux, solver);
  const fallOf = fallTracker(services.state);
  const sides = sideSlopes(space, faces, {
    compute,
    law,
    graph: survey.graph,
    flux,
    means: cells.means,
    damping: new Float64Array(cellCount).fill(DISSIPATION),
  });
  const balances = {
    gains: new Float64Array(cells.coefficients.length),
    lagging: services.state.array('damping', new Float64Array(cellCount), communicator),
  };
  const blocks = space.blocks.map((block) => relaxationOf(space, block, balances, sides));

  const uses = { ...cells, ...balances, coarse, size: law.size, terms: basis.terms };
  const restrict = compute.forEach(
    kernel(uses, ({ size, terms, means, gains, coarse }, cell: number) => {
      for (let k = cell * size; k < (cell + 1) * size; k++) {
        coarse.gains[k] = gains[k * terms];
        coarse.means[k] = means[k];
      }
    }),
    { name: 'mean balances' },
  );
  /** Returns the sum of the squares of the new means. */
  const shift = compute.reduce(
    'sum',
    kernel(uses, ({ size, terms, means, coefficients, coarse, owned }, cell: number) => {
      let square = 0;
      for (let k = 0; k < size; k++) {
        coefficients[(cell * size + k) * terms] += coarse.change[cell * size + k];
        square += (means[cell * size + k] += coarse.change[cell * size + k]) ** 2;
      }
      return owned && owned[cell] === 0 ? 0 : square;
    }),
    { name: 'cell shifts' },
  );

  function measure(): void {
    sides.measure();
    for (const block of blocks) block.measure();
  }
  function balance(time: number): number {
    fillOutflows(time);
    return blocks.reduce((sum, block) => sum + block.balance(time), 0);
  }

  measure();
  return (time, cfl) => {
    if (services.geometry.moving) measure();
    survey.frequencies(time, coarse.frequencies);
    communicator.exchange(coarse.frequencies);
    for (let cell = 0; cell < cellCount; cell++) cells.steps[cell] = 1 / coarse.frequencies[cell];

    const residual = Math.sqrt(communicator.sum(balance(time)));
    restrict(cellCount);
    coarse.solve(fallOf(residual));
    const size = Math.sqrt(communicator.sum(shift(cellCount)));
    limit(0);

    sides.linearise();
    for (const block of blocks) block.linearise(cfl * REACH);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      balance(time);
      for (const block of blocks) block.relax();
      limit(0);
    }
    return { stages: 1 + SWEEPS, residual, residualFloor: ROUND_OFF * size };
  };
}
