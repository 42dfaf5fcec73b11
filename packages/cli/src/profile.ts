import type { Simulation, Summary } from '@kinemesh/core';
import { solverAccounts } from '@kinemesh/linalg';
import { alignColumns } from './table.js';

const KERNELS_SHOWN = 20;

/** Where a run's time went: by phase, domain, solver and kernel. `setUpSeconds` leaves out compilation. */
export function profileOf({ domains, compute }: Simulation, summary: Summary, setUpSeconds: number): string {
  const { wallSeconds, steppingSeconds, compileSeconds } = summary;
  const total = performance.now() / 1000;
  const row = (name: string, seconds: number, ...more: string[]): string[] => [
    `  ${name}`,
    `${seconds.toFixed(3).padStart(9)} s`,
    `${((100 * seconds) / total).toFixed(1).padStart(5)}%`,
    ...more,
  ];
  const kernels = new Map<string, { calls: number; seconds: number }>();
  for (const { name, calls, seconds } of compute.loops) {
    const sum = kernels.get(name) ?? { calls: 0, seconds: 0 };
    kernels.set(name, { calls: sum.calls + calls, seconds: sum.seconds + seconds });
  }
  const dearest = [...kernels].toSorted(([, a], [, b]) => b.seconds - a.seconds).slice(0, KERNELS_SHOWN);
  const solvers = [...solverAccounts(compute)]
    .filter(([, { calls }]) => calls > 0)
    .map(([name, { calls, iterations, seconds }]) =>
      row(
        name.replace(/ at domains\./, ' at '),
        seconds,
        `${calls} calls${iterations ? `, ${iterations} iterations` : ''}`,
      ),
    );
  return alignColumns([
    ['Phases'],
    row('start and set-up', setUpSeconds),
    row('compilation', compileSeconds),
    row('stepping', steppingSeconds),
    ...domains.map(({ name, stopwatch }) => row(`  of ${name}`, stopwatch.seconds)),
    row('monitors and output', wallSeconds - setUpSeconds - compileSeconds - steppingSeconds),
    row('report', total - wallSeconds),
    ...(solvers.length > 0 ? [['Solvers'], ...solvers] : []),
    ['Kernels'],
    ...dearest.map(([name, { calls, seconds }]) => row(name.slice(0, 40), seconds, `${calls} calls`)),
  ]);
}
