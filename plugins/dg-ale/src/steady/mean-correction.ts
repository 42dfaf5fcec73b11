import { kernel, readRow, tokens, writeRow } from '@kinemesh/sdk';
import type { Choice, LinearSolver, TwoPointFlux } from '@kinemesh/sdk';
import type { SchemeServices } from '../services.js';
import type { CellGraph } from './cell-graph.js';
import { gentleStep, matrixKeeper } from './level.js';

/** The implicit step of the means, in stable steps of the scheme: at first, its growth a cycle, and at most. */
const REACH = { first: 10, growth: 1.2, most: 1000 };

/** The change that a stable step would make, over the state itself, below which all is round-off. */
export const ROUND_OFF = 32 * Number.EPSILON;

/** States and their rates lie side by side. */
export interface MeanCorrection {
  /** For the scheme to fill: the cells' means, the rates of their totals, the reciprocals of their stable steps. */
  readonly means: Float64Array;
  readonly gains: Float64Array;
  readonly frequencies: Float64Array;
  /** What `solve` finds: the constant to add in each cell. */
  readonly change: Float64Array;
  solve(fall: number): void;
}

/**
 * The coarse level of a multigrid in the degree (Luo, Baum and Löhner 2006). The long waves, which the scheme's own
 * steps take very long to carry out of the domain, fall to an implicit step of first-order finite volumes on the cell
 * means, driven by the scheme's own imbalance.
 */
export function meanCorrection(
  services: SchemeServices,
  graph: CellGraph,
  flux: TwoPointFlux,
  method: Choice<LinearSolver>,
): MeanCorrection {
  const { compute, components, law, state } = services;
  const { communicator } = graph;
  const solver = components.with(tokens.communicator, communicator).create(method);
  const count = graph.volumes.length;
  const [means, gains, change] = [0, 1, 2].map(() => new Float64Array(count * law.size));
  const frequencies = new Float64Array(count);
  const pace = state.numbers('mean-pace', { reach: REACH.first });

  const prepare = matrixKeeper(services, {
    name: 'coarse',
    graph,
    flux,
    linearise(out) {
      out.means.set(means);
      // Without it the waves that stand still at a stagnation point would be overcorrected.
      out.damping.fill(0.3);
      for (let cell = 0; cell < count; cell++)
        out.inertia[cell] = (graph.volumes[cell] * frequencies[cell]) / pace.reach;
    },
    factorise: (matrix) => solver.setup(matrix),
  });
  const uses = { size: law.size, means, change, shorten: gentleStep(law), readRow, writeRow };
  const shortenAll = compute.reduce(
    'min',
    kernel(uses, ({ size, means, change, shorten, readRow, writeRow }, cell: number) => {
      const step = readRow(change, cell, size);
      const left = shorten(readRow(means, cell, size), step);
      writeRow(change, cell, size, step);
      return left;
    }),
    { name: 'gentle corrections' },
  );

  return {
    means,
    gains,
    frequencies,
    change,
    solve(fall) {
      prepare(fall);
      change.fill(0);
      const { residual } = solver.solve(gains, change, { tolerance: 0.1, maxIterations: 10 });
      // A correction that solves nothing is left out, and one that had to be cut down calls for a shorter step.
      const left = residual < 1 ? communicator.min(shortenAll(count)) : 0;
      if (!(left > 0)) change.fill(0);
      pace.reach = left > 0.5 ? Math.min(REACH.most, pace.reach * REACH.growth) : Math.max(1, pace.reach / 2);
    },
  };
}
