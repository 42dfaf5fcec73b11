import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { root, scratch } from '../support/cases.js';
import { KINDS, shell, typeCheck } from './support.js';

const INSTALL_MILLISECONDS = 1_200_000;

let packed: string | undefined;

function tarball(): string {
  if (packed) return packed;
  const folder = scratch();
  const name = shell(root, 'npm', 'pack', '--silent', '--pack-destination', folder).trim().split('\n').at(-1);
  return (packed = join(folder, name!));
}

const sources = [
  { title: 'the npm pack tarball', source: tarball, available: true },
  {
    title: 'a git+file URL of the last commit (needs a git checkout)',
    source: () => `git+${pathToFileURL(root)}#${shell(root, 'git', 'rev-parse', 'HEAD').trim()}`,
    available: existsSync(join(root, '.git')),
  },
];

for (const { title, source, available } of sources) {
  describe.skipIf(!available)(`installed from ${title}`, () => {
    const folder = scratch();
    const kinemesh = (...args: string[]) =>
      shell(folder, join(folder, 'node_modules/.bin/kinemesh'), ...args);
    const summaryOf = (name: string) =>
      JSON.parse(readFileSync(join(folder, 'results', name, 'summary.json'), 'utf8'));

    beforeAll(() => {
      writeFileSync(join(folder, 'package.json'), JSON.stringify({ type: 'module' }));
      shell(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source());
    }, INSTALL_MILLISECONDS);

    test('it starts a case, runs it natively and reports on it', () => {
      kinemesh('new', 'case', 'step');
      kinemesh('run', 'step', '--set', 'domains.fluid.mesh.spacing=0.1', '--set', 'time.end=0.2');
      expect(summaryOf('step')).toMatchObject({ status: 'completed', backend: 'native' });
      expect(existsSync(join(folder, 'results/step/report.html'))).toBe(true);
    });

    test.each(KINDS)('a new %s plugin runs and verifies', (kind) => {
      kinemesh('new', 'plugin', kind, '--kind', kind);
      kinemesh('run', kind, '--backend', 'js');
      expect(summaryOf(kind).status).toBe('completed');
      expect(kinemesh('verify', kind)).toMatch(new RegExp(`^${kind} [\\w-]+\\n +holds`));
    });

    test('those plugins and the example package type-check, against types that are real', () => {
      kinemesh('new', 'case', 'gas', '--from', 'real-gas-plugin');
      writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ extends: './flux/tsconfig.json' }));
      writeFileSync(
        join(folder, 'wrong.ts'),
        "import { fluxes } from 'kinemesh';\n// @ts-expect-error\nfluxes.name.toFixed();",
      );
      expect(typeCheck(folder)).toBe('');
    });
  });
}

test(
  'installed globally, it runs a plugin from a folder that has no node_modules',
  () => {
    const [prefix, folder] = [scratch(), scratch()];
    const quietly = ['--prefer-offline', '--no-audit', '--no-fund'];
    shell(folder, 'npm', 'install', '--global', '--prefix', prefix, ...quietly, tarball());
    const kinemesh = (...args: string[]) => shell(folder, join(prefix, 'bin/kinemesh'), ...args);
    kinemesh('new', 'plugin', 'mine', '--kind', 'flux');
    rmSync(join(folder, 'mine/node_modules'), { recursive: true });
    kinemesh('run', 'mine');
    const summary = JSON.parse(readFileSync(join(folder, 'results/mine/summary.json'), 'utf8'));
    expect(summary).toMatchObject({ status: 'completed', backend: 'native' });
  },
  INSTALL_MILLISECONDS,
);
