import { csvLine, type Summary } from '@kinemesh/core';
import { comparisonTable, type ComparedRun, type Comparison } from '@kinemesh/report';
import type { Combination } from './combinations.js';
import type { Resolution } from './orders.js';

/** A combination on its way to being a row. */
export interface Trial extends Combination {
  readonly label: string;
  /** That of its folder. */
  readonly name: string;
  resolution?: Resolution;
  summary?: Summary;
  /** Why it has no summary. */
  reason?: string;
  refused?: true;
}

export function rowOf(
  { variant, settings, labels, name, summary, reason, refused }: Trial,
  spacing?: number,
): ComparedRun {
  const unrun = { format: 1, status: reason ? 'failed' : 'interrupted', message: reason } as const;
  const timeStep = summary && summary.time / summary.steps;

  return {
    variant,
    settings,
    labels,
    folder: summary && name,
    summary: summary ?? unrun,
    refused,
    spacing,
    timeStep: timeStep || undefined,
    orders: {},
    richardson: {},
    differences: {},
  };
}

export function csvOf(comparison: Comparison): string[] {
  const { runs } = comparison;
  const columns = [
    ...comparisonTable(comparison),
    { heading: 'reason', cells: runs.map(({ summary }) => summary.message?.replaceAll(/\s*\n\s*/g, ' ')) },
  ];
  const number = (cell: string | number = ''): string | number =>
    /^-[\d.]+(e-?\d+)?$/.test(String(cell)) ? Number(cell) : cell;
  return [
    csvLine(columns.map(({ heading }) => heading)),
    ...runs.map((_, r) => csvLine(columns.map(({ cells }) => number(cells[r])))),
  ];
}
