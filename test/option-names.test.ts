import { bundledPlugins } from '@kinemesh/cli';
import { Catalogue, optionsSchema } from '@kinemesh/core';
import { expect, test } from 'vitest';

/** Words that mean two things in their own fields: a damper or Rayleigh's factors, of iterations or of bounds. */
const HOMONYMS = ['damping', 'points', 'relaxation'];

/** Words, switches, numbers or mappings; one, or a list of them. */
function kindOf(schema) {
  if (schema.$ref) return 'word';
  if (schema.enum) return typeof schema.enum[0] === 'number' ? 'number' : 'word';
  if (schema.items) return kindOf(schema.items);
  if (schema.anyOf) return kindOf(schema.anyOf[0]);
  const [type] = [schema.type].flat();
  return { integer: 'number', string: 'word' }[type] ?? type;
}

test('an option of one name takes one kind of value in every entry', () => {
  const catalogue = new Catalogue(bundledPlugins);
  const kinds = {};
  for (const entry of catalogue.registries.flatMap((registry) => catalogue.entries(registry))) {
    for (const [name, schema] of Object.entries(optionsSchema(entry).properties ?? {}))
      ((kinds[name] ??= {})[kindOf(schema)] ??= []).push(entry.name);
  }
  const mixed = Object.entries(kinds).filter(([, uses]) => Object.keys(uses).length > 1);
  expect(Object.fromEntries(mixed.filter(([name]) => !HOMONYMS.includes(name)))).toEqual({});
});
