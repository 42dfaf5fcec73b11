import { NumericalError, type Compute } from '@kinemesh/compute';
import { CaseDocument, Catalogue, definePlugin, Run, setUp } from '@kinemesh/core';
import type { Entry, Simulation, StepRecord } from '@kinemesh/core';
import { componentsOf, InputError, type Shape } from '@kinemesh/sdk';
import { silent, type Bench } from '../check.js';

export type Sections = Readonly<Record<string, unknown>>;

/** A small case that a check runs. */
export interface Trial {
  readonly domain: Sections;
  readonly time: Sections;
  readonly monitors?: Sections;
  /** Other domains, to which `domain` is coupled under the name `trial`. */
  readonly partners?: Sections;
  readonly coupling?: Sections;
  /** Entries that exist only for this case. */
  readonly entries?: readonly Entry[];
}

export function wire(bench: Bench, trial: Trial, compute: Compute = bench.createCompute()): Simulation {
  const { domain, partners, entries = [], ...sections } = trial;
  const catalogue = new Catalogue([...bench.catalogue.plugins, definePlugin({ name: 'testkit', entries })]);
  const document = CaseDocument.fromContent({ domains: { trial: domain, ...partners }, ...sections });
  try {
    return setUp(document, { catalogue, compute, log: silent });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Nobody wrote this case, so its lines and columns would not help.
    const complaints = error.message.match(/(?<=^case:\d+:\d+: ).*/gm);
    throw complaints ? new InputError(`the trial was refused: ${complaints.join(' ')}`) : error;
  }
}

/** Runs to the end, or for some steps, and returns the record of each. A failure is thrown. */
export async function march(run: Run, stopAfter?: number, resumed = false): Promise<StepRecord[]> {
  const records: StepRecord[] = [];
  const { start, step } = run.simulation.hooks;
  for (const hook of [start, step]) hook.tap('testkit', (record) => void records.push(record));
  const { status, message } = await run.complete({ stopAfter }, resumed);
  if (status === 'failed') throw new NumericalError(message);
  return records;
}

export function runTrial(bench: Bench, trial: Trial, stopAfter?: number): Promise<StepRecord[]> {
  return march(new Run(wire(bench, trial)), stopAfter);
}

/** The first two fields, at a few points in every cell. */
export function sampled({ domains: [{ view, mesh }] }: Simulation): number[] {
  return view.fields.slice(0, 2).flatMap((field) =>
    mesh.volumeQuadrature(2).flatMap(({ points, weights }) => {
      const values = new Float64Array(
        points.cells.length * weights.length * componentsOf(field, mesh.dimension).length,
      );
      view.sampler(field.name, points)(values);
      return [...values];
    }),
  );
}

const SHAPES: readonly (readonly Shape[])[] = [
  ['line'],
  ['quad', 'triangle'],
  ['hexahedron', 'tetrahedron', 'prism', 'pyramid'],
];

/** The dimensions in which an entry works, the one to try first leading. */
export function dimensionsOf({ supports = {} }: Entry): number[] {
  return [2, 1, 3].filter(
    (dimension) =>
      (supports.dimensions?.includes(dimension) ?? true) &&
      SHAPES[dimension - 1].some((shape) => supports.shapes?.includes(shape) ?? true),
  );
}

export const axesOf = (dimension: number): string[] => ['x', 'y', 'z'].slice(0, dimension);

/** The unit box, of cells that an entry takes. */
export function unitBox({ supports }: Entry, dimension: number, cells: number): Sections {
  const shape = SHAPES[dimension - 1].find((candidate) => supports?.shapes?.includes(candidate) ?? true);
  return { type: 'box', cells: axesOf(dimension).map(() => cells), shape };
}
