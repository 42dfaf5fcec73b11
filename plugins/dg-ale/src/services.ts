import { lawToken, tokens } from '@kinemesh/sdk';
import type {
  Components,
  Compute,
  Conditions,
  ConservationLaw,
  FluidBoundary,
  Geometry,
  Mesh,
  Partition,
  State,
  TimeSettings,
  Token,
} from '@kinemesh/sdk';

/** What both schemes are built from. */
export interface SchemeServices {
  readonly compute: Compute;
  readonly components: Components;
  readonly state: State;
  readonly time: TimeSettings;
  readonly mesh: Mesh;
  readonly partition: Partition;
  readonly law: ConservationLaw;
  readonly conditions: Conditions<FluidBoundary>;
  readonly geometry: Geometry;
}

export const inject = {
  compute: tokens.compute,
  components: tokens.components,
  state: tokens.state,
  time: tokens.time,
  mesh: tokens.mesh,
  partition: tokens.partition,
  law: lawToken,
  conditions: tokens.conditions as Token<Conditions<FluidBoundary>>,
  geometry: tokens.geometry,
};
