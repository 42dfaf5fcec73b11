import { SLICES } from '../matrix/combinations.js';
import { judge, labelOf } from '../matrix/trial.js';
import type { Finding, Study } from '../support/studies.js';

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
      const findings: Finding[] = [];
      for (const [quantity, combinations] of Object.entries(SLICES)) {
        const counts = { work: 0, refused: 0, wrong: 0 };
        for (const combination of combinations) {
          const { fault, refused } = await judge(combination);
          if (fault) console.error(`${labelOf(combination)}: ${fault}`);
          counts[fault ? 'wrong' : refused ? 'refused' : 'work']++;
        }
        const measured = `${counts.work} work, ${counts.refused} refused, ${counts.wrong} neither`;
        console.error(`${quantity}: ${measured}`);
        findings.push({ quantity, measured, expected: '0 neither', holds: counts.wrong === 0 });
      }
      return findings;
    },
  },
] satisfies Study[];
