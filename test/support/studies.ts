import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './cases.js';

/** A line of a table in the docs. */
export interface Finding {
  readonly quantity: string;
  readonly measured: string | number;
  /** The published or exact value and the margin, or the target. */
  readonly expected?: string;
  /** Left out for a figure that is only reported. */
  readonly holds?: boolean;
}

/** A long check or a benchmark. A file in test/validation or test/bench exports a list of them as its default. */
export interface Study {
  /** Selects it on the command line. */
  readonly id: string;
  readonly title: string;
  /** A few sentences: the case, the mesh, and the source of the reference. */
  readonly method: string;
  run(): Promise<Finding[]>;
}

export function within(quantity: string, measured: number, reference: number, percent: number): Finding {
  const holds = Math.abs(measured / reference - 1) <= percent / 100;
  return { quantity, measured, expected: `${reference} ± ${percent}%`, holds };
}

export const atLeast = (quantity: string, measured: number, bound: number): Finding => ({
  quantity,
  measured,
  expected: `≥ ${bound}`,
  holds: measured >= bound,
});

export const atMost = (quantity: string, measured: number, bound: number): Finding => ({
  quantity,
  measured,
  expected: `≤ ${bound}`,
  holds: measured <= bound,
});

export const median = (values: readonly number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Asked for by `--quick`. */
export const QUICK = process.argv.includes('--quick');

/** The middle one of several runs. A long one evens out some noise by itself, and in a hurry it stands alone. */
export function medianRun<Timed extends { seconds: number }>(run: () => Timed, count = 3): Timed {
  const runs = [run()];
  if (QUICK && runs[0].seconds > 20) return runs[0];
  while (runs.length < count) runs.push(run());
  return runs.toSorted((a, b) => a.seconds - b.seconds)[count >> 1];
}

function shown(value: string | number): string {
  if (typeof value === 'string' || Number.isInteger(value)) return String(value);
  return Math.abs(value) < 1e-3 ? value.toExponential(2) : String(Number(value.toPrecision(4)));
}

function section({ id, title, method }: Study, findings: readonly Finding[]): string {
  const verdict = (holds?: boolean) => (holds === undefined ? '' : holds ? 'holds' : '**missed**');
  const rows = findings.map(
    ({ quantity, measured, expected = '', holds }) =>
      `| ${quantity} | ${shown(measured)} | ${expected} | ${verdict(holds)} |`,
  );
  return [
    `<!-- ${id} -->`,
    `## ${title}`,
    '',
    method,
    '',
    '| Quantity | Measured | Expected | |',
    '|---|---|---|---|',
    ...rows,
    '',
    '',
  ].join('\n');
}

/** Puts a study's section in its place, by id, among those that follow the page's introduction. */
function record(page: string, text: string): void {
  const idOf = (part: string) => part.slice(0, part.indexOf('\n'));
  const [introduction, ...sections] = readFileSync(page, 'utf8').split(/^(?=<!-- [\w-]+ -->$)/m);
  const all = [...sections.filter((part) => idOf(part) !== idOf(text)), text].toSorted((a, b) =>
    idOf(a) < idOf(b) ? -1 : 1,
  );
  writeFileSync(page, [introduction, ...all].map((part) => `${part.trimEnd()}\n`).join('\n'));
}

/** Runs the studies of a folder whose ids begin with any of the command's arguments, and rewrites their tables. */
export async function runStudies(folder: string, page: string): Promise<void> {
  const wanted = process.argv.slice(2).filter((word) => word !== '--quick');
  const files = readdirSync(join(root, folder)).filter((name) => name.endsWith('.ts') && name !== 'main.ts');
  const studies: Study[] = [];
  for (const file of files) studies.push(...(await import(join(root, folder, file))).default);
  const chosen = studies.filter(
    ({ id }) => wanted.length === 0 || wanted.some((prefix) => id.startsWith(prefix)),
  );
  if (chosen.length === 0)
    throw new Error(`No such study. There are: ${studies.map(({ id }) => id).join(', ')}.`);

  for (const study of chosen) {
    const started = performance.now();
    try {
      const findings = await study.run();
      const text = section(study, findings);
      record(join(root, page), text);
      console.log(`${text}(${((performance.now() - started) / 1000).toFixed(0)} s)\n`);
      if (findings.some(({ holds }) => holds === false)) process.exitCode = 1;
    } catch (error) {
      console.error(`${study.id} did not run to its end, so its table is unchanged:`, error);
      process.exitCode = 1;
    }
  }
}

export const listed = (values: number[]) => values.map((value) => value.toExponential(2)).join(', ');
