import { expect, test } from 'vitest';
import { MATERIALS, MESHES, namesOf } from './axes.js';
import { COLUMNS, SCHEMES } from './combinations.js';
import { declaredRefusal, isFluid } from './declared.js';

const INTRODUCTION = `# What works with what

\`npm run reference\` writes this page from the entries' [declarations](plugins.md); do not edit it. It holds for the
default options. A combination marked – is refused before the first step, with the reason and the words that would do.
The others are [run against exact solutions](validation.md#the-matrix-of-combinations).

Under every discretisation that takes its material, so do every boundary condition, \`bodyForce\`, \`source\`, steady
cases and the monitors; \`frequencies\` needs a structure, and \`force\` equations that make one.`;

const table = (headings, rows) =>
  [
    `| ${headings.join(' | ')} |`,
    `|${'---|'.repeat(headings.length)}`,
    ...rows.map((row) => `| ${row.join(' | ')} |`),
  ].join('\n');
const code = (name) => name.replace(/^[^,]+/, '`$&`');

const kindOf = (material) => {
  const { family } = MATERIALS[material];
  return (
    { sound: 'acoustics', liquid: 'newtonian', solid: 'solids' }[family] ??
    (family.endsWith('gas') ? 'gases' : 'scalars')
  );
};
const isLaw = (material) => !['newtonian', 'solids'].includes(kindOf(material));

/** The materials that a column stands for. */
const materialsOf = ({ scheme, material: plain }) =>
  Object.keys(MATERIALS).filter(
    (material) =>
      (isLaw(plain) ? isLaw(material) : kindOf(material) === kindOf(plain)) &&
      !declaredRefusal({ scheme, material }),
  );

/** Yes, no, or the kinds of material and of case in which it works. */
function verdict(column, words, times) {
  const coupled = (material) => isFluid(material) || kindOf(material) === 'solids';
  const materials = materialsOf(column).filter((material) => !words.coupler || coupled(material));
  const working = materials
    .flatMap((material) => times.map((steady) => ({ ...column, material, steady, ...words })))
    .filter((combination) => !declaredRefusal(combination));
  if (working.length === 0) return '–';
  const kinds = [...new Set(working.map(({ material }) => kindOf(material)))];
  const limits = [
    kinds.length < new Set(materials.map(kindOf)).size && kinds.join(', '),
    new Set(working.map(({ steady }) => steady)).size < times.length &&
      (working[0].steady ? 'steady' : 'in time'),
  ];
  return limits.filter(Boolean).join('; ') || 'yes';
}

function against(key, values, { times = [false, true], label = code } = {}) {
  const headings = COLUMNS.map(({ scheme, material }) =>
    code(material === 'newtonian' ? `${scheme}, newtonian` : scheme),
  );
  const rows = values.map((value) => [
    label(value),
    ...COLUMNS.map((column) => verdict(column, { [key]: value }, times)),
  ]);
  return table(['', ...headings], rows);
}

test('docs/support.md is up to date (npm run reference rewrites it)', async () => {
  const materials = Object.keys(MATERIALS).map((material) => [
    code(material),
    ...SCHEMES.map((scheme) => (declaredRefusal({ scheme, material }) ? '–' : 'yes')),
  ]);
  const movers = namesOf('movers');
  const idle = movers.filter((mover) =>
    declaredRefusal({ scheme: 'edge-fv', material: 'ideal-gas', coupler: 'iqn-ils', mover }),
  );
  const page = [
    INTRODUCTION,
    '## Materials',
    table(['', ...SCHEMES.map(code)], materials),
    '## Meshes',
    'Lines are the cells of 1-D. `kpp` is a law of the plane.',
    against('mesh', Object.keys(MESHES), { label: String }),
    '## Integrators',
    'With `order: 1`, `convex-cg` takes `euler` too. An incompressible fluid is stepped by its [`scheme`](methods/incompressible.md).',
    against('integrator', namesOf('integrators')),
    '## Movers',
    `A solid moves by its own displacement. On a coupled fluid any mover will do but ${idle.map(code).join(', ')}.`,
    against('mover', movers, { times: [false] }),
    '## Couplers',
    'A fluid is a gas, `acoustics` or `newtonian`. For `dual-time` and `semi-implicit`, the last needs a `scheme` that [offers their move](reference.md#incompressible-schemes).',
    against('coupler', namesOf('couplers')),
  ];
  await expect(`${page.join('\n\n')}\n`).toMatchFileSnapshot('../../docs/support.md');
});
