import type { Expression } from '@kinemesh/compute';
import { z } from 'zod';
import type { Field, FieldValues } from '../contracts/field.js';
import type { ComponentSpec, Registry } from '../registry/registry.js';

/** Kinds of option that take more than the value to read: the case's parameters, its mesh, its plugins. */
export type Mark =
  | { readonly kind: 'component'; readonly registry: Registry; readonly defaults: readonly ComponentSpec[] }
  | { readonly kind: 'expression'; readonly positive: boolean }
  | { readonly kind: 'vector'; readonly varying: boolean }
  | { readonly kind: 'fields'; readonly inline: boolean }
  | { readonly kind: 'field' }
  | { readonly kind: 'boundary' }
  | { readonly kind: 'file' };

/** A schema that the case reader fills in, and zod then only requires. */
export function marked<Output, Input>(mark: Mark): z.ZodType<Output, Input> {
  return z.custom((value) => value !== undefined, { params: { mark } }) as z.ZodType<Output, Input>;
}

export function markOf(schema: z.core.$ZodType): Mark | undefined {
  return (schema._zod.def as { params?: { mark?: Mark } }).params?.mark;
}

/** Whether this is a state whose fields stand among the other options. */
export function isInline(schema: z.core.$ZodType): boolean {
  const mark = markOf(schema);
  const inner = (schema._zod.def as { innerType?: z.core.$ZodType }).innerType;
  return inner ? isInline(inner) : mark?.kind === 'fields' && mark.inline;
}

type Formula = number | string;

/** Boundary faces that a case has named. Of a divided mesh, those that this rank owns. */
export interface NamedFaces {
  readonly names: readonly string[];
  readonly faces: Int32Array;
}

/**
 * Schemas of options beyond zod's own. Give them defaults with `.prefault(value)`.
 * A plain `z.number()` already takes an expression of the parameters.
 */
export const option = {
  /** A function of x, y, z and t. */
  expression: ({ positive = false } = {}): z.ZodType<Expression, Formula> =>
    marked({ kind: 'expression', positive }),
  /** One number for each dimension. */
  vector: (): z.ZodType<number[], Formula[]> => marked({ kind: 'vector', varying: false }),
  /** One function of x, y, z and t for each dimension. */
  vectorExpression: (): z.ZodType<Expression[], Formula[]> => marked({ kind: 'vector', varying: true }),
  /** Values of the domain's fields, or the name of a known solution. If `inline`, they may stand among the other options. */
  fields: ({ inline = false } = {}): z.ZodType<FieldValues, unknown> => marked({ kind: 'fields', inline }),
  /** The name of one of the domain's fields. */
  field: (): z.ZodType<Field, string> => marked({ kind: 'field' }),
  /** One of the mesh's boundaries, or a list of them. */
  boundary: (): z.ZodType<NamedFaces, string | string[]> => marked({ kind: 'boundary' }),
  /** A file that exists, relative to the case; it is read as an absolute path. */
  file: (): z.ZodType<string, string> => marked({ kind: 'file' }),
};
