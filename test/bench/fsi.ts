import { join } from 'node:path';
import { root } from '../support/cases.js';
import { atMost, medianRun, type Study } from '../support/studies.js';
import { command, profileRows } from './tools/timing.js';

const CASE = join(root, 'examples/turek-hron/case.yaml');

export default [
  {
    id: 'fsi3',
    title: 'Turek and Hron’s FSI3',
    method:
      '`examples/turek-hron` to t = 8 with its 80 outputs, in processor time of the whole command on one thread. Its accuracy ' +
      'is in [Validation](validation.md#turek-hron-fsi3).',
    async run() {
      command(CASE, ['--stop-after', '5']);
      const { seconds, log } = medianRun(() => command(CASE, ['--profile']));
      return [atMost('Minutes', seconds / 60, 10), ...profileRows(log)];
    },
  },
] satisfies Study[];
