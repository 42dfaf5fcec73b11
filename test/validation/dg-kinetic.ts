import { bluntBodyCase, couetteCase, cylinderCase, pitotRatio, renVortexError } from '../dg/cases.js';
import { orders, simulate } from '../support/cases.js';
import { atLeast, atMost, listed, within, type Study } from '../support/studies.js';

const PUBLISHED = [6.2e-2, 3.83e-3, 2.59e-4];
const SPACINGS = [0.5, 0.25, 0.125];

const vortex: Study = {
  id: 'dg-kinetic-vortex',
  title: "gas-kinetic-dg: Ren's vortex on a deforming mesh",
  method:
    'The vortex crosses a periodic square once (Ren, Xu and Shyy 2016, table 3). The error is that of the mean density ' +
    'of the cells, integrated. The paper gives neither its step nor its numerical collision time, hence the margin.',
  async run() {
    const errors = [];
    for (const spacing of SPACINGS) errors.push((await renVortexError(spacing)).error);
    return [
      ...errors.map((error, k) => ({
        quantity: `Error at h = ${SPACINGS[k]}`,
        measured: error,
        expected: `${PUBLISHED[k]}, within a factor 3`,
        holds: Math.abs(Math.log(error / PUBLISHED[k])) <= Math.log(3),
      })),
      atLeast('Last order', orders(errors)[1], 2.8),
    ];
  },
};

const steady: Study = {
  id: 'dg-kinetic-steady',
  title: 'gas-kinetic-dg: a cylinder, a bow shock and Couette flow',
  method:
    'Inviscid flow at Mach 0.3 past half a cylinder has no drag; the meshes have 12 × 10 to 48 × 40 cells of order 4. At ' +
    "Mach 8, on 32² curved quads, the pressure at its nose is Rayleigh's. Couette flow is that of dg-ale, on 8² and 16² cells.",
  async run() {
    const scheme = 'gas-kinetic-dg';
    const cylinders = [];
    for (const k of [1, 2, 4]) cylinders.push(await simulate(cylinderCase(scheme, [12 * k, 10 * k])));
    const drags = cylinders.map(({ values }) => Math.abs(values['loads.cd']));
    const blunt = await simulate(bluntBodyCase(scheme, 8, { cells: [32, 32] }));
    const errors = [];
    for (const cells of [8, 16]) {
      const source = couetteCase(scheme, { cells: [cells, cells] }, { steady: true, tolerance: 1e-5 });
      errors.push((await simulate(source)).values['error.temperature.l1']);
    }
    const inviscid = [...cylinders, blunt];
    return [
      atLeast(`Last order of the drag (${listed(drags)})`, orders(drags)[1], 2.5),
      within('Pressure at the nose', blunt.values.nose, Number(pitotRatio(8).toFixed(2)), 1),
      atMost(
        'Largest last residual of those four',
        Math.max(...inviscid.map(({ residual }) => residual!)),
        1e-8,
      ),
      { quantity: 'Their cycles', measured: inviscid.map(({ step }) => step).join(', ') },
      atLeast(`Couette order (errors ${listed(errors)})`, orders(errors)[0], 2.8),
    ];
  },
};

export default [vortex, steady];
