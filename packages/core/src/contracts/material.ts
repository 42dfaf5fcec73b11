import type { ComponentSpec, Registry } from '../registry/registry.js';
import type { Field, FieldValues } from './field.js';

/** Decides a domain's equations. Each family of equations extends this with its kernel functions. */
export interface Material {
  /** The word that `supports.equations` matches, such as `euler` or `elasticity`. */
  readonly equations: string;
  /** What can be shown, probed and compared. */
  readonly fields: readonly Field[];
  /** The equations by name, as the keys of a domain's `source`. Without them it can have none. */
  readonly balances?: readonly Field[];
  /** Whether a domain's `bodyForce` has anything to act on. */
  readonly takesBodyForce?: boolean;
  /** Where the conditions on its boundaries come from. */
  readonly boundaries: Registry;
  /** The condition of faces that the case gives none. Without it, such faces are an error. */
  readonly defaultBoundary?: ComponentSpec;
  /** Set by a fluid: the condition where it meets a structure, unless the case gives another. */
  readonly coupledBoundary?: ComponentSpec;
  /** A condition that lets everything pass, for the faces where a rank's part of the mesh is cut off. */
  readonly cutBoundary?: ComponentSpec;
  /** Whether a condition from its registry lets nothing through, as one on a coupled boundary must. */
  isWall?(condition: unknown): boolean;
  /** Throws an `InputError` unless the values, which may be none at all, are enough to start from. */
  checkInitial(values: FieldValues): void;
}
