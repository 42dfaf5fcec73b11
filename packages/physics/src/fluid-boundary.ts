import type { Expression, Vec } from '@kinemesh/compute';
import { defineRegistry } from '@kinemesh/core';
import type { Face } from './law.js';

/** A condition on a fluid's boundary. Faces have unit normals that point out of the domain. */
export interface FluidBoundary {
  /** The state beyond the boundary, such that an upwind flux between the two imposes the condition. */
  exterior(inside: Vec, face: Face, out: Vec): void;
  /** Where nothing crosses: the convective flux, which is then pressure and its work alone. */
  wallFlux?(inside: Vec, face: Face, out: Vec): void;
  /** Where the whole state is given, for schemes that impose it strongly. */
  prescribed?(at: Vec, u: Vec): void;
  /** Where a viscous fluid sticks. `velocity` adds to the boundary's own; without `temperature` it is adiabatic. */
  readonly noSlip?: { readonly velocity?: readonly Expression[]; readonly temperature?: Expression };
}

export const fluidBoundaries = defineRegistry<FluidBoundary>(
  'fluid-boundaries',
  'boundary condition',
  'boundaries',
);
