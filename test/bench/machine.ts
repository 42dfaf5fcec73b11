import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { VERSION } from '@kinemesh/core';
import { QUICK, type Study } from '../support/studies.js';
import { roofs } from './tools/roofs.js';

const firstLine = (program: string, ...args: string[]) =>
  spawnSync(program, args, { encoding: 'utf8' }).stdout?.split('\n')[0] || 'not found';

const PACKAGES = {
  OpenFOAM: 'openfoam',
  CalculiX: 'calculix-ccx',
  SuiteSparse: 'libsuitesparse-dev',
  OpenBLAS: 'libopenblas0-serial',
};

export default [
  {
    id: 'about-the-machine',
    title: 'The machine',
    method:
      'The two roofs are the best that compiled loops reach: streaming through arrays of 256 MB, counting bytes read and ' +
      'written, and multiply-adds that stay in the registers, counted as two operations.',
    async run() {
      const [one, two] = [roofs(1), roofs(2)];
      const both = (roof: keyof typeof one) =>
        [one, two].map((each) => (each[roof] / 1e9).toPrecision(3)).join(', ');
      const figures = {
        Processor: `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB`,
        Kinemesh: VERSION,
        Node: process.versions.node,
        'C compiler': firstLine(process.env.CC ?? 'cc', '--version'),
        ...Object.fromEntries(
          Object.entries(PACKAGES).map(([name, id]) => [
            name,
            firstLine('dpkg-query', '-Wf', '${Version}', id),
          ]),
        ),
        'Memory bandwidth on one and two threads, GB/s': both('bandwidth'),
        'Peak arithmetic on one and two threads, GFLOP/s': both('arithmetic'),
        'Runs of over 20 s are timed': QUICK ? 'once' : 'three times',
      };
      return Object.entries(figures).map(([quantity, measured]) => ({ quantity, measured }));
    },
  },
] satisfies Study[];
