import { holding, objection } from '@kinemesh/core';
import { definePlugin, discretisations, tokens, z } from 'kinemesh';
import { wire } from '../support/cases.js';
import { entriesOf, entryOf, MATERIALS, MESHES } from './axes.js';

/** A material as a scheme would receive it. */
async function created({ spec, sections }) {
  let found;
  const taker = discretisations.entry({
    name: 'taker',
    description: '',
    schema: z.object({}),
    inject: { material: tokens.material },
    create: (_, { material }) => {
      found = material;
      const forms = { ownStep: {} };
      return { forms, defaultIntegrators: ['own-step'], view: { fields: [] }, findFault() {} };
    },
  });
  const mesh = { type: 'box', cells: [3, 3], periodic: ['x', 'y'] };
  const material = spec(2);
  const initial = material.type.endsWith('gas')
    ? { density: 1, velocity: [0, 0], pressure: 1 }
    : ({ acoustics: { pressure: 0, velocity: [0, 0] } }[material.type] ?? (material.density ? {} : { u: 1 }));
  const domain = { mesh, material, ...sections, discretisation: 'taker', initial };
  const plugins = [definePlugin({ name: 'taker', entries: [taker] })];
  await wire({ domains: { domain }, time: { end: 1 } }, { backend: 'js', plugins });
  return found;
}

const materials = {};
for (const [name, material] of Object.entries(MATERIALS)) materials[name] = await created(material);

export const isFluid = (material) => materials[material].coupledBoundary !== undefined;

/** The option of edge-fv that brings a finer move to an incompressible fluid. */
export const schemeOffering = (move) =>
  entriesOf('incompressible-schemes').find(({ offers }) => holding(offers).includes(move))?.name;

/** What the declarations alone say against a combination: a part of the message that refuses it, or nothing. */
export function declaredRefusal({ scheme, material, mesh, steady = false, integrator, mover, coupler }) {
  const { dimension, shapes, periodic } = MESHES[mesh] ?? {};
  const follows = coupler !== undefined && isFluid(material);
  const situation = {
    dimension,
    shapes,
    mesh: periodic && { periodicity: { rotational: periodic === 'rotation' } },
    material: materials[material],
    moving: follows || (mover !== undefined && !steady),
    coupled: follows,
    steady,
  };
  const { offers, needs } = entryOf('discretisations', scheme);
  const offered = holding(offers, situation);
  const forms = Object.fromEntries(offered.map((name) => [name, true]));
  const against = (registry, name, known = situation) => {
    const reason = name && objection(entryOf(registry, name), known);
    return reason && `"${name}" ${reason}`;
  };
  const move = coupler && entryOf('couplers', coupler).needs?.move;
  // A solid is tried against a fluid that offers whatever the coupler needs.
  const lacking = follows && move && !forms[move];
  return (
    against('materials', MATERIALS[material].spec(2).type, { dimension }) ??
    against('discretisations', scheme) ??
    against('movers', mover) ??
    against('integrators', integrator, { ...situation, forms, integratorOrder: needs?.integratorOrder }) ??
    against('couplers', coupler, { steady }) ??
    (lacking ? `"${coupler}" needs the finer move "${move}"` : undefined)
  );
}
