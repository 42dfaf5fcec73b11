import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { bundledPlugins } from '@kinemesh/cli';
import { expect, test } from 'vitest';
import { root } from './support/cases.js';

const LAYERS = [
  ['compute'],
  ['mesh', 'linalg'],
  ['core'],
  ['physics'],
  ['sdk'],
  ['report', 'testkit'],
  ['cli'],
];
const layerOf = (name) => LAYERS.findIndex((layer) => layer.includes(name));
const plugins = readdirSync(join(root, 'plugins'));
const folders = ['packages', 'plugins'].flatMap((group) =>
  readdirSync(join(root, group)).map((name) => `${group}/${name}`),
);

function sourcesOf(folder) {
  const source = join(root, folder, 'src');
  const files = readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.ts'));
  return files.map((file) => ({ file: join(source, file), text: readFileSync(join(source, file), 'utf8') }));
}

function importsOf(folder) {
  return sourcesOf(folder).flatMap(({ file, text }) =>
    [...text.matchAll(/(?:^(?:import|export|\}).* from |^import |\bimport\()'([^']+)'/gm)].map(
      ([, specifier]) => ({
        file,
        specifier,
      }),
    ),
  );
}

const workspacesUsedBy = (folder) =>
  importsOf(folder)
    .filter(({ specifier }) => specifier.startsWith('@kinemesh/'))
    .map(({ specifier }) => specifier.slice('@kinemesh/'.length));

test.each(readdirSync(join(root, 'packages')))('%s imports only the layers below it', (name) => {
  expect(layerOf(name)).toBeGreaterThanOrEqual(0);
  const allowed = [...LAYERS.slice(0, layerOf(name)).flat(), ...(name === 'cli' ? plugins : [])];
  expect(workspacesUsedBy(`packages/${name}`).filter((used) => !allowed.includes(used))).toEqual([]);
});

test('imports are found at all', () => {
  expect(workspacesUsedBy('packages/cli')).toEqual(expect.arrayContaining(['core', 'meshes']));
});

test.each(plugins)('the plugin %s imports the sdk and no other workspace', (name) => {
  expect(workspacesUsedBy(`plugins/${name}`).filter((used) => used !== 'sdk')).toEqual([]);
});

test('no relative import leaves its workspace, and the root declares every library', () => {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const strays = folders.flatMap((folder) =>
    importsOf(folder).filter(({ file, specifier }) => {
      if (specifier.startsWith('.'))
        return !resolve(dirname(file), specifier).startsWith(join(root, folder, 'src'));
      const library = specifier
        .split('/')
        .slice(0, specifier.startsWith('@') ? 2 : 1)
        .join('/');
      return !specifier.startsWith('node:') && library !== 'kinemesh' && !(library in dependencies);
    }),
  );
  expect(strays).toEqual([]);
});

// In a global install npm takes whatever a bundled package depends on to be in the bundle, and leaves its folder empty.
test('a workspace lists its libraries under devDependencies alone', () => {
  const listed = folders.flatMap((folder) => {
    const manifest = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    const { dependencies, peerDependencies, optionalDependencies } = manifest;
    return Object.keys({ ...dependencies, ...peerDependencies, ...optionalDependencies });
  });
  expect(listed.filter((name) => !name.startsWith('@kinemesh/'))).toEqual([]);
});

test('the core names no scheme, material, integrator, mover or coupler', () => {
  const FIVE = ['discretisations', 'materials', 'integrators', 'movers', 'couplers'];
  // "prescribed" is also the core's own word for a kind of boundary motion.
  const names = bundledPlugins
    .flatMap(({ entries }) => entries)
    .filter(({ registry, name }) => FIVE.includes(registry.name) && name !== 'prescribed')
    .map(({ name }) => name);
  const code = sourcesOf('packages/core')
    .map(({ text }) => text)
    .join('\n');
  expect(names.filter((name) => name !== 'string' && code.includes(`'${name}'`))).toEqual([]);
});
