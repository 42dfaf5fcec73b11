import type { Shape } from '@kinemesh/mesh';
import type { z } from 'zod';
import { marked } from '../case/marks.js';
import type { Path } from '../case/problems.js';
import type { FinerMoves } from '../contracts/finer-moves.js';
import type { FormName } from '../contracts/forms.js';
import type { Services, Tokens } from '../wiring/token.js';

/** A word that holds always, or only for materials with a capability, or only in one kind of case. */
export type Conditional<Name extends string> =
  | Name
  | { readonly name: Name; readonly material?: string; readonly time?: 'steady' | 'unsteady' };

/** Where an entry works. What is left out is no limit. */
export interface Supports {
  readonly equations?: readonly string[];
  /** Optional members of a material, such as `diffusion`, that the entry would have to ignore. */
  readonly materialWithout?: readonly string[];
  readonly dimensions?: readonly number[];
  readonly shapes?: readonly Shape[];
  /** The motions by which periodic sides may differ. */
  readonly periodic?: readonly Conditional<'translation' | 'rotation'>[];
  /** False for an entry that needs a fixed mesh. */
  readonly motion?: boolean;
  /** False for a mover that cannot follow a structure. */
  readonly coupling?: boolean;
  readonly time?: 'steady' | 'unsteady';
}

export interface Needs {
  /** Capabilities that the material must have: optional members, or fields. Of an inner list, any one. */
  readonly material?: readonly (string | readonly string[])[];
  /** Such a material in a user's words, as in `an ideal gas`. */
  readonly inWords?: string;
  /** The discretisation must offer one of these. */
  readonly forms?: readonly FormName[];
  /** Of a scheme that leaves waves undamped, which forward Euler would amplify: the least order of its integrator. */
  readonly integratorOrder?: number;
  /** Of a coupler: what every coupled fluid must offer. */
  readonly move?: keyof FinerMoves;
  /** Of a mover that gives positions: on a divided mesh, it is handed all the cells at the boundary too. */
  readonly wholeBoundary?: boolean;
}

/** What a method promises, such as `order: 2` or `conservation: true`. `kinemesh verify` holds it to that. */
export type Guarantees = Readonly<Record<string, number | boolean>>;

/** A use of an entry under which its guarantees are checked. */
export interface Sample {
  readonly options?: Readonly<Record<string, unknown>>;
  /** For a material, typical sizes of its primitive fields. They are 1 unless given. */
  readonly typical?: Readonly<Record<string, number>>;
  /** For a mover that does not follow the boundaries, what stands in place of the moving ones. */
  readonly boundaries?: Readonly<Record<string, unknown>>;
}

export interface Declaration {
  /** The word that a case uses. */
  readonly name: string;
  /** One line. */
  readonly description: string;
  readonly supports?: Supports;
  readonly needs?: Needs;
  readonly guarantees?: Guarantees;
  /** The forms and the finer moves that it brings, which tell the integrators and couplers that it works with. */
  readonly offers?: readonly Conditional<FormName | keyof FinerMoves>[];
  /**
   * Says that a discretisation, integrator, mover or monitor works on a mesh that is divided among ranks, and how
   * many layers of ghost cells it needs. Without it, every rank solves the domain whole.
   */
  readonly overlap?: number;
  /** By default it is checked once, with no options. */
  readonly samples?: readonly Sample[];
  /** Taken where neither the case nor the component that asks names an entry. */
  readonly preferred?: boolean;
}

export interface EntryDefinition<
  Component,
  Schema extends z.ZodObject,
  Inject extends Tokens,
> extends Declaration {
  readonly schema: Schema;
  readonly inject?: Inject;
  create(options: z.output<Schema>, services: Services<Inject>): Component;
}

export interface Entry<Component = unknown> extends EntryDefinition<Component, z.ZodObject, Tokens> {
  readonly registry: Registry<Component>;
}

/** A component as a case writes it. */
export type ComponentSpec = string | { readonly type: string; readonly [option: string]: unknown };

export interface Selection<Component> {
  readonly entry: Entry<Component>;
  readonly options: Record<string, unknown>;
}

/** A component that a case asks for, checked but not yet created. */
export class Choice<Component> {
  /** Left open by `auto` until the component is created. */
  selection?: Selection<Component>;

  constructor(
    readonly registry: Registry<Component>,
    readonly path: Path,
    public defaults: readonly ComponentSpec[],
    /** Options that the case gave without naming an entry. */
    readonly overrides: Readonly<Record<string, unknown>> = {},
  ) {}
}

export interface Registry<Component = unknown> {
  /** Plural, as in `kinemesh list fluxes`. */
  readonly name: string;
  readonly singular: string;
  /**
   * `boundaries`: materials take their boundary conditions from it, so editors offer its entries there.
   * `material`: its name is a key of a domain, and its entries make another material of the domain's own.
   */
  readonly role?: 'boundaries' | 'material';
  /** The schema of an option that must name an entry. */
  readonly schema: z.ZodType<Choice<Component>, ComponentSpec>;
  /** The schema of an option that may name an entry. The default is the first of `defaults` that fits the domain. */
  choice(...defaults: ComponentSpec[]): z.ZodType<Choice<Component>, ComponentSpec | undefined>;
  entry<Schema extends z.ZodObject, Inject extends Tokens = Record<never, never>>(
    definition: EntryDefinition<Component, Schema, Inject>,
  ): Entry<Component>;
}

/** Opens a kind of component. The registry holds no entries itself: each run gathers them from its plugins. */
export function defineRegistry<Component>(
  name: string,
  singular: string,
  role?: Registry['role'],
): Registry<Component> {
  const schemaWith = (defaults: ComponentSpec[]): Registry<Component>['schema'] =>
    marked({ kind: 'component', registry, defaults });
  const registry: Registry<Component> = {
    name,
    singular,
    role,
    get schema() {
      return schemaWith([]);
    },
    choice: (...defaults) => schemaWith(defaults).prefault('auto'),
    entry: (definition) => ({ ...definition, registry }) as Entry<Component>,
  };
  return registry;
}
