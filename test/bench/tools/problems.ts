import { join } from 'node:path';
import { box as square, flowCase } from '../../incompressible/cases.js';
import { box, probe, solidCase } from '../../solids/cases.js';
import { root } from '../../support/cases.js';

export const FORWARD_STEP = join(root, 'examples/forward-step/case.yaml');

/** The settings that give the forward step about so many nodes. dg-ale has 16 in a cell. */
export function forwardStepOf(discretisation: string, nodes: number) {
  const cells = discretisation === 'dg-ale' ? nodes / 16 : nodes;
  // Its area is 2.52, and every block's sides are multiples of a fifth.
  const spacing = 0.2 / Math.round(0.2 * Math.sqrt(cells / 2.52));
  return {
    'domains.fluid.discretisation': discretisation,
    'domains.fluid.mesh.spacing': spacing,
    output: {},
  };
}

export const CAVITY = { cells: 128, side: 0.1 };

/** That of OpenFOAM's tutorial, at Re 100. */
export function tutorialCavity(step?: number, monitors = {}, cells = CAVITY.cells) {
  const domain = {
    mesh: square([cells, cells], { to: [CAVITY.side, CAVITY.side] }),
    viscosity: 0.001,
    boundaries: { ymax: { type: 'wall', velocity: [1, 0] }, default: 'wall' },
  };
  return flowCase('auto', domain, { time: { end: 0.25, step }, monitors });
}

export const BEAM = { size: [10, 1, 1], cells: [200, 12, 12] };

export function steelCantilever(discretisation: unknown, cells = BEAM.cells) {
  const domain = {
    mesh: box(BEAM.size, cells),
    material: { type: 'linear-elastic', density: 7800, young: 210e9, poisson: 0.3 },
    discretisation,
    bodyForce: [0, 0, -9.81],
    boundaries: { xmin: 'fixed' },
  };
  return solidCase(domain, { monitors: { tip: probe([10, 0.5, 0.5]) } });
}
