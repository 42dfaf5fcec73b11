import { bundledPlugins } from '@kinemesh/cli';
import { Catalogue, optionsSchema, showDeclared } from '@kinemesh/core';
import { checksOf } from '@kinemesh/testkit';
import { expect, test } from 'vitest';
import { optionRows } from '../packages/cli/src/commands/list.js';

const INTRODUCTION = `# Reference

Every bundled entry, as \`kinemesh list\` shows it. \`npm run reference\` writes this page from the schemas; do not edit it.
Guarantees hold under the default options, and are [checked](plugins.md#verifying) by the tests.`;

const catalogue = new Catalogue(bundledPlugins);
const code = (text) => `\`${text}\``;
const escaped = (text) => text.replaceAll('|', '\\|').replaceAll(/<(?=\w)/g, '&lt;');

function table(headings, rows) {
  const line = (cells) => `| ${cells.map(escaped).join(' | ')} |`;
  return rows.length > 0
    ? [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)].join('\n')
    : '';
}

function declarations(heading, facts = {}) {
  const parts = Object.entries(facts)
    .filter(([, value]) => heading !== 'Guarantees' || value !== false)
    .filter(([key]) => key !== 'inWords')
    .map(([key, value]) => (value === true ? code(key) : `${code(key)} ${showDeclared(value)}`));
  return parts.length > 0 ? `${heading}: ${parts.join('; ')}.` : '';
}

function entrySection(entry) {
  const { name, description, supports, needs, offers, guarantees } = entry;
  const facts = [
    declarations('Supports', supports),
    declarations('Needs', needs),
    offers && `Offers: ${showDeclared(offers)}.`,
    declarations('Guarantees', guarantees),
  ];
  const options = optionRows(optionsSchema(entry)).map(([key, ...rest]) => [code(key), ...rest]);
  return [
    `### ${name}`,
    description.replace(/\.?$/, '.'),
    facts.filter(Boolean).join(' '),
    table(['Option', 'Default', 'Meaning'], options),
  ];
}

function registrySection(registry) {
  const checks = Object.entries(checksOf(registry, catalogue));
  const ofSchemes = checksOf(catalogue.registries[0], catalogue);
  const rows = checks.map(([name, { promise, numeric, implied }]) => [
    code(name),
    implied ? 'owed by all' : numeric ? 'a number' : code(true),
    promise,
  ]);
  const isPart = registry.name !== 'discretisations' && checks[0]?.[1].run === ofSchemes.order.run;
  return [
    `## ${registry.name}`,
    isPart
      ? 'These are parts of a scheme, and can declare what a [discretisation](#discretisations) can.'
      : table(['Guarantee', 'Declared as', 'Promise'], rows),
    ...catalogue.entries(registry).flatMap(entrySection),
  ];
}

test('docs/reference.md is up to date (npm run reference rewrites it)', async () => {
  const { registries } = catalogue;
  const contents = registries.map(({ name }) => `[${name}](#${name})`).join(', ');
  const page = [INTRODUCTION, contents, ...registries.flatMap(registrySection)].filter(Boolean).join('\n\n');
  await expect(`${page}\n`).toMatchFileSnapshot('../docs/reference.md');
});
