import { readFileSync } from 'node:fs';
import { decodeText, option, OptionError } from '@kinemesh/core';
import { z } from 'zod';

const schema = z.object({
  table: z
    .union([z.array(z.tuple([z.number(), z.number()])), option.file()])
    .optional()
    .describe('Rows of [time, factor], or a file of them, that multiply the load. The ends hold beyond it.'),
  interpolation: z
    .enum(['linear', 'steps'])
    .default('linear')
    .describe("Between the table's rows. With steps, each factor holds from its time until the next."),
});

/** Two numbers a line, parted by commas, semicolons or spaces. The first line may be a heading. */
function readRows(file: string): number[][] {
  const lines = decodeText(readFileSync(file))
    .split(/\r\n?|\n/)
    .map((line, k) => ({ text: line.replace(/#.*/, '').trim(), number: k + 1 }))
    .filter(({ text }) => text !== '');
  return lines.flatMap(({ text, number }, k) => {
    const row = text.split(/\s*[,;]\s*|\s+/).map((word) => (word === '' ? NaN : Number(word)));
    if (row.length === 2 && row.every(Number.isFinite)) return [row];
    if (k === 0 && row.every(Number.isNaN)) return [];
    throw new OptionError(
      'table',
      `line ${number} of ${file} should hold a time and a factor, but is "${text.slice(0, 60)}".`,
    );
  });
}

/** The factor as a function of time, if there is a table. */
export function loadHistory({
  table,
  interpolation,
}: z.output<typeof schema>): ((time: number) => number) | undefined {
  if (table === undefined) return undefined;
  const rows = typeof table === 'string' ? readRows(table) : table;
  if (rows.length === 0) throw new OptionError('table', 'this has no rows.');
  const late = rows.findIndex(([time], k) => k > 0 && time <= rows[k - 1][0]);
  if (late > 0)
    throw new OptionError('table', `the times must rise, but ${rows[late][0]} follows ${rows[late - 1][0]}.`);

  return (time) => {
    // A sum of steps may fall short of a row's time by round-off.
    const next = rows.findIndex(([from]) => from > time + 1e-12 * Math.abs(time));
    if (next <= 0) return rows.at(next)![1];
    const [[from, first], [to, second]] = [rows[next - 1], rows[next]];
    return interpolation === 'steps' ? first : first + ((second - first) * (time - from)) / (to - from);
  };
}

/** The options of a load that can follow a table in time. */
loadHistory.options = schema.shape;
