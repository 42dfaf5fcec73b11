import { expect, test } from 'vitest';
import { simulate } from '../support/cases.js';
import { cavity } from './cases.js';

test.each(['up-ac', 'cnf-ac'])('%s converges in pseudo-time on cells with angles of 30°', async (scheme) => {
  const mesh = {
    type: 'blocks',
    points: { a: [0, 0], b: [1, 0], c: [1.866, 0.5], d: [0.866, 0.5] },
    blocks: [{ corners: ['a', 'b', 'c', 'd'], cells: [10, 10] }],
    boundaries: { ymax: ['c', 'd'] },
  };
  const monitors = { u: { type: 'probe', field: 'velocity', at: [1.2, 0.4] } };
  const speedBy = async (method) =>
    (await simulate(cavity(method, mesh, 100, { end: 0.5, step: 0.1 }, monitors), { backend: 'js' })).values[
      'u.x'
    ];
  expect((await speedBy({ type: scheme, maxIterations: 400 })) / (await speedBy('coupled'))).toBeCloseTo(
    1,
    0,
  );
});
