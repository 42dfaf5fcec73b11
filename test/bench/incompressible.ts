import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { box, cavity, channelMesh, cylinderInChannel } from '../incompressible/cases.js';
import { readCsv, shared, wire } from '../support/cases.js';
import { tutorial } from '../support/openfoam.js';
import { atLeast, atMost, median, medianRun, type Finding, type Study } from '../support/studies.js';
import { CAVITY, tutorialCavity } from './tools/problems.js';
import { command, profileRows } from './tools/timing.js';

const { cells: CELLS, side: SIDE } = CAVITY;

/** After a short run that fills the kernel cache. */
function warmCommand(source: object, count?: number) {
  command(source, ['--stop-after', '5']);
  const { seconds, summary, out } = medianRun(() => command(source), count);
  return { seconds, steps: summary.steps, table: (name: string) => readCsv(join(out, `${name}.csv`)) };
}

/** Its time, and its velocities on the centre lines at the heights of its cells' centres. */
function icoFoam() {
  const foam = tutorial('incompressible/icoFoam/cavity/cavity');
  const edit = (file: string, from: string | RegExp, to: string) => {
    const path = join(foam.folder, file);
    writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
  };
  edit('system/blockMeshDict', '(20 20 1)', `(${CELLS} ${CELLS} 1)`);
  edit('system/fvSolution', /PCG;\s+preconditioner\s+DIC;/, 'GAMG; smoother GaussSeidel;');
  foam.set('constant/transportProperties', 'nu', 0.001);
  for (const [key, value] of Object.entries({ endTime: 0.25, deltaT: 5e-4, writeInterval: 500 }))
    foam.set('system/controlDict', key, value);
  foam.run('blockMesh');
  const { seconds } = foam.run('icoFoam');
  const file = join(foam.folder, '0.25/U');
  if (!existsSync(file)) throw new Error('icoFoam did not reach t = 0.25.');
  const cells = [...readFileSync(file, 'utf8').matchAll(/^\((\S+) (\S+) \S+\)$/gm)].map(([, u, v]) => [
    Number(u),
    Number(v),
  ]);
  const middle = CELLS / 2;
  const line = (cell: (along: number, across: number) => number, component: number) =>
    Array.from(
      { length: CELLS },
      (_, k) => (cells[cell(k, middle - 1)][component] + cells[cell(k, middle)][component]) / 2,
    );
  return { seconds, u: line((j, i) => j * CELLS + i, 0), v: line((i, j) => j * CELLS + i, 1) };
}

function ourCavity(step?: number) {
  const [low, mid, high] = [SIDE / (2 * CELLS), SIDE / 2, SIDE - SIDE / (2 * CELLS)];
  const line = (from: number[], to: number[]) => ({
    type: 'line',
    from,
    to,
    points: CELLS,
    fields: ['velocity'],
  });
  const monitors = { u: line([mid, low], [mid, high]), v: line([low, mid], [high, mid]) };
  return tutorialCavity(step, monitors);
}

/** Processor nanoseconds for each node and step, at a Courant number of 1 and a Reynolds number of 1 for each cell. */
async function stepCost(cells: number, solver: string) {
  const scheme = { type: 'implicit-projection', solver };
  const step = 1 / cells;
  const { domains } = await wire(cavity(scheme, box([cells, cells]), cells, { end: 1, step }), {
    threads: 1,
  });
  const samples = Array.from({ length: 13 }, (_, k) => {
    const started = process.cpuUsage();
    domains[0].advance(k * step, step);
    const { user, system } = process.cpuUsage(started);
    return (1e3 * (user + system)) / (cells + 1) ** 2;
  });
  return median(samples.slice(6));
}

export default [
  {
    id: 'incompressible-cavity',
    title: 'Incompressible flow: the cavity beside icoFoam',
    method:
      "OpenFOAM's `cavity` tutorial on 128² cells at Re 100, with GAMG for the pressure and 500 steps to t = 0.25, and the same case with edge-fv's default scheme, which is stable at far longer steps. Times are processor seconds of the whole command on one thread. Differences are the largest on the two centre lines, in units of the speed of the lid.",
    async run() {
      const foam = medianRun(icoFoam);
      const long = warmCommand(ourCavity(0.01), 5);
      const [own, same] = [warmCommand(ourCavity()), warmCommand(ourCavity(5e-4))];
      const gap = ({ table }: typeof own) =>
        Math.max(
          ...table('u').map((row, k) => Math.abs(row['velocity.x'] - foam.u[k])),
          ...table('v').map((row, k) => Math.abs(row['velocity.y'] - foam.v[k])),
        );
      return [
        { quantity: 'icoFoam: seconds', measured: foam.seconds },
        { quantity: 'Ours, in 25 steps: seconds', measured: long.seconds },
        atLeast('Times sooner', foam.seconds / long.seconds, 8),
        atMost('Difference in velocity', gap(long), 0.01),
        {
          quantity: `In ${own.steps} steps of its own choice: times sooner`,
          measured: foam.seconds / own.seconds,
        },
        atMost('Difference in velocity, then', gap(own), 0.01),
        { quantity: "In icoFoam's 500 steps: times sooner", measured: foam.seconds / same.seconds },
        ...profileRows(command(ourCavity(0.01), ['--profile']).log, 'Profile of the 25 steps'),
      ];
    },
  },
  {
    id: 'incompressible-cylinder',
    title: 'Incompressible flow: a steady cylinder',
    method:
      "Schäfer and Turek's case 2D-1 on 14,815 nodes, to a residual of 1e-8: processor seconds of the whole command on one thread.",
    async run() {
      const mesh = channelMesh(shared('meshes/cylinder_channel.msh'));
      return [atMost('Seconds', warmCommand(cylinderInChannel('auto', mesh, 0.2, 'steady')).seconds, 10)];
    },
  },
  {
    id: 'incompressible-growth',
    title: 'Incompressible flow: the cost of a step as the mesh grows',
    method:
      'The median of seven steps of the default scheme in a cavity, on one thread, with the Courant number and the Reynolds number of a cell held at 1. The pressure is factorised, which is the default, or solved by multigrid. Growth is the cost for each node over that on 129² nodes.',
    async run() {
      const findings: Finding[] = [];
      for (const [name, solver] of Object.entries({ Factorised: 'automatic', Multigrid: 'cg' })) {
        const [small, large] = [await stepCost(128, solver), await stepCost(999, solver)];
        findings.push(
          {
            quantity: `${name}: ns for each node on 129² and 1000² nodes`,
            measured: [small, large].map(Math.round).join(', '),
          },
          atMost(`${name}: growth`, large / small, 1.3),
        );
      }
      return findings;
    },
  },
] satisfies Study[];
