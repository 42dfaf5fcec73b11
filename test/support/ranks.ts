import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RunOptions } from '@kinemesh/cli';
import { readVtu } from '@kinemesh/core';
import { beforeAll, describe, expect, test } from 'vitest';
import { readCsv, root, runToDisk, scratch } from './cases.js';
import { mpirun, NEEDS_MPI, noMpi } from './mpi.js';

export interface Job {
  /** A path, a case's text or its data. */
  readonly source: string | object;
  readonly options?: RunOptions;
}

/** Runs some cases in turn on several ranks. An outcome has the folder and the summary, or else an error. */
export function runOnRanks(ranks: number, jobs: readonly Job[], env: object = {}) {
  const [jobsFile, outcomesFile] = ['jobs.json', 'outcomes.json'].map((name) => join(scratch(), name));
  const complete = jobs.map(({ source, options }) => ({ source, options: { out: scratch(), ...options } }));
  writeFileSync(jobsFile, JSON.stringify(complete));
  const { status, stderr } = mpirun(ranks, [join(root, 'test/ranks/driver.js'), jobsFile, outcomesFile], {
    env,
  });
  if (status !== 0) throw new Error(`mpirun ended with ${status}:\n${stderr}`);
  return JSON.parse(readFileSync(outcomesFile, 'utf8'));
}

/** The largest difference between two lists, over the largest entry, or over `floor` if that is more. */
function gap(found: ArrayLike<number>, expected: ArrayLike<number>, floor = 0): number {
  expect(found.length).toBe(expected.length);
  let [difference, size] = [0, floor];
  for (let k = 0; k < expected.length; k++) {
    if (!Object.is(found[k], expected[k]))
      difference = Math.max(difference, Math.abs(found[k] - expected[k]));
    size = Math.max(size, Math.abs(expected[k]) || 0);
  }
  return difference && difference / size;
}

function lastFrame(folder: string, list: string) {
  const files = [...readFileSync(join(folder, list), 'utf8').matchAll(/file="(.*?)"/g)];
  return readVtu(join(folder, files.at(-1)![1]));
}

/** These say how the iterations went, not what they reached. */
const OF_THE_SOLVER = /^(step|residual|coupling\.)/;

/** How far the last fields, the last row of the history and the tables of two runs are apart, each by name. */
export function gapsBetween(folder: string, serial: string): Record<string, number> {
  const gaps: Record<string, number> = {};
  for (const name of readdirSync(serial)) {
    if (name.endsWith('.pvd')) {
      const [found, expected] = [folder, serial].map((own) => lastFrame(own, name));
      expect(found.cells).toEqual(expected.cells);
      gaps[`${name} points`] = gap(found.points, expected.points);
      expected.fields.forEach(
        ({ field, values }, f) => (gaps[`${name} ${field.name}`] = gap(found.fields[f].values, values)),
      );
    } else if (name.endsWith('.csv')) {
      const [found, expected] = [folder, serial].map((own) =>
        readCsv(join(own, name)).slice(name === 'history.csv' ? -1 : 0),
      );
      const columns = Object.keys(expected[0]).filter((column) => !OF_THE_SOLVER.test(column));
      for (const column of columns) {
        // A component that symmetry makes zero is held to the size of its fellows.
        const fellows = columns.filter((other) => other.split('.')[0] === column.split('.')[0]);
        const size = Math.max(
          ...expected.flatMap((row) => fellows.map((other) => Math.abs(row[other]) || 0)),
        );
        gaps[`${name} ${column}`] = gap(
          found.map((row) => row[column]),
          expected.map((row) => row[column]),
          size,
        );
      }
    }
  }
  return gaps;
}

export const ROUND_OFF = 1e-11;

export interface DividedCase extends Job {
  /** By default that of an explicit scheme. */
  readonly tolerance?: number;
  /** By default 3. */
  readonly ranks?: readonly number[];
  /** Also stops it after so many steps on 3 ranks, for as many more on 2, and finishes it on one. */
  readonly resumeAfter?: number;
}

/** Declares tests that some cases are divided, and give on several ranks what they give on one. */
export function matchSerial(cases: Record<string, DividedCase>): void {
  const all = Object.entries(cases).map(
    ([name, { ranks = [3], tolerance = ROUND_OFF, options, ...rest }]) => ({
      name,
      ranks,
      tolerance,
      options: { backend: 'js' as const, ...options },
      ...rest,
    }),
  );
  const serial = new Map<string, ReturnType<typeof runToDisk>>();
  const outcomes = new Map<string, { folder: string; error?: string }>();

  async function expectSerial({ name, source, options, tolerance }, { folder, summary, error }) {
    expect(error).toBeUndefined();
    if (!serial.has(name)) serial.set(name, runToDisk(source, options));
    const alone = await serial.get(name)!;
    expect(alone.summary.status).not.toBe('failed');
    expect([summary.status, summary.message]).toEqual([alone.summary.status, alone.summary.message]);
    if (tolerance === ROUND_OFF) expect(summary.steps).toBe(alone.summary.steps);
    for (const [domain, { nodes, unknowns }] of Object.entries(alone.summary.domains))
      expect(summary.domains[domain]).toMatchObject({ nodes, unknowns });
    const beyond = Object.entries(gapsBetween(folder, alone.folder)).filter(
      ([, size]) => !(size <= tolerance),
    );
    expect(beyond).toEqual([]);
  }

  describe.skipIf(noMpi)(`ranks match one process ${NEEDS_MPI}`, () => {
    beforeAll(() => {
      for (const count of [4, 3, 2]) {
        const jobs = all.flatMap(({ name, source, options, ranks, resumeAfter: stopAfter }) => {
          const earlier = outcomes.get(`${name} stopped on 3`);
          const stopped = { key: `${name} stopped on ${count}`, source, options: { ...options, stopAfter } };
          return [
            ...(ranks.includes(count) ? [{ key: `${name} on ${count}`, source, options }] : []),
            ...(stopAfter && count === 3 ? [stopped] : []),
            ...(earlier?.folder
              ? [{ ...stopped, options: { ...stopped.options, out: earlier.folder, resume: true } }]
              : []),
          ];
        });
        if (jobs.length > 0)
          runOnRanks(count, jobs).forEach((outcome, j) => outcomes.set(jobs[j].key, outcome));
      }
    });

    for (const one of all) {
      test.each(one.ranks)(`${one.name}, on %i ranks`, async (count) => {
        const outcome = outcomes.get(`${one.name} on ${count}`)!;
        await expectSerial(one, outcome);
        expect(outcome).toMatchObject({ summary: { ranks: count }, divided: [expect.any(String)] });
      });
      if (!one.resumeAfter) continue;
      test(`${one.name}, passed from 3 ranks to 2 to 1`, async () => {
        expect(outcomes.get(`${one.name} stopped on 3`)!.error).toBeUndefined();
        const stopped = outcomes.get(`${one.name} stopped on 2`)!;
        expect(stopped).toMatchObject({ summary: { status: 'stopped', steps: 2 * one.resumeAfter! } });
        await expectSerial(
          one,
          await runToDisk(one.source, { ...one.options, out: stopped.folder, resume: true }),
        );
      });
    }
  });
}
