import { kernel, readRow, z } from '@kinemesh/sdk';
import { Balance, CENTRAL } from '../balance.js';
import type { Flow } from '../flow.js';
import { ScaledRows } from '../solvers/scaled-rows.js';
import { AhnFluxes } from './ahn-fluxes.js';
import { DualTime, dualTimeOptions, type PseudoTime } from './dual-time.js';
import { flowSchemes, schemeServices, SECOND_ORDER } from './scheme.js';

type Values = Float64Array;

/** Each stage's part of the step, and the weight of a fresh dissipation in it (Martinelli 1987). */
const STAGES = [
  [1 / 4, 1],
  [1 / 6, 0],
  [3 / 8, 0.56],
  [1 / 2, 0],
  [1, 0.44],
];

const schema = z.object({
  beta: z
    .number()
    .positive()
    .default(100)
    .describe("The artificial compressibility, over the square of the flow's speed."),
  dissipation: z.number().positive().max(0.5).default(0.1).describe('σ₄.'),
  cfl: z.number().positive().default(3).describe('Of the local steps in pseudo-time.'),
  meshSource: z
    .boolean()
    .default(true)
    .describe(
      'Keeps the geometric conservation law by a source term. False differences u V instead, which breaks it.',
    ),
  ...dualTimeOptions(1e-4),
});

/** Equation (23): five stages with local steps, and the physical time term implicit at each node. */
function multistage(flow: Flow, options: z.output<typeof schema>): PseudoTime {
  const { cells, space, rows, q, viscosity } = flow;
  const { compute, dual, dimension, now } = cells;
  const fluxes = new AhnFluxes(flow, options.dissipation, options.meshSource);
  const [origin, work] = [0, 1].map(() => new Float64Array(q.length));
  const uses = {
    dimension,
    size: dimension + 1,
    nodeEdges: dual.nodeEdges,
    laplacian: space.laplacian.matrix,
    volumes: now.metrics.volumes,
    /** Each node's step over its volume. */
    steps: new Float64Array(dual.nodeCount),
  };

  const localSteps = compute.forEach(
    kernel({ ...uses, q, viscosity, radius: fluxes.radius }, (uses, node: number, cfl: number) => {
      const { nodeEdges, laplacian } = uses;
      let rate = 2 * uses.viscosity * laplacian.values[laplacian.pattern.diagonal[node]];
      for (let k = nodeEdges.start[node]; k < nodeEdges.start[node + 1]; k++)
        rate += 0.5 * uses.radius(uses.q, nodeEdges.edge[k]);
      uses.steps[node] = cfl / rate;
    }),
    { vectorise: false, name: 'ahnSteps' },
  );
  const stage = compute.forEach(
    kernel(
      { ...uses, q, origin, rows, beta: fluxes.beta, readRow },
      (uses, node: number, part: number, leading: number, losses: Values) => {
        const { dimension, size, q, origin } = uses;
        const step = part * uses.steps[node];
        const implicit = step * leading * uses.volumes[node];
        const loss = uses.readRow(losses, node, size);
        uses.rows.keepFree(node, loss);
        for (let d = 0, at = node * size; d < dimension; d++)
          q[at + d] = (origin[at + d] - step * loss[d] + implicit * q[at + d]) / (1 + implicit);
        q[node * size + dimension] = origin[node * size + dimension] - step * uses.beta[0] * loss[dimension];
      },
    ),
    { vectorise: false, name: 'ahnStage' },
  );

  const sumOfRates = cells.overNodes(
    'sum',
    kernel(uses, ({ steps, volumes }, node: number) => 1 / (steps[node] * volumes[node])),
  );

  return {
    stages: STAGES.length,
    sumOfRates,
    prepare({ own, waves }) {
      fluxes.beta[0] = options.beta * waves ** 2;
      fluxes.softening[0] = own / waves;
    },
    evaluate(q, losses) {
      fluxes.refresh(q, 1);
      fluxes.residual(q, losses);
    },
    iterate(losses) {
      origin.set(q);
      localSteps(dual.nodeCount, options.cfl);
      STAGES.forEach(([part, weight], k) => {
        const out = k === 0 ? losses : work;
        if (weight > 0) fluxes.refresh(q, weight);
        fluxes.residual(q, out);
        stage(dual.nodeCount, part, flow.leading, out);
        cells.communicator.exchange(q);
      });
    },
  };
}

export const artificialCompressibility = flowSchemes.entry({
  name: 'artificial-compressibility',
  description:
    'Explicit dual time stepping, with a source term for the moving mesh (Ahn and Kallinderis 2006).',
  guarantees: SECOND_ORDER,
  offers: ['relaxation'],
  schema,
  inject: schemeServices,
  create(options, { flow }) {
    flow.weighsHistory = !options.meshSource;
    // Only its survey is used, to measure the residual as the other schemes do.
    const balance = new Balance(flow, CENTRAL);
    return new DualTime(flow, balance, new ScaledRows(flow, balance), multistage(flow, options), options);
  },
});
