import { defineRegistry, defineToken, tokens, type FinerMoves, type StepReport } from '@kinemesh/sdk';
import type { Flow } from '../flow.js';

/** A way to find an incompressible flow's pressure and velocity together. */
export interface FlowScheme {
  /** A whole step or, in a steady case, one iteration with a step of zero. */
  advance(time: number, step: number): StepReport;
  /** The Courant number that it runs at where the case sets no step. */
  readonly courant: number;
  readonly moves?: FinerMoves;
  /** How many iterations a steady case gets unless it says otherwise. */
  readonly maxSteps?: number;
}

export const flowSchemes = defineRegistry<FlowScheme>('incompressible-schemes', 'pressure-velocity scheme');

export const flowToken = defineToken<Flow>('incompressible-flow');

export const schemeServices = { flow: flowToken, store: tokens.state, components: tokens.components };

/** What every one of the schemes guarantees. */
export const SECOND_ORDER = {
  order: 2,
  geometricConservation: true,
  rollback: true,
  restart: true,
  threadIndependence: true,
};
