import { kernel } from '@kinemesh/sdk';
import type { Balance } from '../balance.js';
import type { Flow } from '../flow.js';
import type { Projector } from '../solvers/projector.js';

type Values = Float64Array;

/** The pressure at the scheme's own time level: as last accepted, as the predictor took it, and as projected. */
export type Pressures = Record<'accepted' | 'guess' | 'found', Values>;

/** The pointwise work of a projection. `slopes` are the last step's ∇φ at the nodes on the boundary. */
export function projectionLoops(
  { cells, rows, q }: Flow,
  { nodal }: Balance,
  { potential, outflow }: Projector,
  pressures: Pressures,
  slopes: Values,
) {
  const { compute, dimension, now } = cells;
  const uses = {
    ...pressures,
    dimension,
    size: dimension + 1,
    rows,
    q,
    potential,
    outflow,
    slopes,
    nodal,
    volumes: now.metrics.volumes,
  };
  const show = kernel(
    uses,
    ({ dimension, size, q, accepted }, node: number, towards: Values, reach: number) => {
      q[node * size + dimension] = accepted[node] + reach * (towards[node] - accepted[node]);
    },
  );
  const recover = kernel(
    uses,
    ({ found, guess, potential, outflow, volumes }, node: number, viscosity: number) => {
      found[node] = guess[node] + potential[node] - (viscosity * outflow[node]) / volumes[node];
    },
  );
  const openPotential = kernel(uses, ({ rows, accepted, guess, potential }, row: number, reach: number) => {
    const node = rows.nodes[row];
    if (rows.open[node])
      potential[node] = accepted[node] + (rows.pressure[row] - accepted[node]) / reach - guess[node];
  });
  // It fades where the step outlasts the subscale, which then forgets the error that it would mend.
  const slip = kernel(
    uses,
    ({ dimension, size, rows, q, slopes, nodal }, row: number, span: number, leading: number) => {
      const node = rows.nodes[row];
      const factor = (span * leading) / (leading + nodal[node * size + dimension]);
      const free = new Float64Array(dimension);
      for (let d = 0; d < dimension; d++) free[d] = slopes[node * dimension + d];
      rows.keepFree(node, free);
      for (let d = 0; d < dimension; d++)
        q[node * size + d] += factor * (slopes[node * dimension + d] - free[d]);
    },
  );
  const renewal = kernel(uses, ({ dimension, size, nodal }, node: number) => nodal[node * size + dimension]);
  return {
    fastestRenewal: cells.overNodes('max', renewal, { name: 'fastestRenewal' }),
    show: compute.forEach(show, { name: 'showPressure' }),
    recover: compute.forEach(recover, { name: 'rotationalPressure' }),
    openPotential: compute.forEach(openPotential, { vectorise: false, name: 'openPotential' }),
    slip: compute.forEach(slip, { vectorise: false, name: 'wallSlip' }),
  };
}
