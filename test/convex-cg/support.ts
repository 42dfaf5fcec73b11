import assert from 'node:assert/strict';
import { definePlugin, lawToken, monitors, stateAtPoints, tokens, z } from '@kinemesh/sdk';
import { simulate } from '../support/cases.js';
import { evenTriangles } from './even-triangles.js';

/** A case of one domain. The papers' CFL is half of ours, except in the paper on moving meshes. */
export const caseOf = ({ parameters = {}, time, monitors: measured = {}, scheme = {}, ...domain }) => ({
  parameters,
  domains: { fluid: { discretisation: { type: 'convex-cg', ...scheme }, ...domain } },
  time,
  monitors: measured,
});

/** Runs it, and also gives its material and its initial state, which many cases write as the exact solution. */
export async function solve(description, { plugins = [], ...options } = {}) {
  let physics;
  const witness = monitors.entry({
    name: 'witness',
    description: 'Hands the physics to the test.',
    schema: z.object({}),
    inject: { law: lawToken, conditions: tokens.conditions },
    create(_, services) {
      physics = services;
      return { columns: [], measure: () => [] };
    },
  });
  const source = caseOf({ ...description, monitors: { ...description.monitors, witness: 'witness' } });
  const result = await simulate(source, {
    ...options,
    plugins: [...plugins, definePlugin({ name: 'witness', entries: [witness, evenTriangles] })],
  });
  const { law, conditions } = physics;
  return { ...result, law, exact: conditions.initial };
}

/** Calls `visit` with the primitive variables and the share of the volume at each point of a block's rule. */
function overPoints({ domain, simulation, law }, { points, weights }, visitorOf) {
  const geometry = domain.mesh.pointGeometry(simulation.compute, points).measure(domain.geometry.points);
  const fields = law.primitives.map(({ name, kind }) => {
    const width = kind === 'scalar' ? 1 : law.dimension;
    const values = new Float64Array(geometry.count * width);
    domain.view.sampler(name, points)(values);
    return { width, values };
  });
  const visit = visitorOf(geometry.positions);
  for (let q = 0; q < geometry.count; q++) {
    const [w, u] = [[], Array(law.size)];
    for (const { width, values } of fields) for (let k = 0; k < width; k++) w.push(values[q * width + k]);
    law.toConserved(w, u);
    visit(q, { w, u, volume: weights[q % weights.length] * geometry.determinants[q] });
  }
}

/** The position, share of the volume, and primitive and conserved variables at the points of a rule. */
export function samples(result) {
  const { dimension } = result.law;
  const found = [];
  for (const rule of result.domain.mesh.volumeQuadrature(5)) {
    overPoints(result, rule, (positions) => (q, sample) => {
      found.push({ ...sample, x: [...positions.subarray(q * dimension, (q + 1) * dimension)] });
    });
  }
  return found;
}

/** The papers' δ: the relative errors of density, momentum and energy summed, or that of a scalar. */
export function relativeErrors(result, rules = result.domain.mesh.volumeQuadrature(8)) {
  const { law, time, simulation } = result;
  const { size } = law;
  const groups =
    size === 1
      ? [[0, 1]]
      : [
          [0, 1],
          [1, size - 1],
          [size - 1, size],
        ];
  const sums = groups.map(([from, to]) => ({ from, to, error: 0, total: 0, worst: 0, largest: 0 }));
  const compareWith =
    (exact) =>
    (q, { u, volume }) => {
      for (const sum of sums) {
        let [error, value] = [0, 0];
        for (let k = sum.from; k < sum.to; k++) {
          error += (u[k] - exact[q * size + k]) ** 2;
          value += exact[q * size + k] ** 2;
        }
        sum.error += volume * Math.sqrt(error);
        sum.total += volume * Math.sqrt(value);
        sum.worst = Math.max(sum.worst, error);
        sum.largest = Math.max(sum.largest, value);
      }
    };
  for (const rule of rules) {
    overPoints(result, rule, (positions) =>
      compareWith(stateAtPoints(simulation.compute, law, result.exact, positions, time)),
    );
  }
  return {
    l1: sums.reduce((delta, { error, total }) => delta + error / total, 0),
    linf: sums.reduce((delta, { worst, largest }) => delta + Math.sqrt(worst / largest), 0),
  };
}

export function expectWithin(measured, reference, percent) {
  const off = 100 * Math.abs(measured / reference - 1);
  assert.ok(
    off <= percent,
    `${measured} is ${off.toPrecision(3)}% from ${reference}, not within ${percent}%`,
  );
}
