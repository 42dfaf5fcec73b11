import { OptionError, type Components } from '@kinemesh/sdk';
import type { OpenBoundaries } from './boundary/open.js';
import { updateToken } from './limiting/registry.js';
import { massSolver } from './mass.js';
import type { Options } from './options.js';
import { inTurn, stageToken, type Stage } from './stage.js';
import { table, type Table } from './table.js';
import { corrections, lowOrderUpdate } from './update.js';
import { lowViscosityToken } from './viscosity/registry.js';

/** Wires the chosen viscosities and limiter into one function, which leaves the limited update in `next`. */
export function limitedUpdate(
  stage: Stage,
  options: Options,
  { components, steady, open }: { components: Components; steady: boolean; open?: OpenBoundaries },
): { next: Table; advance(): void } {
  const inStage = components.with(stageToken, stage);
  const low = inStage.with(lowViscosityToken, stage.guaranteed).create(options.lowOrder);
  if (low.values !== stage.guaranteed && !stage.law.scalar) {
    throw new OptionError(
      'lowOrder',
      'Only the guaranteed viscosity keeps the low-order update of a system physical.',
    );
  }
  if (options.order === 1) {
    const { next, lowOrder } = lowOrderUpdate(stage, low.values, open);
    return { next, advance: inTurn(() => low.update(), lowOrder) };
  }

  const mass = options.massMatrix ?? (steady ? 'lumped' : 'neumann');
  if (steady && mass !== 'lumped') {
    throw new OptionError('massMatrix', 'A steady case takes local steps, which need lumped masses.');
  }
  // The commutator is scaled by the flux's divergence, which a steady state lacks, and by η', which a scalar may.
  if (stage.law.scalar || (steady && stage.law.entropies?.physical))
    options.highOrder.defaults = ['smoothness'];
  // A linear system has no bounds to keep and makes no shocks, and its η' vanishes where a wave is steepest.
  if (!stage.law.scalar && stage.law.absoluteFlux) {
    options.limiter.defaults = ['none'];
    if (!steady) options.highOrder.defaults = ['none'];
  }
  const high = inStage.with(lowViscosityToken, low.values).create(options.highOrder);
  const { size } = stage.law;
  const rates = mass === 'lumped' ? undefined : table(stage.graph.nodes, size);
  const solve = rates && mass === 'consistent' ? massSolver(stage, rates, size) : undefined;
  const target = { viscosity: high.values, rates };
  const { next, lowOrder } = lowOrderUpdate(stage, low.values, open, target);
  const correctionOf = corrections(stage, low.values, target);
  const limit = inStage.with(updateToken, { next, correctionOf }).create(options.limiter);
  return {
    next,
    advance() {
      low.update();
      high.update();
      lowOrder();
      // A viscosity that looks at the stencil has used up one of the two sweeps.
      if (low.values !== stage.guaranteed) stage.communicator.exchange(next.data);
      if (solve) solve();
      else if (rates) stage.communicator.exchange(rates.data);
      limit();
    },
  };
}
