export { prepare, run, type CaseSource, type RunOptions, type SetUpOptions } from './api.js';
export { bundledPlugins } from './bundled.js';
export { compare, type CompareOptions, type CompareResult } from './compare/compare.js';
export { main } from './main.js';
export { verify, type VerifyOptions } from './verify.js';
export { onRanks } from './ranks.js';
