export type { Backend, Compute, ComputeSettings, LoopOptions, LoopReport, Vectorisation } from './compute.js';
export { createCompute } from './create-compute.js';
export { directional, jacobian } from './differentiation.js';
export { InputError, NumericalError } from './errors.js';
export { ExpressionError } from './expression/error.js';
export { constantExpression, type Expression } from './expression/expression.js';
export { Parameters } from './expression/parameters.js';
export { kernel, type Argument, type DataArray, type Vec } from './kernel.js';
export { denseInverse, denseSolve } from './dense.js';
