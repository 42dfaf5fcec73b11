import type { Compute } from '@kinemesh/compute';
import type { Communicator } from '@kinemesh/linalg';
import type { Mesh } from '@kinemesh/mesh';
import type { Conditions } from '../contracts/conditions.js';
import type { Coupling } from '../contracts/coupler.js';
import type { Discretisation } from '../contracts/discretisation.js';
import type { Geometry } from '../contracts/geometry.js';
import type { Hooks } from '../contracts/hooks.js';
import type { TimeSettings } from '../contracts/integrator.js';
import type { Material } from '../contracts/material.js';
import type { NodeConstraints } from '../contracts/node-constraints.js';
import type { Partition } from '../contracts/partition.js';
import type { State } from '../contracts/state.js';
import type { View } from '../contracts/view.js';
import type { Choice } from '../registry/registry.js';
import { defineToken, type Token } from './token.js';

/** Creates the components that an entry's own options name: its flux, its linear solver. */
export interface Components {
  create<Component>(choice: Choice<Component>): Component;
  /** The same, with one more service on offer to what is created. */
  with<Service>(token: Token<Service>, service: Service): Components;
}

export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

/** The services that an entry can list under `inject`. */
export const tokens = {
  // One for each run.
  compute: defineToken<Compute>('compute'),
  hooks: defineToken<Hooks>('hooks'),
  log: defineToken<Log>('log'),
  time: defineToken<TimeSettings>('time'),
  /** The columns of the monitors created so far. */
  columns: defineToken<readonly string[]>('columns'),
  coupling: defineToken<Coupling>('coupling'),

  // One for each component.
  components: defineToken<Components>('components'),
  state: defineToken<State>('state'),

  // One for each domain, in the order they come to exist: a component can ask for those before it.
  dimension: defineToken<number>('dimension'),
  mesh: defineToken<Mesh>('mesh'),
  partition: defineToken<Partition>('partition'),
  /** That of the mesh's nodes; for an integrator, that of the discretisation. */
  communicator: defineToken<Communicator>('communicator'),
  material: defineToken<Material>('material'),
  conditions: defineToken<Conditions>('conditions'),
  constraints: defineToken<NodeConstraints>('constraints'),
  geometry: defineToken<Geometry>('geometry'),
  discretisation: defineToken<Discretisation>('discretisation'),
  view: defineToken<View>('view'),
} as const;
