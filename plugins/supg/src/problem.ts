import type {
  Boundary,
  Communicator,
  Compute,
  ConservationLaw,
  FluidBoundary,
  Geometry,
} from '@kinemesh/sdk';
import type { Mesh, Partition, TwoPointFlux, Vec } from '@kinemesh/sdk';

/** How d(u J)/dt is differenced on a moving mesh: Anderson and Newman's eq. 35, 39 and 43. */
export const ALE_FORMS = ['method-1', 'method-2', 'inconsistent'] as const;

/** A conservation law on continuous elements, and the numerical choices made for it. */
export interface Problem {
  readonly compute: Compute;
  readonly mesh: Mesh;
  readonly partition: Partition;
  readonly geometry: Geometry;
  readonly space: ReturnType<Mesh['lagrangeSpace']>;
  /** For each of the mesh's blocks, every cell's nodes in turn. Periodic images count as one. */
  readonly cellNodes: readonly Int32Array[];
  /** Of those nodes. */
  readonly communicator: Communicator;
  readonly law: ConservationLaw;
  readonly boundaries: readonly Boundary<FluidBoundary>[];
  readonly source?: (u: Vec, at: Vec, out: Vec) => void;
  /** Through open boundaries. */
  readonly flux: TwoPointFlux;
  readonly ale: (typeof ALE_FORMS)[number];
  /** The strength of discontinuity capturing. */
  readonly capturing: number;
}
