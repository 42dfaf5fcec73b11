import { kernel } from '@kinemesh/sdk';
import { overBlocks, type KineticSpace } from '../space.js';
import { projector } from './projection.js';
import { cellGains } from './volume.js';

/** Takes every cell through its step, once the fluxes through its sides are known. */
export function updater(space: KineticSpace): (time: number, step: number) => void {
  return overBlocks(space, 'cell updates', (block) => {
    const { sweepOf, during } = block.patch;
    const uses = { sweepOf, during, gainOf: cellGains(space, block), project: projector(space, block) };
    return kernel(uses, ({ sweepOf, during, gainOf, project }, cell: number, time: number, step: number) => {
      const sweep = sweepOf(cell);
      const gain = gainOf(cell, sweep, time, step);
      for (let k = 0; k < gain.length; k++) gain[k] *= step;
      project(cell, sweep.start, during(sweep, 1), gain);
    });
  });
}
