import { InputError } from '@kinemesh/compute';
import {
  optionsSchema,
  showDeclared,
  suggest,
  type Catalogue,
  type Entry,
  type JsonSchema,
  type Registry,
} from '@kinemesh/core';
import type { Command } from 'commander';
import { openCase } from '../api.js';
import { loadCatalogue } from '../plugins.js';
import { alignColumns } from '../table.js';

/** An entry as `--json` gives it. */
export interface Listing extends Pick<
  Entry,
  'name' | 'description' | 'supports' | 'needs' | 'offers' | 'guarantees'
> {
  readonly plugin?: string;
  readonly options: JsonSchema;
}

function listingOf(catalogue: Catalogue, entry: Entry): Listing {
  const { name, description, supports, needs, offers, guarantees } = entry;
  return {
    name,
    description,
    plugin: catalogue.pluginOf(entry)?.name,
    supports,
    needs,
    offers,
    guarantees,
    options: optionsSchema(entry),
  };
}

/** Name, default and meaning of each option. */
export function optionRows({ properties = {}, required = [] }: JsonSchema): string[][] {
  return Object.entries(properties as Record<string, JsonSchema>).map(([key, option]) => {
    const fallback =
      option.default === undefined ? 'optional' : JSON.stringify(option.default).replaceAll('"', '');
    const choices = option.enum ? `One of ${option.enum.join(', ')}.` : '';
    const registry = option.$ref ? `An entry of ${option.$ref.split('/').at(-1)}.` : '';
    return [
      key,
      required.includes(key) ? 'required' : fallback,
      [option.description?.replace(/\.?$/, '.'), choices, registry].filter(Boolean).join(' '),
    ];
  });
}

function describe({ name, description, plugin, options, offers, ...declared }: Listing): string {
  const declarations = Object.entries(declared).flatMap(([kind, facts]) =>
    Object.entries(facts ?? {}).map(([key, value]) => [`  ${kind} ${key}:`, showDeclared(value)]),
  );
  if (offers) declarations.push(['  offers:', showDeclared(offers)]);
  const rows = optionRows(options).map(([key, ...rest]) => [`  ${key}`, ...rest]);
  return [
    `${name}: ${description}`,
    alignColumns([['  plugin:', plugin ?? ''], ...declarations], 1),
    rows.length > 0 ? `Options:\n${alignColumns(rows)}` : 'It has no options.',
  ].join('\n');
}

function findRegistry({ registries }: Catalogue, word: string): Registry {
  const wanted = word.replace('discretiz', 'discretis');
  const registry =
    registries.find(({ name }) => name === wanted) ?? registries.find(({ singular }) => singular === wanted);
  if (registry) return registry;
  throw new InputError(
    `There is no registry "${word}". ${suggest(
      word,
      registries.map(({ name }) => name),
    )}`,
  );
}

function findEntry(catalogue: Catalogue, registry: Registry, word: string): Entry {
  const entry = catalogue.find(registry, word);
  if (entry) return entry;
  const names = catalogue.entries(registry).map(({ name }) => name);
  throw new InputError(`There is no ${registry.singular} "${word}". ${suggest(word, names)}`);
}

async function list(
  word: string | undefined,
  name: string | undefined,
  flags: { json?: boolean; case?: string },
): Promise<void> {
  const catalogue = await loadCatalogue(flags.case === undefined ? undefined : openCase(flags.case));
  const registries = word === undefined ? catalogue.registries : [findRegistry(catalogue, word)];
  const listed = registries.map((registry) => {
    const entries = name === undefined ? catalogue.entries(registry) : [findEntry(catalogue, registry, name)];
    return [registry.name, entries.map((entry) => listingOf(catalogue, entry))] as const;
  });
  const overview = ([registry, entries]: (typeof listed)[number]): string =>
    `${registry}\n${alignColumns(entries.map((entry) => [`  ${entry.name}`, entry.description])) || '  none'}`;

  if (flags.json) console.log(JSON.stringify(Object.fromEntries(listed), undefined, 2));
  else console.log(name === undefined ? listed.map(overview).join('\n\n') : describe(listed[0][1][0]));
}

export function addList(program: Command): void {
  program
    .command('list')
    .description("show what is registered, or an entry's options")
    .argument('[registry]')
    .argument('[name]')
    .option('--json', 'print JSON')
    .option('--case <file>', "include this case's plugins")
    .action(list);
}
