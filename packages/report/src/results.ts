import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '@kinemesh/compute';
import { fileStem, piecesOf, FILES, type Summary } from '@kinemesh/core';
import { parseDocument } from 'yaml';
import { COMPARISON, runLabel, type Comparison } from './comparison.js';

export type Columns = ReadonlyMap<string, readonly number[]>;

/** What one run has left in its folder. */
export interface RunResults {
  readonly label: string;
  readonly colour: number;
  readonly dash: number;
  readonly summary: Summary;
  readonly title?: string;
  readonly resolvedCase: string;
  readonly steady: boolean;
  readonly monitors: readonly string[];
  readonly history: Columns;
  /** By monitor. */
  readonly tables: ReadonlyMap<string, Columns>;
  /** For each output time, the files of the domains. */
  readonly frames: readonly { time: number; files: string[] }[];
}

/** A comparison, of which a single run is the smallest. */
export interface Results {
  readonly comparison: Comparison;
  readonly runs: readonly RunResults[];
}

const damaged = (file: string): InputError =>
  new InputError(`${file} is damaged, or was not written by Kinemesh.`);

function readVersioned<Content extends { format: 1 }>(
  file: string,
  essential: keyof Content,
): Content | undefined {
  if (!existsSync(file)) return undefined;
  let content: Content;
  try {
    content = JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    throw new InputError(`Cannot read ${file}: ${(error as Error).message}.`);
  }
  if (content?.format !== 1)
    throw new InputError(`${file} has format ${content?.format}, and this version reads format 1.`);
  if (!content[essential]) throw damaged(file);
  return content;
}

export function readSummary(folder: string): Summary | undefined {
  return readVersioned<Summary>(join(folder, FILES.summary), 'versions');
}

export function readComparison(folder: string): Comparison | undefined {
  return readVersioned<Comparison>(join(folder, COMPARISON), 'runs');
}

function readCase(file: string): {
  text: string;
  title?: string;
  domains: object;
  monitors?: object;
  time: { steady?: boolean };
} {
  const text = readFileSync(file, 'utf8');
  const document = parseDocument(text);
  if (document.errors.length > 0 || !document.get('domains') || !document.get('time')) throw damaged(file);
  return { ...document.toJS(), text };
}

function readColumns(file: string): Columns {
  const text = readFileSync(file, 'utf8');
  const header = /^(?:"[^"]*"|[^"\n])*/.exec(text)![0];
  const names = (header.match(/(?:"[^"]*"|[^",])+/g) ?? []).map((name) =>
    name
      .replaceAll(/^"|"$/g, '')
      .replaceAll('""', '"')
      .replace(/^'(?=[=+\-@])/, ''),
  );
  const columns = names.map((): number[] => []);
  for (const line of text.slice(header.length).split('\n')) {
    const cells = line.split(',');
    if (line.trim() && cells.length === names.length)
      cells.forEach((cell, c) => columns[c].push(Number(cell)));
  }
  return new Map(names.map((name, c) => [name, columns[c]]));
}

function readFrames(folder: string, domains: readonly string[]): RunResults['frames'] {
  const lists = domains
    .map((name) => join(folder, `${fileStem(name)}.pvd`))
    .filter((file) => existsSync(file))
    .map((file) => [...readFileSync(file, 'utf8').matchAll(/timestep="(.*?)".*?file="(.*?)"/g)]);
  const frames = (lists[0] ?? []).map(([, time], i) => ({
    time: Number(time),
    files: lists.map((list) => join(folder, basename(list[i]?.[2] ?? '.vtu'))),
  }));
  // Users delete field files to make room.
  return frames.filter(({ files }) =>
    files.every((file) => existsSync(file) && piecesOf(file).every((piece) => existsSync(piece))),
  );
}

function readRun(folder: string, style: Pick<RunResults, 'label' | 'colour' | 'dash'>): RunResults {
  const lacking = Object.values(FILES).find((name) => !existsSync(join(folder, name)));
  if (lacking)
    throw new InputError(`${folder} holds no ${lacking}, so it is not the folder of a run that has ended.`);
  const resolved = readCase(join(folder, FILES.resolvedCase));
  const monitors = Object.keys(resolved.monitors ?? {});
  const tables = monitors
    .map((name) => [name, join(folder, `${fileStem(name)}.csv`)])
    .filter(([, file]) => existsSync(file) && basename(file) !== FILES.history)
    .map(([name, file]) => [name, readColumns(file)] as const);
  return {
    ...style,
    summary: readSummary(folder)!,
    title: resolved.title,
    resolvedCase: resolved.text,
    steady: resolved.time.steady === true,
    monitors,
    history: readColumns(join(folder, FILES.history)),
    tables: new Map(tables),
    frames: readFrames(folder, Object.keys(resolved.domains)),
  };
}

/** Runs that differ only in the last axis, or in that of refinement, share a colour and differ in their dashes. */
function stylesOf({ axes, refinement, runs }: Comparison): { colour: number; dash: number }[] {
  const dashed = axes.length > 1 ? (refinement?.axis ?? axes.length - 1) : undefined;
  const families = runs.map(({ labels }) => runLabel(axes, labels, dashed));
  return families.map((family, r) => ({
    colour: [...new Set(families)].indexOf(family),
    // The last of a family, its finest, is drawn solid.
    dash: families.slice(r + 1).filter((other) => other === family).length,
  }));
}

export function readResults(folder: string): Results {
  const comparison = readComparison(folder);
  if (!comparison) {
    const run = readRun(folder, { label: '', colour: 0, dash: 0 });
    const row = {
      settings: {},
      labels: [],
      summary: run.summary,
      orders: {},
      richardson: {},
      differences: {},
    };
    const title = String(run.title ?? basename(folder));
    return { comparison: { format: 1, title, axes: [], jobs: 1, runs: [row] }, runs: [run] };
  }

  const styles = stylesOf(comparison);
  // A run whose folder has been deleted, or is being resumed, keeps its row and loses its curves.
  const runs = comparison.runs.flatMap(({ folder: own, labels }, r) =>
    own === undefined || !existsSync(join(folder, basename(own), FILES.summary))
      ? []
      : [readRun(join(folder, basename(own)), { label: runLabel(comparison.axes, labels), ...styles[r] })],
  );
  return { comparison, runs };
}
