import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { shell } from '../plugins/support.js';
import { root, scratch } from '../support/cases.js';
import { LOCAL, NEEDS_MPI, noMpi, openMpi } from '../support/mpi.js';
import { KINEMESH, PAGES, readJson, scriptsOf, terminal, textOf, typeIn } from './pages.js';

const noGmsh = spawnSync('gmsh', ['--version']).error !== undefined;
const withScripts = PAGES.filter((page) => scriptsOf(textOf(page)).length > 0);
const ofExamples = withScripts.filter((page) => page.startsWith('examples'));

test('every block of commands in the manual is run below, or with the tutorial', () => {
  const counts = withScripts
    .filter((page) => !ofExamples.includes(page))
    .map((page) => [page, scriptsOf(textOf(page)).length]);
  expect(Object.fromEntries(counts)).toEqual({
    'README.md': 1,
    'docs/clusters.md': 2,
    'docs/getting-started.md': 5,
    'docs/plugins.md': 2,
  });
});

describe('the README', () => {
  const page = textOf('README.md');

  test('shows the case that npm start runs', () => {
    const [shown, example] = [
      join(typeIn(page), 'vortex.yaml'),
      join(root, 'examples/moving-vortex/case.yaml'),
    ].map((file) => parse(readFileSync(file, 'utf8'), { merge: true }));
    expect(example).toMatchObject(shown);
  });

  test('has the table that npm start gives', () => {
    const folder = scratch();
    for (const name of ['bin', 'examples']) symlinkSync(join(root, name), join(folder, name));
    // The tests have set the clone up already.
    terminal({ npm: 'true' })(folder, readJson(root, 'package.json').scripts.start);
    const { runs } = readJson(folder, 'results/moving-vortex/comparison.json');
    const rows = [...page.matchAll(/^\| `([\w-]+)` \| (\d) \| ([\d,]+) \| (\d+) \| (\S+) \| (\S+) \|$/gm)];
    expect(rows).toHaveLength(6);
    for (const [, scheme, refine, unknowns, steps, error, order] of rows) {
      const { summary, orders } = runs.find(
        ({ settings }) => `${Object.values(settings)}` === `${scheme},${refine}`,
      );
      expect(summary.domains.fluid.unknowns.toLocaleString('en')).toBe(unknowns);
      expect(summary.steps).toBe(Number(steps));
      expect(summary.monitors['error.density.l1'] / Number(error)).toBeCloseTo(1, 2);
      expect(orders['error.density.l1']).toBeCloseTo(Number(order), 1);
    }
  });
});

describe('getting started', () => {
  const page = textOf('docs/getting-started.md');
  const [install, example, swap, ownMesh, coupled] = scriptsOf(page);

  test('puts the command on the path', () => {
    const prefix = scratch();
    terminal({}, { npm_config_prefix: prefix })(root, install);
    expect(shell(prefix, 'bin/kinemesh', '--version').trim()).toBe(readJson(root, 'package.json').version);
  });

  test('runs an example, and swaps its scheme', () => {
    const folder = scratch();
    terminal()(folder, example + swap);
    expect(existsSync(join(folder, 'results/tube/report.html'))).toBe(true);
    const { runs } = readJson(folder, 'results/tube-3/comparison.json');
    expect(runs).toHaveLength(4);
    for (const { summary } of runs) expect(summary.monitors['error.density.l1']).toBeLessThan(0.01);
  });

  test.skipIf(noGmsh)(
    "gets Schäfer and Turek's drag on a new mesh, and the spring bears it (needs gmsh)",
    () => {
      const folder = typeIn(page);
      terminal()(folder, ownMesh + coupled);
      const [coarse, fine] = readJson(folder, 'results/finer/comparison.json').runs.map(
        ({ summary }) => summary.monitors,
      );
      expect(coarse['loads.cd']).toBeCloseTo(5.59, 2);
      expect(fine['loads.cd']).toBeCloseTo(5.58, 2);
      expect(readJson(folder, 'results/sprung/summary.json').monitors['shift.x']).toBeCloseTo(0.011, 3);
    },
  );
});

describe.skipIf(noMpi)(`clusters ${NEEDS_MPI}`, () => {
  const [direct, slurm] = scriptsOf(textOf('docs/clusters.md'));
  const launcher = `$(PATH=\${PATH#*:} command -v ${openMpi}) --oversubscribe --bind-to none`;
  const run = terminal(
    {
      mpirun: `exec ${launcher} "$@"`,
      // Stand-ins for Slurm, whose time runs out after 40 steps.
      module: 'true',
      srun: `while [[ $1 == --* ]]; do shift; done; exec ${launcher} -n 2 "$@" --stop-after 40`,
    },
    { ...LOCAL, SLURM_CPUS_PER_TASK: '1' },
  );
  function folderWith(name: string): string {
    const folder = scratch();
    cpSync(join(root, 'examples/shock-tube/case.yaml'), join(folder, name));
    return folder;
  }

  test('mpirun runs a case on two ranks', () => {
    const folder = folderWith('case.yaml');
    run(folder, direct);
    const summary = JSON.parse(run(folder, 'cat results/*/summary.json'));
    expect(summary).toMatchObject({ status: 'completed', ranks: 2 });
  });

  test('the Slurm script continues its own run', () => {
    const folder = folderWith('wing.yaml');
    const statuses = [1, 2].map(() => {
      run(folder, slurm);
      return readJson(folder, 'results/wing/summary.json').status;
    });
    expect(statuses).toEqual(['stopped', 'completed']);
  });
});

// The runs are long, and test/examples checks their numbers, so each is only set up here.
test.each(ofExamples)('the commands of %s set their cases up', (page) => {
  const scripts = scriptsOf(textOf(page));
  const printed = terminal({ kinemesh: `shift; exec ${KINEMESH} check --backend js "$@"` })(
    root,
    scripts.join(''),
  );
  expect(printed.match(/^format: 1$/gm)).toHaveLength(scripts.join('').match(/^kinemesh /gm)!.length);
});
