import { kernel, type State } from '@kinemesh/sdk';
import type { Balance } from '../balance.js';
import type { Flow, Inertia } from '../flow.js';
import type { Subscale } from '../subscale.js';

type Values = Float64Array;

/** One step's momentum equation, scaled so that viscosity and pressure at the end of the step have weight 1. */
export interface Stage {
  readonly inertia: Inertia;
  /** The weight of the unknown level. */
  readonly leading: number;
  /** What that scaling divided by: 1 for a backward difference, 1/2 for the trapezoidal rule. */
  readonly implicitness: number;
  /** The pressure at the end of the step is the last one found, plus this many times its change. */
  readonly reach: number;
}

/** The time scheme of a projection method. */
export interface Splitting {
  readonly implicitConvection: boolean;
  /** Called when the step is open, and the fluxes are extrapolated to its end. */
  open(step: number, lastStep: number): Stage;
  /** Called with the corrected velocity and, in the flow's state, the pressure at the scheme's own time level. */
  close?(): void;
}

export type SplittingFactory = (flow: Flow, balance: Balance, subscale: Subscale, store: State) => Splitting;

/** BDF2 as in Timmermans, Minev and van de Vosse (1996), but with the velocity convected by extrapolated fluxes. */
export const backwardSplitting: SplittingFactory = (flow) => ({
  implicitConvection: true,
  open: () => ({ inertia: flow.inertia, leading: flow.leading, implicitness: 1, reach: 1 }),
});

/**
 * Naseri et al., equations (12) and (17): Adams-Bashforth convection, Crank-Nicolson viscosity, and pressures at the
 * middles of steps. Each term is taken per unit volume on the mesh of its own level, which keeps a uniform flow.
 */
export const naseriSplitting: SplittingFactory = (flow, balance, subscale, store) => {
  const { cells, q, previous } = flow;
  const { compute, dual, dimension, now } = cells;
  const like = (): Values => new Float64Array(q.length);
  const [convection, older, stress] = ['convection', 'older-convection', 'stress'].map((name) =>
    store.array(name, like(), cells.communicator),
  );
  const decay = store.array('decay', new Float64Array(dual.edgeCount), subscale.communicator);
  const inertia = { mass: new Float64Array(dual.nodeCount), history: like() };
  const none = { mass: new Float64Array(dual.nodeCount), history: like() };
  const uses = {
    dimension,
    size: dimension + 1,
    previous,
    convection,
    older,
    stress,
    inertia,
    volumes: now.metrics.volumes,
  };

  const perVolume = compute.forEach(
    kernel(uses, ({ size, convection, stress, volumes }, node: number) => {
      const scale = 1 / volumes[node];
      for (let k = node * size, n = 0; n < size; n++) {
        convection[k + n] = scale * (convection[k + n] - stress[k + n]);
        stress[k + n] *= scale;
      }
    }),
    { name: 'explicitTerms' },
  );
  const gather = compute.forEach(
    kernel(uses, (uses, node: number, leading: number, ratio: number) => {
      const { size, convection, inertia } = uses;
      const volume = uses.volumes[node];
      inertia.mass[node] = leading * volume;
      for (let k = node * size, n = 0; n < size; n++) {
        const extrapolated = 2 * convection[k + n] + ratio * (convection[k + n] - uses.older[k + n]);
        inertia.history[k + n] =
          volume * (extrapolated + uses.stress[k + n] - leading * uses.previous[k + n]);
      }
    }),
    { name: 'adamsBashforth' },
  );

  function evaluate(level: Values): void {
    older.set(convection);
    balance.survey(level);
    balance.carry(subscale.excess);
    subscale.decay(decay);
    balance.residual(level, none, convection);
    balance.residual(level, none, stress, false);
    perVolume(dual.nodeCount);
  }

  return {
    implicitConvection: false,
    open(step, lastStep) {
      // The first step has no history, and takes the initial state on its own mesh.
      if (lastStep === 0) evaluate(previous);
      gather(dual.nodeCount, 2 / step, flow.ratio);
      subscale.trapezoidal(step, decay);
      const reach = lastStep === 0 ? 1 : 1 + step / (step + lastStep);
      return { inertia, leading: 2 / step, implicitness: 0.5, reach };
    },
    close: () => evaluate(q),
  };
};
