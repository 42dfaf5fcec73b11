import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { json } from 'node:stream/consumers';
import { root } from '../support/cases.js';
import type { Study } from '../support/studies.js';

function judgeShare(first: number, stride: number) {
  const { stdout } = spawn('npx', ['jiti', 'test/matrix/share.ts', `${first}`, `${stride}`], {
    cwd: root,
    env: { ...process.env, KINEMESH_THREADS: '1' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return json(stdout) as Promise<Record<string, string[]>>;
}

export default [
  {
    id: 'matrix',
    title: 'The matrix of combinations',
    method:
      'Holds [the support tables](support.md) to be true. In each row every discretisation meets the full product of the ' +
      'axes named; where no material is named, that is an ideal gas, a liquid or a linear solid. A combination that is ' +
      'declared to work runs on a box of 8 to a few hundred cells, on the js back end, against an exact solution: a wave, a ' +
      "diffusing profile or a bar's mode, a thousandth of the state that carries it. Its change over a few steps must be " +
      'right to a quarter. Steady runs must lose all but 2% of their first error, noise must not grow by half in 150 steps, ' +
      "a coupled piston's travel must be right to 8%, and monitors to 1e-4. A liquid's added mass is at most what its coupler guarantees, and at most the piston's own, or half of it for a solid one: " +
      'at the whole, `dual-time` fails on quadratic `fe-solid`. Any other combination must be refused before the ' +
      'first step, for the reason declared. `npm test` runs a part, in which each discretisation meets each material, integrator, cell shape and boundary condition, and each kind of mover.',
    async run() {
      const count = availableParallelism();
      const shares = await Promise.all(Array.from({ length: count }, (_, k) => judgeShare(k, count)));
      return Object.keys(shares[0]).map((quantity) => {
        const verdicts = shares.flatMap((share) => share[quantity]);
        const measured = ['work', 'refused', 'neither']
          .map((kind) => `${verdicts.filter((verdict) => verdict === kind).length} ${kind}`)
          .join(', ');
        return { quantity, measured, expected: '0 neither', holds: !verdicts.includes('neither') };
      });
    },
  },
] satisfies Study[];
