import type { LinearSolver, Preconditioner } from '@kinemesh/linalg';
import type { MeshData } from '@kinemesh/mesh';
import type { Body } from '../contracts/body.js';
import type { Coupler, Transfer } from '../contracts/coupler.js';
import type { Discretisation } from '../contracts/discretisation.js';
import type { FieldValues } from '../contracts/field.js';
import type { Integrator } from '../contracts/integrator.js';
import type { Material } from '../contracts/material.js';
import type { MeshFormat } from '../contracts/mesh-format.js';
import type { Monitor } from '../contracts/monitor.js';
import type { Mover } from '../contracts/mover.js';
import type { Network } from '../contracts/network.js';
import { defineRegistry } from './registry.js';

export const discretisations = defineRegistry<Discretisation>('discretisations', 'discretisation');
export const materials = defineRegistry<Material>('materials', 'material');
export const integrators = defineRegistry<Integrator>('integrators', 'integrator');
export const movers = defineRegistry<Mover>('movers', 'mover');
export const couplers = defineRegistry<Coupler>('couplers', 'coupler');

export const bodies = defineRegistry<Body>('bodies', 'body');
export const transfers = defineRegistry<Transfer>('transfers', 'transfer');
export const monitors = defineRegistry<Monitor>('monitors', 'monitor');
export const meshSources = defineRegistry<MeshData>('meshes', 'mesh generator');
export const meshFormats = defineRegistry<MeshFormat>('mesh-formats', 'mesh format');
export const linearSolvers = defineRegistry<LinearSolver>('solvers', 'linear solver');
export const preconditioners = defineRegistry<Preconditioner>('preconditioners', 'preconditioner');
/** Known solutions, which a case may name wherever it would write out a state. */
export const states = defineRegistry<FieldValues>('states', 'state');
/** Ways for processes to share a run. An entry gives nothing unless this process was started as one of its kind. */
export const networks = defineRegistry<Network | undefined>('networks', 'network');
