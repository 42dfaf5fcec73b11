import { nodalView, type ConservationLaw, type IncompressibleFluid, type View } from '@kinemesh/sdk';
import type { ControlVolumes } from './geometry/control-volumes.js';

interface Solution {
  readonly cells: ControlVolumes;
  readonly law: ConservationLaw | IncompressibleFluid;
  readonly state: Float64Array;
}

export function viewOf({ cells, law, state }: Solution): View {
  const { compute, mesh, geometry, dual, now } = cells;
  const blocks = mesh.blocks.map(({ nodes }) => ({
    nodes: mesh.periodicity ? nodes.map((vertex) => dual.nodeOf[vertex]) : nodes,
  }));
  // Interpolating the nodes' pressures makes a wall's traction add up to the very force that the scheme exerts.
  const solution = { state, blocks, degree: 1, continuous: true, interpolate: 'fields' as const };
  return nodalView(
    { compute, mesh, geometry, law },
    { ...solution, masses: now.metrics.volumes, communicator: cells.communicator },
  );
}
