import { describe, expect, test } from 'vitest';
import { kernel } from '@kinemesh/compute';
import { erfc } from '../../plugins/dg-ale/src/kinetic/flux/erfc.js';
import { expansionsOf } from '../../plugins/dg-ale/src/kinetic/flux/expansion.js';
import { uniformKineticFlux } from '../../plugins/dg-ale/src/kinetic/flux/half-maxwellians.js';
import { air, compute, conserved, expectClose, face, result } from '../physics/support.js';
import { orders, simulate } from '../support/cases.js';
import {
  finalValues,
  largestError,
  REN_MOTIONS,
  renCase,
  renVortexError,
  sodCase,
  uniformFlowCase,
} from './cases.js';

const js = { backend: 'js' } as const;

test('erfc has its tabulated values', () => {
  const table = [
    [0, 1],
    [0.5, 0.4795001221869535],
    [-1, 1.8427007929497148],
    [3, 2.209049699858544e-5],
  ];
  for (const [x, value] of table) expect(erfc(x, Math.exp(-x * x)) / value).toBeCloseTo(1, 13);
});

describe('the kinetic flux between uniform states', () => {
  const law = air(2);
  const flux = (left, right, through) =>
    result(4, uniformKineticFlux(law), conserved(law, left), conserved(law, right), through);

  test("carries the mass of two half Maxwellians at Sod's diaphragm", () => {
    const [mass] = flux([1, 0, 0, 1], [0.125, 0, 0, 0.1], face([1, 0]));
    expect(mass).toBeCloseTo((1 - 0.125 * Math.sqrt(0.8)) / Math.sqrt(2 * Math.PI), 12);
  });

  test('is boosted as by eq. 35 when gas and face move together', () => {
    const [normal, u, v] = [[0.6, 0.8], 1.3, -0.4];
    const [mass, x, y, energy] = flux([1, 0.2, 0.1, 1], [0.125, -0.3, 0.5, 0.1], face(normal));
    const boosted = flux(
      [1, 0.2 + u, 0.1 + v, 1],
      [0.125, u - 0.3, 0.5 + v, 0.1],
      face(normal, 0.6 * u + 0.8 * v),
    );
    expectClose(
      boosted,
      [mass, x + u * mass, y + v * mass, energy + u * x + v * y + ((u * u + v * v) / 2) * mass],
      1e-13,
    );
  });
});

describe('the expansion of a viscous gas', () => {
  /** The flux along x at its centre and start, given ρ, v and p there and their gradients. */
  function fluxAlongX(law, w, gradients, source = [0, 0, 0, 0]) {
    const profile = new Float64Array(4 * 6);
    conserved(law, w).forEach((value, k) => (profile[6 * k] = value));
    gradients.forEach(([density, u, v, pressure], axis) => {
      const energy = pressure / 0.4 + (density * (w[1] ** 2 + w[2] ** 2)) / 2 + w[0] * (w[1] * u + w[2] * v);
      [density, density * w[1] + w[0] * u, density * w[2] + w[0] * v, energy].forEach(
        (slope, k) => (profile[6 * k + 1 + axis] = slope),
      );
    });
    const out = new Float64Array(4);
    compute.serial(
      kernel(
        { ...expansionsOf(law, true), profile, source, out },
        ({ expand, termsAt, addFlux, profile, source, out }) => {
          addFlux(expand(profile, source), termsAt([0, 0], 0, 0), [1, 0], 0, out);
        },
      ),
    )();
    return [...out];
  }
  const law = air(2, { viscosity: 0.03 });

  test('resists pure shear with the stress τ p s, from the moments alone', () => {
    const kineticOnly = { ...law, diffusion: {} };
    expect(fluxAlongX(kineticOnly, [1.2, 0, 0, 2], [[0, 0, 5, 0]])[2]).toBeCloseTo(-0.03 * 5, 12);
  });

  test('has no stress from a force or a heat source', () => {
    const w = [1.2, 0.4, -0.7, 2];
    expectClose(
      fluxAlongX(law, w, [], [0, 3, -2, 5]),
      result(4, law.flux, conserved(law, w), face([1, 0])),
      1e-13,
    );
  });

  test('has the Navier-Stokes flux for any gradients, heat flux and Stokes hypothesis included', () => {
    const w = [1.2, 0.4, -0.7, 2];
    const gradients = [
      [0.3, -1.1, 0.5, 0.8],
      [-0.2, 0.9, 0.6, -1.5],
    ];
    const temperature = w[3] / (0.5 * w[0]);
    const slopes = [0, 1, 2, 3].flatMap((k) =>
      gradients.map((g) => (k < 3 ? g[k] : temperature * (g[3] / w[3] - g[0] / w[0]))),
    );
    const diffusive = result(4, law.diffusion.flux, [...w.slice(0, 3), temperature], slopes, face([1, 0]));
    const expected = result(4, law.flux, conserved(law, w), face([1, 0])).map(
      (value, k) => value - diffusive[k],
    );
    expectClose(fluxAlongX(law, w, gradients), expected, 1e-13);
  });
});

describe("on Ren's moving meshes", () => {
  const stream = { density: 1, velocity: [0.3, 0.7], pressure: 1 };

  test.each(Object.keys(REN_MOTIONS))('a uniform flow stays so under %s', async (motion) => {
    for (const spacing of [1, 0.5]) {
      expect(
        largestError((await finalValues(renCase(stream, REN_MOTIONS[motion], spacing))).values),
      ).toBeLessThan(1e-10);
    }
  });

  test('the vortex has errors near the published ones and third order, in one stage a step', async () => {
    const runs = [await renVortexError(0.5), await renVortexError(0.25)];
    [6.2e-2, 3.83e-3].forEach((published, k) =>
      expect(Math.abs(Math.log(runs[k].error / published))).toBeLessThan(Math.log(3)),
    );
    expect(orders(runs.map(({ error }) => error))[0]).toBeGreaterThan(2.8);
    expect(runs[0].stagesPerStep).toBe(1);
  });
});

test.each([
  ['mixed', [2, 2], 2],
  ['hexahedron', [2, 1, 1], 1],
])('a uniform flow stays so on %s cells that deform in every direction', async (shape, cells, order) => {
  const { values } = await finalValues(uniformFlowCase('gas-kinetic-dg', shape, cells, order), js);
  expect(largestError(values)).toBeLessThan(1e-12);
});

test("Sod's tube keeps its mass and is sharp, with next to no overshoot", async () => {
  const { values } = await simulate(sodCase('gas-kinetic-dg', { cells: [100] }), js);
  expect(values.mass).toBeCloseTo(0.5625, 13);
  expect(values['error.density.l1']).toBeLessThan(0.005);
  expect(values['range.min']).toBeGreaterThan(0.12);
  expect(values['range.max']).toBeLessThan(1.02);
});
