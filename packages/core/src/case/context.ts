import type { Parameters } from '@kinemesh/compute';
import type { Mesh } from '@kinemesh/mesh';
import type { z } from 'zod';
import type { Field, FieldValues } from '../contracts/field.js';
import type { Catalogue } from '../registry/catalogue.js';
import type { Choice } from '../registry/registry.js';
import type { Situation } from '../registry/support.js';
import type { Path, Problems } from './problems.js';

/** All that reading a part of a case can draw on. */
export interface Context extends Situation {
  readonly catalogue: Catalogue;
  readonly parameters: Parameters;
  readonly directory: string;
  readonly problems: Problems;
  mesh?: Mesh;
  /** The faces that options have named so far, which change their numbers if the mesh is divided. */
  namedFaces?: { faces: Int32Array }[];
  fields?: readonly Field[];
  createState?(choice: Choice<FieldValues>): FieldValues;
}

/** Reads options against a schema. Components hold options and options hold components, so it is handed down. */
export type Read = <Output>(
  context: Context,
  schema: z.ZodType<Output>,
  raw: unknown,
  path: Path,
  otherKeys?: readonly string[],
) => Output | undefined;
