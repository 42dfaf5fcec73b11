import type { Expression } from '@kinemesh/compute';
import type { FieldValues } from './field.js';

export type BoundaryMotion =
  | { readonly kind: 'slide' }
  /** Moved by a coupler, through `NodeConstraints.coupled`. */
  | { readonly kind: 'coupled' }
  /** One function of the initial position and the time for each dimension. */
  | { readonly kind: 'prescribed'; readonly displacement: readonly Expression[] };

export interface Boundary<Condition = unknown> {
  readonly name: string;
  /** Numbers in `mesh.boundaryFaces`. */
  readonly faces: Int32Array;
  /** An entry of the material's registry of boundaries. */
  readonly condition: Condition;
  readonly motion?: BoundaryMotion;
  /** Marks the faces where a rank's part of the mesh is cut off. Only ghosts feel them. */
  readonly cut?: boolean;
}

/** The physics of a domain besides its material. It means the same under every scheme. */
export interface Conditions<Condition = unknown> {
  readonly initial: FieldValues;
  /** Between them they hold every boundary face once, and none is empty. */
  readonly boundaries: readonly Boundary<Condition>[];
  /** Per unit mass. */
  readonly bodyForce?: readonly Expression[];
  /** Per unit volume, under the names of the material's balances. */
  readonly source?: FieldValues;
}
