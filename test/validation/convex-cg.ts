import { lagrangianVortex, noh, saltzman, swirl, vortex } from '../convex-cg/cases.js';
import { relativeErrors, samples, solve } from '../convex-cg/support.js';
import { noShared, shared, simulate } from '../support/cases.js';
import { atLeast, atMost, within, type Finding, type Study } from '../support/studies.js';

const NORMS = { l1: 'δ₁', linf: 'δ∞' };
/** The paper on moving meshes lumps the masses. */
const LUMPED = { massMatrix: 'lumped' };

/** Errors on a series of meshes beside the published ones, times a margin, and the rates on the last two. */
async function series(caseOn, published, margin, leastRates = {}, label = ''): Promise<Finding[]> {
  const findings: Finding[] = [];
  const errors = [];
  for (const [cells, figures] of published) {
    const result = await solve(caseOn(cells));
    errors.push(relativeErrors(result));
    for (const [norm, figure] of Object.entries(figures)) {
      const quantity = `${label}${NORMS[norm]}, ${result.domain.discretisation.nodes} nodes`;
      const finding = atMost(quantity, errors.at(-1)[norm], margin * figure);
      findings.push({ ...finding, expected: `≤ ${margin} × ${figure.toExponential(2)}` });
    }
  }
  const rateOf = (norm) => Math.log2(errors.at(-2)[norm] / errors.at(-1)[norm]);
  const rates = Object.entries(leastRates).map(([norm, least]) =>
    atLeast(`Rate of ${NORMS[norm]}`, rateOf(norm), least),
  );
  return [...findings, ...rates];
}

async function saltzmanUnder(mover: string): Promise<Finding[]> {
  const result = await solve(saltzman(mover, {}), { mayFail: true });
  const reached = atLeast(`\`${mover}\`: time reached with no cell inverted`, result.time, 0.6);
  if (!reached.holds) return [reached];
  const points = samples(result);
  const plateau = points.filter(({ x: [x] }) => x > 0.65 && x < 0.75);
  const total = (value) => plateau.reduce((sum, point) => sum + point.volume * value(point), 0);
  const shock = Math.max(...points.filter(({ u }) => u[0] > 2.5).map(({ x }) => x[0]));
  return [
    reached,
    within(`\`${mover}\`: position of the shock`, shock, 0.8, 2.5),
    within(
      `\`${mover}\`: mean density over 0.65 < x < 0.75`,
      total(({ u }) => u[0]) / total(() => 1),
      3.999,
      3,
    ),
  ];
}

const studies: Study[] = [
  {
    id: 'convex-cg-saltzman',
    title: "convex-cg: Saltzman's piston",
    method:
      'A piston drives a strong shock through 100 × 10 skewed pairs of quadratic triangles, to t = 0.6. Guermond, Popov ' +
      'and Saavedra (2020) show it without smoothing; here a cell at the piston then inverts, and the run is refused.',
    run: async () => [...(await saltzmanUnder('lagrangian-strain')), ...(await saltzmanUnder('lagrangian'))],
  },
  {
    id: 'convex-cg-naca',
    title: 'convex-cg: transonic NACA 0012',
    method:
      "Mach 0.8 at 1.25° on SU2's mesh of 5,233 nodes, with only the discretisation's name changed. SU2's figures are " +
      'those of another scheme on the same mesh, not exact ones.',
    async run() {
      if (noShared) throw new Error('It needs ../shared.');
      const set = { 'domains.fluid.discretisation': 'convex-cg' };
      const { status, step, values } = await simulate(shared('cases/naca0012.yaml'), { set });
      return [
        { quantity: 'Steps to converge on the monitors', measured: step, holds: status === 'converged' },
        { quantity: 'Residual', measured: values.residual },
        within('Lift coefficient', values['loads.cl'], 0.3285, 5),
        within('Drag coefficient', values['loads.cd'], 0.02148, 5),
      ];
    },
  },
  {
    id: 'convex-cg-swirl',
    title: 'convex-cg: swirling flow of a scalar',
    method:
      'The entropy viscosity over that of smoothness, with consistent masses and global bounds, on nearly equilateral ' +
      'triangles with the boundary held, at the default step. The figures are from Table 2 of Guermond and Popov (2017), on other meshes. ' +
      'The excess is the entropy viscosity beside the boundary, where u and the range of u⁴ that divides it are near 0. ' +
      'Without the limiter the paper has 1.62e-2 and 5.39e-3, four to five times our errors. Its limiter gains a factor of 8 and 17, ' +
      'where ours gains nothing, and its limited figures are within twice those of no entropy viscosity at all.',
    run() {
      const scheme = {
        lowOrder: { type: 'smoothness', weighting: 'uniform' },
        highOrder: { type: 'entropy-residual', cap: 'low-order' },
        massMatrix: 'consistent',
        limiter: { type: 'zalesak', bounds: [-1, 1] },
      };
      const published = [
        [80, { linf: 1.97e-3 }],
        [160, { linf: 3.2e-4 }],
      ];
      return series((cells) => ({ ...swirl(cells, scheme), time: { end: 1 } }), published, 1.5, {
        linf: 1.7,
      });
    },
  },
  {
    id: 'convex-cg-noh',
    title: "convex-cg: Noh's implosion on a moving mesh",
    method:
      'Gas at a pressure of 1e-15 falls onto a point, to t = 0.6, on quadratic triangles under `lagrangian-strain`, ' +
      'with lumped masses and `cfl: 0.4`. The figures are from Table 5 of Guermond, Popov and Saavedra (2020).',
    run: async () => [
      ...(await series((cells) => noh(cells, { order: 1 }), [[60, { l1: 0.548 }]], 1.3, {}, 'First order: ')),
      ...(await series(
        (cells) => noh(cells, LUMPED),
        [
          [60, { l1: 0.151 }],
          [120, { l1: 8.07e-2 }],
        ],
        1.3,
      )),
    ],
  },
  {
    id: 'convex-cg-lagrangian-vortex',
    title: 'convex-cg: isentropic vortex on a Lagrangian mesh',
    method:
      'Quartic triangles follow the gas to t = 2, with lumped masses. The figures are from Table 3 and Figure 5 of ' +
      'Guermond, Popov and Saavedra (2020), whose quartic mesh of 441 nodes tangles at t = 3.48.',
    async run() {
      const tangling = async (order) =>
        (await solve(lagrangianVortex(20, order, 5, LUMPED), { mayFail: true })).time;
      const published = [
        [80, { l1: 1.33e-3, linf: 3.03e-2 }],
        [160, { l1: 3.38e-4, linf: 8.11e-3 }],
      ];
      return [
        within('Straight triangles, 441 nodes, tangle at', await tangling(1), 1.81, 10),
        atLeast('Quartic triangles, 441 nodes, tangle at', await tangling(4), 2.5),
        ...(await series((cells) => lagrangianVortex(cells, 4, 2, LUMPED), published, 1.5, {
          l1: 1.8,
          linf: 1.7,
        })),
      ];
    },
  },
  {
    id: 'convex-cg-vortex',
    title: 'convex-cg: isentropic vortex on a fixed mesh',
    method:
      'The vortex of Guermond, Nazarov, Popov and Tomas (2018), on triangles to t = 2, with the default options and `cfl: 0.45`, against its 0.2. ' +
      "δ sums the relative errors of density, momentum and energy; the figures are those of the paper's Table 6.",
    run: () =>
      series(
        (cells) => ({ ...vortex(cells, {}), time: { end: 2, cfl: 0.45 } }),
        [
          [80, { l1: 1.99e-3, linf: 9.4e-2 }],
          [160, { l1: 4.16e-4, linf: 2.05e-2 }],
          [320, { l1: 8.11e-5, linf: 4.68e-3 }],
        ],
        1.5,
        { linf: 1.9 },
      ),
  },
];

export default studies;
