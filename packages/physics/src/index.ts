export { conservationLaw } from './conservation-law.js';
export type { EquationOfState } from './equation-of-state.js';
export { evaluator } from './field-values.js';
export { fluidBoundaries, type FluidBoundary } from './fluid-boundary.js';
export { gasLaw } from './gas-law.js';
export {
  incompressibleBoundaries,
  type IncompressibleBoundary,
  type IncompressibleFluid,
} from './incompressible.js';
export { heldValues } from './held-values.js';
export { boundaryDiffusion } from './boundary-diffusion.js';
export type { ConservationLaw, Face } from './law.js';
export { admissibility, faultFinder, physicalFraction, sourceTerm, stateAtPoints } from './nodal-state.js';
export { nodalView } from './nodal-view.js';
export { faceFlux, fluxes } from './numerical-flux.js';
export type { FourPointFlux, NumericalFlux, TwoPointFlux } from './numerical-flux.js';
export type { EntropyPair, WaveFan } from './riemann.js';
export { scalarLaw } from './scalar-law.js';
export { turbulenceModels, turbulentGas, type EddyViscosityModel } from './turbulence.js';
export { lawToken } from './tokens.js';
export { dot, placeOf, readRow, writeRow } from './vectors.js';
export { solidBoundaries, type SolidBoundary } from './solid/boundary.js';
export { solidMaterial, type SolidMaterial } from './solid/material.js';
export { loadHistory } from './solid/load-history.js';
export { structure, type Structure } from './structure/structure.js';
export type { StructuralModel } from './structure/model.js';
export { linearPointMap } from './structure/point-map.js';
export { symmetricEigen } from './structure/symmetric-eigen.js';
