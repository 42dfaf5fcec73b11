import type { Mesh, Shape } from '@kinemesh/mesh';
import type { FormName } from '../contracts/forms.js';
import type { Material } from '../contracts/material.js';
import { listed } from '../text/suggest.js';
import type { Conditional, Declaration } from './registry.js';

/** What is known of a domain so far. Entries are held to their declarations against it. */
export interface Situation {
  dimension?: number;
  shapes?: readonly Shape[];
  mesh?: Pick<Mesh, 'periodicity'>;
  material?: Material;
  moving?: boolean;
  /** Whether a structure moves some of its boundaries. */
  coupled?: boolean;
  steady?: boolean;
  forms?: Partial<Record<FormName, unknown>>;
  /** What the discretisation needs of the integrator that is being chosen. */
  integratorOrder?: number;
}

type Objection = (entry: Declaration, situation: Situation) => string | undefined;

const supplies = (material: Material, name: string): boolean =>
  Reflect.get(material, name) !== undefined || material.fields.some((field) => field.name === name);

const suits = (time: string | undefined, steady: boolean | undefined): boolean =>
  steady === undefined || time !== (steady ? 'unsteady' : 'steady');

/** The words of a list that hold in a situation, or still may. */
export function holding<Name extends string>(
  words: readonly Conditional<Name>[] = [],
  { material, steady }: Situation = {},
): Name[] {
  return words.flatMap((word) => {
    if (typeof word === 'string') return [word];
    const supplied = !material || !word.material || supplies(material, word.material);
    return supplied && suits(word.time, steady) ? [word.name] : [];
  });
}

const toMaterial: Objection = ({ supports = {}, needs = {} }, { material }) => {
  if (!material) return undefined;
  if (supports.equations && !supports.equations.includes(material.equations)) {
    return `cannot solve this material's equations (${material.equations}), only ${listed(supports.equations)}`;
  }
  const lacking = needs.material
    ?.map((names) => [names].flat())
    .find((names) => !names.some((name) => supplies(material, name)));
  if (lacking) {
    const kind = needs.inWords ? `${needs.inWords}: ` : '';
    return `needs ${kind}a material that supplies "${lacking.join('" or "')}", which this one does not`;
  }
  const ignored = supports.materialWithout?.find((name) => supplies(material, name));
  return (
    ignored && `does not solve for ${ignored}, which this material's equations (${material.equations}) have`
  );
};

const toMesh: Objection = ({ supports = {} }, situation) => {
  const { dimension, shapes, mesh } = situation;
  if (dimension && supports.dimensions && !supports.dimensions.includes(dimension)) {
    return `does not work in ${dimension}-D`;
  }
  const foreign = shapes?.find((shape) => supports.shapes && !supports.shapes.includes(shape));
  if (foreign) return `does not work on ${foreign} cells`;
  if (!mesh?.periodicity || !supports.periodic) return undefined;
  const motion = mesh.periodicity.rotational ? 'rotation' : 'translation';
  if (holding(supports.periodic, situation).includes(motion)) return undefined;
  const forOthers = holding(supports.periodic).includes(motion) ? ' for this material' : '';
  return `cannot join periodic sides that differ by a ${motion}${forOthers}`;
};

const toRun: Objection = ({ supports = {}, needs = {} }, { moving, coupled, steady, forms }) => {
  if (moving && supports.motion === false) return 'does not work on a moving mesh';
  if (coupled && supports.coupling === false) return 'cannot follow a structure';
  if (!suits(supports.time, steady)) return `is for ${supports.time} cases only`;
  if (forms && needs.forms && !needs.forms.some((form) => forms[form])) {
    return `needs a discretisation with the form ${listed(needs.forms, 'or')}, which this one does not offer`;
  }
  return undefined;
};

const toOrder: Objection = ({ guarantees: { order } = {} }, { integratorOrder = 0 }) =>
  typeof order === 'number' && order < integratorOrder
    ? `amplifies the waves that this discretisation leaves undamped, which needs an order of ${integratorOrder} or more`
    : undefined;

/** Why an entry cannot serve, as words to follow its name; nothing if it can. */
export const objection: Objection = (entry, situation) =>
  toMaterial(entry, situation) ??
  toMesh(entry, situation) ??
  toRun(entry, situation) ??
  toOrder(entry, situation);

/** A declared value, for a listing. */
export function showDeclared(value: unknown): string {
  if (Array.isArray(value)) {
    const parts = value.map((part) => (Array.isArray(part) ? part.join(' or ') : showDeclared(part)));
    return parts.join(', ') || 'none';
  }
  if (typeof value !== 'object') return String(value);
  const { name, material, time } = value as Exclude<Conditional<string>, string>;
  return `${name} (${[material && `with ${material}`, time].filter(Boolean).join(', ')})`;
}
