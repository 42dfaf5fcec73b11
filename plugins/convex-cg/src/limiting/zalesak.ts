import { kernel, OptionError, tokens, z, type State, type Vec } from '@kinemesh/sdk';
import { inTurn, stageToken, type Stage } from '../stage.js';
import { table } from '../table.js';
import { edgeFluxes, graphLimiters, storeCorrections, updateToken } from './registry.js';

/** A kernel function: the least and the greatest value allowed at a node. */
type Range = (i: number) => Vec;

export function stencilRange({ graph, states }: Stage): Range {
  return kernel({ around: graph.around, u: states.data }, ({ around, u }, i: number) => {
    const range = [u[i], u[i]];
    around(i, (j) => {
      range[0] = Math.min(range[0], u[j]);
      range[1] = Math.max(range[1], u[j]);
    });
    return range;
  });
}

/** Zalesak (1979). After `prepare`, the kernel function `shareOf` gives the admissible share of an edge's flux. */
export function zalesakShares(
  stage: Stage,
  fluxes: Float64Array,
  lowAt: (i: number) => number,
  rangeAt: Range,
): { prepare(): void; shareOf(edge: number, i: number, j: number): number } {
  /** R⁻ and R⁺. */
  const room = table(stage.graph.nodes, 2);
  const uses = { around: stage.graph.around, reach: stage.reach, fluxes, lowAt, rangeAt, room };
  const measure = kernel(uses, ({ around, reach, fluxes, lowAt, rangeAt, room }, i: number) => {
    let losses = 0;
    let gains = 0;
    around(i, (j, edge) => {
      const inward = reach[i] * (j > i ? fluxes[edge] : -fluxes[edge]);
      losses += Math.max(-inward, 0);
      gains += Math.max(inward, 0);
    });
    const low = lowAt(i);
    const range = rangeAt(i);
    const share = (space: number, demand: number): number => (demand > space ? space / demand : 1);
    room.set(i, [share(Math.max(low - range[0], 0), losses), share(Math.max(range[1] - low, 0), gains)]);
  });
  return {
    prepare: inTurn(stage.eachNode('zalesakRoom', measure), () => stage.communicator.exchange(room.data)),
    shareOf: kernel({ fluxes, room }, ({ fluxes, room }, edge: number, i: number, j: number) => {
      const own = room.get(i);
      const other = room.get(j);
      return fluxes[edge] >= 0 ? Math.min(own[1], other[0]) : Math.min(own[0], other[1]);
    }),
  };
}

/** Widens `range` to hold the present values, which boundaries and sources may have taken beyond it. */
function runningRange({ compute, graph, states, communicator }: Stage, range: Float64Array): () => void {
  const valueAt = kernel({ u: states.data }, ({ u }, i: number) => u[i]);
  const [least, most] = [compute.reduce('min', valueAt), compute.reduce('max', valueAt)];
  return () =>
    range.set([
      communicator.min(Math.min(range[0], least(graph.nodes))),
      communicator.max(Math.max(range[1], most(graph.nodes))),
    ]);
}

function globalRange(stage: Stage, state: State, given?: number[]): { rangeAt: Range; widen?: () => void } {
  if (given && !(given[0] < given[1])) throw new OptionError('bounds', 'Give the lower bound first.');
  const range = given ? Float64Array.from(given) : state.array('range', Float64Array.of(Infinity, -Infinity));
  return {
    rangeAt: kernel({ range }, ({ range }) => [range[0], range[1]]),
    widen: given ? undefined : runningRange(stage, range),
  };
}

/** Guermond and Popov (2017), §5.3. */
export const zalesak = graphLimiters.entry({
  name: 'zalesak',
  description: "Zalesak's flux-corrected transport, for a scalar.",
  needs: { material: ['scalar'] },
  schema: z.object({
    bounds: z
      .union([z.enum(['local', 'global']), z.array(z.number()).length(2)])
      .default('local')
      .describe(
        "The neighbours' range, the range of all values so far, or two numbers. Local ones clip peaks.",
      ),
  }),
  inject: { stage: stageToken, update: updateToken, state: tokens.state },
  create({ bounds }, { stage, update, state }) {
    const { rangeAt, widen } =
      bounds === 'local'
        ? { rangeAt: stencilRange(stage), widen: undefined }
        : globalRange(stage, state, bounds === 'global' ? undefined : bounds);
    const lowAt = kernel({ low: update.next.data }, ({ low }, i: number) => low[i]);
    const { fluxes, add } = edgeFluxes(stage, update.next);
    const { prepare, shareOf } = zalesakShares(stage, fluxes.data, lowAt, rangeAt);
    const limit = kernel(
      { fluxes: fluxes.data, shareOf },
      ({ fluxes, shareOf }, edge: number, i: number, j: number) => {
        fluxes[edge] *= shareOf(edge, i, j);
      },
    );
    const store = storeCorrections(stage, update, fluxes);
    return inTurn(() => widen?.(), store, prepare, stage.eachEdge('zalesakLimit', limit), add);
  },
});
