import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/cases.js';
import { timed } from '../support/openfoam.js';
import { atLeast, atMost, medianRun, within, type Finding, type Study } from '../support/studies.js';
import { BEAM, steelCantilever } from './tools/problems.js';
import { command, profileRows } from './tools/timing.js';

const { cells: CELLS, size: SIZE } = BEAM;
const TENFOLD = [462, 26, 26];
const SCHEMES = { 'hybrid-solid': 'hybrid-solid', 'fe-solid': { type: 'fe-solid', degree: 1 } };

/** After a run that fills the kernel cache. */
function ours(scheme: unknown) {
  command(steelCantilever(scheme));
  return medianRun(() => command(steelCantilever(scheme), ['--profile']));
}

/** The same beam in C3D8 bricks, which writes its displacements and stresses as ours does. */
function calculixDeck(): string {
  const [nx, ny, nz] = CELLS;
  const id = (i: number, j: number, k: number) => 1 + k + (nz + 1) * (j + (ny + 1) * i);
  const grid = (counts: number[]) =>
    Array.from({ length: counts[0] * counts[1] * counts[2] }, (_, n) => [
      Math.floor(n / counts[2] / counts[1]),
      Math.floor(n / counts[2]) % counts[1],
      n % counts[2],
    ]);
  const square = (i: number, j: number, k: number) => [
    id(i, j, k),
    id(i + 1, j, k),
    id(i + 1, j + 1, k),
    id(i, j + 1, k),
  ];
  return [
    '*NODE',
    ...grid(CELLS.map((n) => n + 1)).map((at, n) =>
      [n + 1, ...at.map((i, axis) => ((i * SIZE[axis]) / CELLS[axis]).toFixed(12))].join(','),
    ),
    '*ELEMENT, TYPE=C3D8, ELSET=BEAM',
    ...grid(CELLS).map(([i, j, k], n) => [n + 1, ...square(i, j, k), ...square(i, j, k + 1)].join(',')),
    `*NSET, NSET=ROOT, GENERATE\n1,${id(0, ny, nz)}\n*NSET, NSET=TIP\n${id(nx, ny / 2, nz / 2)}`,
    '*MATERIAL, NAME=STEEL\n*ELASTIC\n210e9,0.3\n*DENSITY\n7800\n*SOLID SECTION, ELSET=BEAM, MATERIAL=STEEL',
    '*STEP\n*STATIC\n*BOUNDARY\nROOT,1,3\n*DLOAD\nBEAM,GRAV,9.81,0,0,-1',
    '*NODE PRINT, NSET=TIP\nU\n*NODE FILE\nU\n*EL FILE\nS\n*END STEP\n',
  ].join('\n');
}

function calculix() {
  const cwd = scratch();
  writeFileSync(join(cwd, 'beam.inp'), calculixDeck());
  const times = timed(['ccx', 'beam'], cwd, { OMP_NUM_THREADS: '1' });
  return { ...times, tip: -Number(readFileSync(join(cwd, 'beam.dat'), 'utf8').trim().split(/\s+/).at(-1)) };
}

const METHOD =
  'A steel cantilever of 10 × 1 × 1 under its weight, on one thread; fe-solid has linear bricks. Times are processor seconds of the whole command, ' +
  'with its fields, checkpoints and report, once the kernels are in the cache. ';

export default [
  {
    id: 'solids-calculix',
    title: 'Solids against CalculiX',
    method: `${METHOD}There are 200 × 12 × 12 cells and 101,400 unknowns. CalculiX has C3D8 bricks and its default solver, and writes displacements and stresses.`,
    async run() {
      const peer = medianRun(calculix);
      const findings: Finding[] = [{ quantity: 'CalculiX, s', measured: peer.seconds }];
      for (const [name, scheme] of Object.entries(SCHEMES)) {
        const { seconds, wall, summary, log } = ours(scheme);
        const tip = -summary.monitors['tip.z'];
        findings.push(
          { quantity: `${name}, s`, measured: seconds },
          atLeast(`${name}: times sooner`, peer.seconds / seconds, 4),
          {
            quantity: `${name}: the same on the clock, where V8's helpers have another core`,
            measured: peer.wall / wall,
          },
          within(`${name}: tip, mm`, 1000 * tip, Number((1000 * peer.tip).toPrecision(4)), 2),
          ...profileRows(log, `${name}'s profile`),
        );
      }
      return findings;
    },
  },
  {
    id: 'solids-scaling',
    title: 'Solids at ten times the size',
    method: `${METHOD}The cells go from 200 × 12 × 12 to 462 × 26 × 26, and the unknowns from 101,400 to 1,010,394.`,
    async run() {
      return Object.entries(SCHEMES).map(([name, scheme]) => {
        const small = ours(scheme);
        const large = medianRun(() => command(steelCantilever(scheme, TENFOLD)));
        return atMost(`${name}: times as long`, large.seconds / small.seconds, 15);
      });
    },
  },
] satisfies Study[];
