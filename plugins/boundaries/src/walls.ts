import { fluidBoundaries, kernel, lawToken, option, tokens, z } from '@kinemesh/sdk';
import type { ConservationLaw, Face, FluidBoundary, Vec } from '@kinemesh/sdk';
import { copyOf } from './copy.js';

function wallFlux({ size, dimension, gas, flux, reflect }: ConservationLaw): FluidBoundary['wallFlux'] {
  if (gas) {
    const uses = { size, dimension, pressure: gas.pressure };
    return kernel(uses, ({ size, dimension, pressure }, inside: Vec, face: Face, out: Vec) => {
      const p = pressure(inside);
      for (let k = 0; k < size; k++) out[k] = 0;
      for (let d = 0; d < dimension; d++) out[1 + d] = p * face.normal[d];
      out[dimension + 1] = p * face.speed;
    });
  }
  // Any other law has the flux of the state midway to its mirror image, and none if it has no mirror.
  return kernel({ size, flux, reflect }, ({ size, flux, reflect }, inside: Vec, face: Face, out: Vec) => {
    for (let k = 0; k < size; k++) out[k] = 0;
    if (reflect) {
      const onWall = new Float64Array(size);
      reflect(inside, face, onWall);
      for (let k = 0; k < size; k++) onWall[k] = 0.5 * (onWall[k] + inside[k]);
      flux(onWall, face, out);
    }
  });
}

function impermeable(law: ConservationLaw): FluidBoundary {
  return { exterior: law.reflect ?? copyOf(law), wallFlux: wallFlux(law) };
}

export const slipWall = fluidBoundaries.entry({
  name: 'slip-wall',
  description: 'Nothing crosses, and the fluid slides without friction or heat transfer.',
  schema: z.object({}),
  inject: { law: lawToken },
  create: (_, { law }) => impermeable(law),
});

export const symmetry = fluidBoundaries.entry({
  name: 'symmetry',
  description: 'A mirror plane, which for a fluid is the same condition as a slip wall.',
  schema: z.object({}),
  inject: { law: lawToken },
  create: (_, { law }) => impermeable(law),
});

/** A wall means the same to an incompressible fluid. */
export const WALL = {
  name: 'wall',
  description: 'A solid wall, to which a viscous fluid sticks and along which an inviscid one slides.',
};
export const wallVelocity = option
  .vectorExpression()
  .optional()
  .describe("Along the wall, added to the boundary's motion.");

export const wall = fluidBoundaries.entry({
  ...WALL,
  schema: z.object({
    velocity: wallVelocity,
    temperature: option
      .expression({ positive: true })
      .optional()
      .describe('Without it the wall is adiabatic.'),
  }),
  inject: { law: lawToken, log: tokens.log },
  create(noSlip, { law, log }) {
    if (law.gas && law.diffusion) return { ...impermeable(law), noSlip };
    if (noSlip.velocity || noSlip.temperature) {
      log.warn("A wall's velocity and temperature have no effect, since the material has no viscosity.");
    }
    return impermeable(law);
  },
});
