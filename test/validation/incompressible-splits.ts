import { Run } from '@kinemesh/core';
import { lagrangeElement } from '@kinemesh/sdk';
import { box, cavity, stateOf, type Result } from '../incompressible/cases.js';
import { wire } from '../support/cases.js';
import { atMost, within, type Finding, type Study } from '../support/studies.js';

type Solved = Pick<Result, 'simulation'>;

const CELLS = [94, 134, 190];
const GRADING = [{ middle: 10 }, { middle: 10 }];
const meshOf = ({ simulation }: Solved) => simulation.domains[0].mesh;

/** Interpolates one run's flow into another's state. */
function carryOver(from: Solved, to: Solved): void {
  const [source, target] = [stateOf(from), stateOf(to)];
  const { nodes } = meshOf(from).blocks[0];
  const locator = meshOf(from).locator();
  const { points, nodeCount } = meshOf(to);
  target.fill(0);
  for (let node = 0; node < nodeCount; node++) {
    const { cell, reference } = locator.locate([points[2 * node], points[2 * node + 1]])!;
    lagrangeElement('quad', 1)
      .tabulate(Float64Array.from(reference))
      .values.forEach((weight, a) => {
        for (let k = 0; k < 3; k++) target[3 * node + k] += weight * source[3 * nodes[4 * cell + a] + k];
      });
  }
}

async function solve(scheme: Record<string, unknown>, cells: number, start?: Solved, stopAfter?: number) {
  const time = { steady: true, tolerance: start ? 1e-5 : 1e-4 };
  const simulation = await wire(cavity(scheme, box([cells, cells], { grading: GRADING }), 5000, time));
  if (start) carryOver(start, { simulation });
  const { status, message } = await new Run(simulation).complete({ stopAfter });
  if (status === 'failed') throw new Error(message);
  return { simulation };
}

/** The least u on x = 0.5, of the quartic through the five nodes around it. */
function leastVelocity(run: Solved): number {
  const { points, nodeCount } = meshOf(run);
  const line = Array.from({ length: nodeCount }, (_, node) => node)
    .filter((node) => Math.abs(points[2 * node] - 0.5) < 1e-9)
    .map((node) => ({ y: points[2 * node + 1], u: stateOf(run)[3 * node] }))
    .sort((a, b) => a.y - b.y);
  const lowest = line.findIndex(({ u }) => line.every((other) => other.u >= u));
  const near = line.slice(lowest - 2, lowest + 3);
  const basis = (a: (typeof near)[0], y: number) =>
    near.reduce((product, b) => (b === a ? product : (product * (y - b.y)) / (a.y - b.y)), 1);
  const samples = Array.from({ length: 401 }, (_, k) => near[1].y + ((near[3].y - near[1].y) * k) / 400);
  return Math.min(...samples.map((y) => near.reduce((sum, a) => sum + a.u * basis(a, y), 0)));
}

/** The power of the spacing that explains three values. */
function observedOrder([coarse, medium, fine]: number[]): number {
  let [low, high] = [0.1, 6];
  while (high - low > 1e-6) {
    const order = (low + high) / 2;
    const [a, b, c] = CELLS.map((cells) => cells ** -order);
    if ((a - b) / (b - c) < (coarse - medium) / (medium - fine)) low = order;
    else high = order;
  }
  return low;
}

export default [
  {
    id: 'incompressible-splits',
    title: "Incompressible flow: Oxtoby and Malan's splits in the cavity at Re 5000",
    method:
      "The least u on x = 0.5, on 94², 134² and 190² quads that are ten times finer at the walls than in the middle. The reference is that of Oxtoby and Malan (2012) on 36,354 cells. Each split's equations are solved with `steadyMethod: newton`, from the nearest solution already found. The split's own iteration in pseudo-time then takes 100 steps from the finest solution, which it must leave as it is.",
    async run() {
      const byNewton = (type: string) => ({ type, steadyMethod: 'newton' });
      let start = await solve(byNewton('up-ac'), 48);
      const least: Record<string, number[]> = { 'up-ac': [], 'cnf-ac': [] };
      const findings: Finding[] = [];
      for (const cells of CELLS) {
        for (const [type, values] of Object.entries(least)) {
          start = await solve(byNewton(type), cells, start);
          values.push(leastVelocity(start));
          if (values.length < CELLS.length) continue;
          const iterated = stateOf(await solve({ type }, cells, start, 100));
          const drift = stateOf(start).reduce(
            (most, x, k) => (k % 3 < 2 ? Math.max(most, Math.abs(x - iterated[k])) : most),
            0,
          );
          const order = observedOrder(values);
          findings.push(
            within(`${type}: least u`, values[2], -0.4469, 1),
            {
              quantity: `${type}: order`,
              measured: order,
              expected: '2.0 ± 0.3',
              holds: Math.abs(order - 2) <= 0.3,
            },
            {
              quantity: `${type}: on the three meshes`,
              measured: values.map((u) => u.toFixed(5)).join(', '),
            },
            atMost(`${type}: largest change of velocity in pseudo-time`, drift, 1e-5),
          );
        }
      }
      const gap = 100 * Math.abs(least['up-ac'][2] / least['cnf-ac'][2] - 1);
      return [...findings, atMost('Difference between the splits, %', gap, 0.3)];
    },
  },
] satisfies Study[];
