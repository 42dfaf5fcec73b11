import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { parse } from 'yaml';
import { readCsv, scratch } from './support/cases.js';
import { bin, kinemesh } from './support/command.js';

const CASE = `domains:
  gas:
    mesh: {type: box, cells: [40]}
    material: ideal-gas
    discretisation: edge-fv
    initial: {density: "x < 0.5 ? 1 : 0.125", velocity: [0], pressure: "x < 0.5 ? 1 : 0.1"}
    boundaries: {default: {type: far-field, density: 1, velocity: [0], pressure: 1}}
time: {end: 0.2}
monitors:
  p: {type: range, field: pressure}
`;
const file = join(scratch(), 'tube.yaml');
writeFileSync(file, CASE);
const summaryOf = (out) => JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));

function run(...flags) {
  const out = scratch();
  return { out, ...kinemesh(['run', file, '--backend', 'js', '--out', out, ...flags]) };
}

describe('run', () => {
  test('shows progress in plain lines, or nothing if quiet', () => {
    const { status, stdout, stderr } = run();
    expect([status, stdout]).toEqual([0, '']);
    expect(stderr).toMatch(/^step \d+, t = \S+ of 0\.2, .* left$/m);
    expect(stderr).not.toContain('\u001b');
    expect(run('--quiet').stderr).toBe('');
  });

  test.skipIf(spawnSync('script', ['--version']).status !== 0)(
    'shows a bar on a terminal (needs script)',
    () => {
      const command = `stty cols 100; '${process.execPath}' '${bin}' run '${file}' --backend js --out '${scratch()}'`;
      const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], { encoding: 'utf8' });
      expect(stdout).toMatch(/[=-]{24} \d+% {2}step \d+.* left/);
    },
  );

  test('a state that turns unphysical exits with 3, naming the step, field and place, and keeps the last good one', () => {
    const { out, status, stderr } = run('--quiet', '--set', 'time.cfl=20');
    expect(status).toBe(3);
    expect(stderr).toMatch(/At step \d+ .*(density|pressure) is \S+ at \(0\.\d+\)/);
    expect(summaryOf(out).status).toBe('failed');
    expect(readCsv(join(out, 'history.csv')).at(-1)['p.min']).toBeGreaterThan(0);
  });

  test('--profile accounts for the time, and counts the calls of kernels', () => {
    const { out, stderr } = run('--quiet', '--profile');
    const shares = [...stderr.split(/Solvers|Kernels/)[0].matchAll(/^ {2}\S.* ([\d.]+)%/gm)].map(
      ([, share]) => Number(share),
    );
    expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(100, 0);
    expect(stderr).toContain(` ${summaryOf(out).steps} calls`);
  });

  test("--profile counts a solver's calls and iterations", () => {
    const implicit = 'domains.gas.integrator={type: bdf2, solver: direct}';
    const { stderr } = run(
      '--quiet',
      '--profile',
      '--stop-after',
      '3',
      '--set',
      implicit,
      '--set',
      'time.step=0.001',
    );
    expect(stderr).toMatch(
      /^Solvers\n {2}direct at gas\.integrator\.solver, set-up .* \d+ calls\n.*solves .* \d+ iterations$/m,
    );
  });

  test('a steady run that does not converge exits with 3, with its results written', () => {
    const { out, status, stderr } = run('--set', 'time={steady: true, maxSteps: 3}');
    expect(status).toBe(3);
    expect(stderr).toContain('did not converge in 3 steps');
    expect(summaryOf(out)).toMatchObject({ status: 'failed', steps: 3 });
    expect(existsSync(join(out, 'gas-0000.vtu'))).toBe(true);
  });

  test('without a C compiler it says so in a line, and uses js', () => {
    const out = scratch();
    const { status, stderr } = kinemesh(['run', file, '--quiet', '--out', out], {
      env: { PATH: scratch(), CC: undefined },
    });
    expect([status, summaryOf(out).backend]).toEqual([0, 'js']);
    expect(stderr).toMatch(/^[^\n]*compiler[^\n]*\n$/);
  });
});

test.each([
  [['run', 'absent.yaml'], /absent\.yaml: there is no such file/],
  [['run', file, '--threads', 'many'], /whole number/],
  [['run', file, '--set', 'time.ned=1'], /Did you mean "end"/],
  [
    ['check', file, '--backend', 'js', '--set', 'monitors.history={type: line, from: [0], to: [1]}'],
    /Rename the monitor/,
  ],
  [['rnu', file], /Did you mean run/],
  [['list', 'flxes'], /Did you mean "fluxes"/],
])('%j exits with 2 and no stack trace', (args, message) => {
  const { status, stderr } = kinemesh(args, { cwd: scratch() });
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('check prints what was wired, defaults included', () => {
  const { status, stdout } = kinemesh(['check', file, '--backend', 'js']);
  const { gas } = parse(stdout).domains;
  expect([status, gas.material.gamma]).toEqual([0, 1.4]);
  expect(gas.discretisation).toHaveProperty('flux');
  expect(JSON.stringify([gas.integrator, gas.discretisation.flux, gas.discretisation.limiter])).not.toMatch(
    /auto|null/,
  );
});

test("list gives the five registries and an entry's options", () => {
  const registries = JSON.parse(kinemesh(['list', '--json']).stdout);
  expect(Object.keys(registries).slice(0, 5)).toEqual([
    'discretisations',
    'materials',
    'integrators',
    'movers',
    'couplers',
  ]);
  expect(registries.fluxes.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['rusanov', 'hllc', 'roe', 'jst']),
  );
  expect(kinemesh(['list', 'materials', 'ideal-gas']).stdout).toMatch(/gamma +1\.4/);
});

test('the schema accepts a case and refuses a misspelt one', () => {
  const schema = z.fromJSONSchema(JSON.parse(kinemesh(['schema']).stdout));
  const accepts = (text) => schema.safeParse(parse(text)).success;
  expect(accepts(CASE)).toBe(true);
  expect(accepts(CASE.replace('0.2', '2 * pi'))).toBe(true);
  expect(accepts(CASE.replace('ideal-gas', '{type: ideal-gas, gama: 1.3}'))).toBe(false);
  expect(accepts(CASE.replace('edge-fv', '{type: edge-fv, flux: hlcc}'))).toBe(false);
  expect(accepts(CASE.replace('far-field', 'farfield'))).toBe(false);
});
