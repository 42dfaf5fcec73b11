import { movers, z } from '@kinemesh/sdk';
import { domainServices, type Domain } from './domain.js';
import { inverseDistance } from './interpolation/inverse-distance.js';
import { nearestBlend } from './interpolation/nearest-blend.js';
import { stagedMover, without, type Interpolation, type Stage } from './interpolation/staged-mover.js';

/** `inner` are the sources whose motion is to be spread. */
type Weighting = (stage: Stage, inner: Int32Array) => Interpolation;

/**
 * A weighted mean flattens out at every source, so sliding and periodic nodes would hold back their neighbours.
 * The driven and fixed nodes therefore set the motion, and the others spread only what their constraints changed.
 */
function fromHeldNodes({ mesh, constraints }: Domain, stage: Stage, weigh: Weighting): Interpolation {
  const held = stage.sources.filter((node) => constraints.freedom[node] === 0);
  const guided = without(stage.sources, held);
  if (guided.length === 0) return weigh(stage, constraints.driven);

  const d = mesh.dimension;
  const targets = Int32Array.from([...guided, ...stage.targets]);
  const follow = weigh({ ...stage, sources: held, targets }, constraints.driven);
  const spread = weigh(stage, guided);
  const free = new Float64Array(mesh.points.length);
  const change = new Float64Array(mesh.points.length);
  return (displacement, start) => {
    free.set(displacement);
    follow(free, start);
    for (const node of guided) {
      for (let k = node * d; k < (node + 1) * d; k++) change[k] = displacement[k] - free[k];
    }
    spread(change, start);
    for (const node of stage.targets) {
      for (let k = node * d; k < (node + 1) * d; k++) displacement[k] = free[k] + change[k];
    }
  };
}

export const distance = movers.entry({
  name: 'distance',
  description: "Weights the boundaries' displacements by distance, with no equations to solve",
  needs: { wholeBoundary: true },
  overlap: 0,
  guarantees: { exactBoundaries: true, translation: true, validCells: true, reversible: true },
  schema: z.object({
    weighting: z
      .enum(['nearest', 'inverse'])
      .default('nearest')
      .describe(
        'Blend the nearest moving and the nearest other boundary node (Oxtoby and Malan), or all of them',
      ),
    power: z
      .number()
      .positive()
      .max(8)
      .optional()
      .describe(
        'The power of the distance: by default 1.5 for nearest, and the dimension plus 1 for inverse',
      ),
  }),
  inject: domainServices,
  create({ weighting, power }, domain) {
    const weigh: Weighting =
      weighting === 'nearest'
        ? (stage, inner) => nearestBlend(domain, stage, inner, power ?? 1.5)
        : (stage) => inverseDistance(domain, stage, power ?? domain.mesh.dimension + 1);
    return stagedMover(domain, (stage) => fromHeldNodes(domain, stage, weigh));
  },
});
