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
export type { ConservationLaw, Constraint, Diffusion, Face, Gas, NodalMaterial } from './law.js';
export { limiters, type Limiter } from './limiter.js';
export { admissibility, faultFinder, physicalFraction, sourceTerm, stateAtPoints } from './nodal-state.js';
export { nodalView } from './nodal-view.js';
export { faceFlux, fluxes } from './numerical-flux.js';
export type { FourPointFlux, NumericalFlux, TwoPointFlux } from './numerical-flux.js';
export type { EntropyPair, ExactRiemann, FanBound, ScalarLaw, SpecificEntropy, WaveFan } from './riemann.js';
export { scalarLaw } from './scalar-law.js';
export {
  turbulenceModels,
  turbulentGas,
  type EddyViscosityModel,
  type TurbulentPoint,
} from './turbulence.js';
export { lawToken } from './tokens.js';
export { dot, placeOf, readRow, writeRow } from './vectors.js';
export { solidBoundaries, type SolidBoundary } from './solid/boundary.js';
export { solidMaterial, type ElasticLaw, type SolidMaterial } from './solid/material.js';
export { loadHistory } from './solid/load-history.js';
export { structure, type Structure } from './structure/structure.js';
export type { Motion, PointMap, StructuralModel, Supports, Weights } from './structure/model.js';
export { linearPointMap } from './structure/point-map.js';
export { symmetricEigen } from './structure/symmetric-eigen.js';
