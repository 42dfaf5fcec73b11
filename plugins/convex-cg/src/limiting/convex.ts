import { kernel, OptionError, tokens, z, type Vec } from '@kinemesh/sdk';
import { inTurn, stageToken, type Stage } from '../stage.js';
import type { Table } from '../table.js';
import type { Update } from '../update.js';
import { localBounds, type NodeBounds } from './bounds.js';
import { convexConstraints, defaultConstraints, type ConvexConstraint } from './constraints.js';
import { edgeFluxes, graphLimiters, updateToken, type GraphLimiter } from './registry.js';

/**
 * Gives ℓ_ij. A node's update is the mean of the states U + ℓ_ij P_ij over its edges, so it keeps any convex bound
 * that each of them keeps.
 */
function admissibleShare(
  { law }: Stage,
  next: Table,
  constraints: ConvexConstraint[],
  boundsAt: (i: number) => NodeBounds,
): (correction: Vec, i: number, j: number) => number {
  return kernel(
    { size: law.size, next, constraints, boundsAt },
    ({ size, next, constraints, boundsAt }, correction, i, j) => {
      const searchFrom = (node: number, sign: number): ((c: number, most: number) => number) => {
        const u = next.get(node);
        const { lower, upper, spread } = boundsAt(node);
        const p = new Float64Array(size);
        for (let k = 0; k < size; k++) p[k] = sign * spread * correction[k];
        return (c, most) => constraints[c].search(u, p, lower[c], upper[c], most);
      };
      const atLower = searchFrom(i, 1);
      const atHigher = searchFrom(j, -1);
      let share = 1;
      for (let c = 0; c < constraints.length; c++) share = Math.min(atLower(c, share), atHigher(c, share));
      return share;
    },
  );
}

function convexLimiter(
  stage: Stage,
  update: Update,
  constraints: ConvexConstraint[],
  passes: number,
  cap?: number,
): GraphLimiter {
  const { boundsAt, setBounds } = localBounds(stage, constraints, update.next, cap);
  const { fluxes, add } = edgeFluxes(stage, update.next);
  const uses = {
    size: stage.law.size,
    correctionOf: update.correctionOf,
    shareOf: admissibleShare(stage, update.next, constraints, boundsAt),
    fluxes,
    /** The part of each correction that the passes so far have refused. */
    refused: new Float64Array(stage.graph.edges),
  };
  const pass = (first: boolean): (() => void) => {
    const limit = kernel({ ...uses, first }, (uses, edge: number, i: number, j: number) => {
      const { size, refused } = uses;
      const offered = uses.first ? 1 : refused[edge];
      const flux = new Float64Array(size);
      if (offered > 0) {
        const correction = uses.correctionOf(edge, i, j);
        for (let k = 0; k < size; k++) correction[k] *= offered;
        const share = uses.shareOf(correction, i, j);
        for (let k = 0; k < size; k++) flux[k] = share * correction[k];
        refused[edge] = offered * (1 - share);
      }
      uses.fluxes.set(edge, flux);
    });
    return inTurn(stage.eachEdge(first ? 'limit' : 'limitAgain', limit), add);
  };
  const again = inTurn(() => stage.communicator.exchange(update.next.data), pass(false));
  return inTurn(setBounds, pass(true), ...Array<() => void>(passes - 1).fill(again));
}

/** Guermond, Nazarov, Popov and Tomas (2018), §4. */
export const convex = graphLimiters.entry({
  name: 'convex',
  description: 'Convex limiting: a line search on each edge keeps every constraint within its local bounds.',
  schema: z.object({
    constraints: z
      .array(convexConstraints.schema)
      .min(1)
      .optional()
      .describe('In the order they are applied. By default `[density, entropy]`, or `[range]` for a scalar.'),
    passes: z
      .number()
      .int()
      .min(1)
      .default(2)
      .describe('Each further pass offers what the last one refused.'),
    relaxationCap: z
      .number()
      .min(0)
      .lt(1)
      .optional()
      .describe(
        "The most that a bound is eased, relatively. By default the node's share of the volume ^ (1.5/d).",
      ),
  }),
  inject: { stage: stageToken, update: updateToken, components: tokens.components },
  create({ constraints: chosen, passes, relaxationCap }, { stage, update, components }) {
    const constraints = chosen?.map((choice) => components.create(choice)) ?? defaultConstraints(stage.law);
    if (!constraints[0].twoSided && stage.law.gas) {
      throw new OptionError(
        'constraints',
        'The other constraints are convex only at positive densities, so they must follow `density`.',
      );
    }
    return convexLimiter(stage, update, constraints, passes, relaxationCap);
  },
});
