import { dot, kernel, type EddyViscosityModel, type Vec } from '@kinemesh/sdk';

type TurbulentPoint = Parameters<EddyViscosityModel['eddyViscosity']>[0];

/** The names are those of Allmaras, Johnson and Spalart (2012). */
const base = {
  cb1: 0.1355,
  cb2: 0.622,
  sigma: 2 / 3,
  kappa: 0.41,
  cw2: 0.3,
  cw3: 2,
  cv1: 7.1,
  cv2: 0.7,
  cv3: 0.9,
};
const constants = {
  ...base,
  cw1: base.cb1 / base.kappa ** 2 + (1 + base.cb2) / base.sigma,
  ct3: 1.2,
  ct4: 0.5,
  cn1: 16,
  rLimit: 10,
};

const chiOf = ({ density, viscosity, values }: TurbulentPoint): number => (density * values[0]) / viscosity;

const fv1 = kernel(constants, ({ cv1 }, chi: number) => chi ** 3 / (chi ** 3 + cv1 ** 3));

/** ρ (ν + ν̃ fn) / σ. Below zero, fn keeps it positive. */
const diffusion = kernel({ ...constants, chiOf }, ({ cn1, sigma, chiOf }, point: TurbulentPoint) => {
  const chi = chiOf(point);
  const cube = Math.min(chi, 0) ** 3;
  return (point.viscosity / sigma) * (1 + (chi * (cn1 + cube)) / (cn1 - cube));
});

function vorticityOf(dimension: number, slopes: Vec): number {
  let squared = 0;
  for (let i = 1; i < dimension; i++) {
    for (let j = 0; j < i; j++) squared += (slopes[i * dimension + j] - slopes[j * dimension + i]) ** 2;
  }
  return Math.sqrt(squared);
}

/** S̃, which is bent so that it never falls below a tenth of the vorticity. */
const modifiedVorticity = kernel(constants, ({ cv2, cv3 }, vorticity: number, correction: number) => {
  if (correction >= -cv2 * vorticity) return vorticity + correction;
  const bent = (cv2 * cv2 * vorticity + cv3 * correction) / ((cv3 - 2 * cv2) * vorticity - correction);
  return vorticity * (1 + bent);
});

const fw = kernel(constants, ({ cw2, cw3 }, r: number) => {
  const g = r + cw2 * (r ** 6 - r);
  return g * Math.pow((1 + cw3 ** 6) / (g ** 6 + cw3 ** 6), 1 / 6);
});

/** Production less destruction, per unit mass. */
const growth = kernel(
  { ...constants, fv1, fw, modifiedVorticity },
  (model, nuTilde: number, chi: number, vorticity: number, distance: number) => {
    const { cb1, cw1, ct3, kappa } = model;
    const nearWall = nuTilde * (1 / distance) ** 2;
    if (nuTilde < 0) return nuTilde * (cb1 * (1 - ct3) * vorticity + cw1 * nearWall);

    const fv2 = 1 - chi / (1 + chi * model.fv1(chi));
    const ft2 = ct3 * Math.exp(-model.ct4 * chi * chi);
    const wallRate = nearWall / kappa ** 2;
    const modified = model.modifiedVorticity(vorticity, wallRate * fv2);
    const r = wallRate < model.rLimit * modified ? wallRate / modified : model.rLimit;
    return nuTilde * (cb1 * (1 - ft2) * modified - (cw1 * model.fw(r) - (cb1 / kappa ** 2) * ft2) * nearWall);
  },
);

/** In conservation form, with ft2 and without the trip: Anderson and Newman's eq. 6 to 12. */
export function negativeSpalartAllmaras(
  dimension: number,
  { ambient, prandtl }: { ambient: number; prandtl: number },
): EddyViscosityModel {
  const uses = { ...constants, dimension, ambient, chiOf, fv1, diffusion, growth, vorticityOf, dot };
  return {
    variables: ['nuTilde'],
    prandtl,
    ambient: kernel(uses, ({ ambient }, _, density, viscosity) => (ambient * viscosity) / density),
    eddyViscosity: kernel(uses, ({ chiOf, fv1 }, point) => {
      const chi = Math.max(chiOf(point), 0);
      return point.viscosity * chi * fv1(chi);
    }),
    diffusion: kernel(uses, ({ diffusion }, _, point) => diffusion(point)),
    source: kernel(uses, (uses, _, point, gradients, distance) => {
      const { dimension, dot } = uses;
      const { density, values } = point;
      const vorticity = uses.vorticityOf(dimension, gradients.velocity);
      const spreading = (uses.cb2 / uses.sigma) * dot(dimension, gradients.values, gradients.values);
      const stratified =
        (uses.diffusion(point) / density) * dot(dimension, gradients.density, gradients.values);
      return (
        density * (uses.growth(values[0], uses.chiOf(point), vorticity, distance) + spreading) - stratified
      );
    }),
  };
}
