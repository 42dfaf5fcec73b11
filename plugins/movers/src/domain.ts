import { tokens, type Communicator, type Compute, type Mesh, type NodeConstraints } from '@kinemesh/sdk';

/** What every mover is given. */
export const domainServices = {
  compute: tokens.compute,
  mesh: tokens.mesh,
  constraints: tokens.constraints,
  communicator: tokens.communicator,
};

export interface Domain {
  readonly compute: Compute;
  readonly mesh: Mesh;
  readonly constraints: NodeConstraints;
  /** Of the mesh's nodes. */
  readonly communicator: Communicator;
}

/** Whether any rank has one of some nodes. */
export function anywhere({ communicator }: Domain, nodes: Int32Array): boolean {
  return communicator.max(nodes.length) > 0;
}
