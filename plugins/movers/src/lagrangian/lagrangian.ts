import { movers, tokens, z, type Material, type Mover } from '@kinemesh/sdk';
import { domainServices, type Domain } from '../domain.js';
import { boundaryVelocities } from './boundary.js';
import { lift } from './butterfly.js';
import { byStrain, byVolume } from './distortion.js';
import { flowAtVertices } from './flow.js';
import { smoothing, type Smoother } from './smoothing.js';

/** Guermond, Popov and Saavedra (2020), §5. */
function followFlow(domain: Domain & { readonly material: Material }, smoother?: Smoother): Mover {
  const { compute, mesh, material, communicator } = domain;
  const sample = flowAtVertices(compute, mesh, material);
  const boundary = boundaryVelocities(domain);
  const extend = lift(compute, mesh);
  const smooth = smoother && smoothing(domain, smoother);
  return {
    kind: 'velocities',
    velocities(now, out) {
      const { time, step, points } = now;
      boundary.prepare(time, step, points);
      sample(now, out);
      boundary.impose(out);
      if (mesh.order > 1) communicator.exchange(out);
      extend(out);
      boundary.impose(out);
      if (!smooth) return;
      communicator.exchange(out);
      smooth(step, points, out);
      boundary.impose(out);
    },
  };
}

const declaration = {
  supports: { time: 'unsteady' },
  needs: { material: [['velocity', 'scalar']], inWords: 'a flow to follow' },
  // Each of the butterfly's two levels reaches one layer of cells.
  overlap: 2,
  // The flow decides where the inside goes, and boundary nodes follow their paths only to second order in the step.
  guarantees: { exactBoundaries: false, translation: false, validCells: false },
  inject: { ...domainServices, material: tokens.material },
} as const;

const schema = z.object({
  smoothBelow: z
    .number()
    .positive()
    .optional()
    .describe('Smooths only while the smallest cell is below this fraction of the smallest at the start'),
});

export const lagrangianMovers = [
  movers.entry({
    ...declaration,
    name: 'lagrangian',
    description: "Moves the nodes with the fluid, or with a scalar's characteristics",
    schema: z.object({}),
    create: (_, domain) => followFlow(domain),
  }),
  movers.entry({
    ...declaration,
    name: 'lagrangian-area',
    description: 'Follows the flow, and smooths the mesh where its cells shrink',
    schema,
    create: ({ smoothBelow: below }, domain) =>
      followFlow(domain, { soundness: byVolume, blend: (ratio) => 1 - ratio, below }),
  }),
  movers.entry({
    ...declaration,
    name: 'lagrangian-strain',
    description: 'Follows the flow, and smooths the mesh where its cells are stretched or sheared',
    schema,
    create: ({ smoothBelow: below }, domain) =>
      followFlow(domain, { soundness: byStrain, blend: (ratio) => Math.cbrt(Math.max(1 - ratio, 0)), below }),
  }),
];
