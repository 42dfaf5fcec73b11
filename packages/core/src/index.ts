export { option, type NamedFaces } from './case/marks.js';
export { OptionError } from './case/problems.js';
export type { Body } from './contracts/body.js';
export type { Boundary, BoundaryMotion, Conditions } from './contracts/conditions.js';
export type * from './contracts/coupler.js';
export type { Discretisation, Fault } from './contracts/discretisation.js';
export { componentsOf, type Field, type FieldValues } from './contracts/field.js';
export type { FinerMoves, NodalMomenta } from './contracts/finer-moves.js';
export type * from './contracts/forms.js';
export type { Geometry } from './contracts/geometry.js';
export type { Hooks, Outcome, StepRecord } from './contracts/hooks.js';
export { StepRejected, type Integrator, type StepReport, type TimeSettings } from './contracts/integrator.js';
export type { Material } from './contracts/material.js';
export type { MeshFormat } from './contracts/mesh-format.js';
export type { Monitor, Table } from './contracts/monitor.js';
export type { Mover, PositionMover, VelocityMover } from './contracts/mover.js';
export type { Network } from './contracts/network.js';
export type { Partition } from './contracts/partition.js';
export type { NodeConstraints } from './contracts/node-constraints.js';
export type { Attachment, SecondOrderForm, StepRule } from './contracts/second-order.js';
export type { State } from './contracts/state.js';
export type { Sampler, View } from './contracts/view.js';
export { definePlugin, type Plugin } from './registry/plugin.js';
export * from './registry/registries.js';
export {
  defineRegistry,
  Choice,
  type ComponentSpec,
  type Entry,
  type Registry,
  type Sample,
} from './registry/registry.js';
export { decodeText } from './text/decode.js';
export { defineToken, type Token } from './wiring/token.js';
export { tokens, type Components, type Log } from './wiring/tokens.js';

// For the command and other hosts of a run; plugins do not see these.
export { CaseDocument, type CaseRecipe } from './case/document.js';
export { readCompareSection } from './case/compare-section.js';
export { caseJsonSchema, optionsSchema, type JsonSchema } from './case/json-schema.js';
export { parseSetting, parseValue, type Setting } from './case/settings.js';
export { CaseChanged } from './output/checkpoints.js';
export { csvLine } from './output/csv.js';
export { FILES, fileStem, OutputError, OutputFolder } from './output/folder.js';
export type { Picture } from './output/picture.js';
export { piecesOf, readVtu } from './output/read-vtu.js';
export {
  loadLastState,
  plannedFiles,
  resolvedText,
  runToFolder,
  type RunRequest,
  type RunResult,
} from './output/results.js';
export { VERSION, type Summary } from './output/summary.js';
export { Catalogue } from './registry/catalogue.js';
export { pluginFault } from './registry/plugin.js';
export { holding, objection, showDeclared, type Situation } from './registry/support.js';
export { Ranks } from './ranks/ranks.js';
export { Run } from './run/run.js';
export type { Domain } from './setup/domain.js';
export { readMeshFile } from './setup/mesh.js';
export { runScope, setUp, type Environment, type Simulation } from './setup/simulation.js';
export { brief, escapeMarkup } from './text/format.js';
export { suggest } from './text/suggest.js';
