import { discretisations, faceFlux, faultFinder, fluxes, heldValues } from '@kinemesh/sdk';
import { lawToken, nodalView, sourceTerm, stateAtPoints, tokens, z } from '@kinemesh/sdk';
import type { Conditions, Discretisation, FluidBoundary, Token } from '@kinemesh/sdk';
import { Equations } from './equations.js';
import { withMargins } from './margins.js';
import { Nodes } from './nodes.js';
import { ALE_FORMS, type Problem } from './problem.js';

type ComponentSpec = Discretisation['defaultIntegrators'][number];

const schema = z.object({
  degree: z.int().min(1).max(3).default(1).describe('Of the polynomials in a cell.'),
  ale: z
    .enum(ALE_FORMS)
    .default('method-2')
    .describe(
      "Anderson and Newman's forms of the time derivative. The inconsistent one is a negative control.",
    ),
  shockCapturing: z
    .boolean()
    .default(true)
    .describe('Adds a viscosity at shocks, and at any jump in a scalar.'),
  capturingFactor: z.number().positive().default(1).describe('Scales that viscosity.'),
  flux: fluxes
    .choice('roe')
    .describe('Through open boundaries. Other laws than gases take upwind or rusanov.'),
});

/** For each block, the nodes of cell after cell. Periodic images count as one. */
function cellNodesOf({ blocks, distinct }: Problem['space']): Int32Array[] {
  return blocks.map(({ nodes }) => nodes.map((node) => distinct[node]));
}

/** The error allowed in time falls with the spacing as that in space does, so that refining shows the full order. */
function integratorsFor({ mesh, partition, space: { degree } }: Problem): ComponentSpec[] {
  const cellCount = partition.cells.part?.total ?? mesh.cellCount;
  const accuracy = Math.min(1e-3, (degree / cellCount ** (1 / mesh.dimension)) ** (degree + 1));
  return [
    { type: 'implicit-steady', method: 'newton-krylov', control: 'anderson' },
    { type: degree === 1 ? 'bdf2' : 'bdf3', accuracy: Number(accuracy.toPrecision(2)), minCfl: 0.5 / degree },
  ];
}

export const supg = discretisations.entry({
  name: 'supg',
  description: 'Streamline-upwind Petrov-Galerkin finite elements of degree 1 to 3, implicit in time.',
  supports: { periodic: ['translation', { name: 'rotation', material: 'scalar' }] },
  needs: { material: ['flux'], inWords: 'a gas or another conservation law' },
  // One layer gives the equations of a rank's nodes. The second lets the parts' preconditioners overlap.
  overlap: 2,
  offers: ['residual'],
  // On a deforming mesh the totals drift with the square of the step.
  guarantees: { order: 2, conservation: false, fixedMeshConservation: true, geometricConservation: true },
  schema,
  inject: {
    compute: tokens.compute,
    components: tokens.components,
    store: tokens.state,
    mesh: tokens.mesh,
    partition: tokens.partition,
    geometry: tokens.geometry,
    law: lawToken,
    conditions: tokens.conditions as Token<Conditions<FluidBoundary>>,
  },
  create(
    { degree, ale, shockCapturing, capturingFactor, ...options },
    { compute, components, store, mesh, partition, geometry, law, conditions },
  ) {
    const space = mesh.lagrangeSpace(degree);
    const communicator = partition.share((cells) => cellNodesOf(cells.lagrangeSpace(degree)));
    if (!law.gas) options.flux.defaults = ['upwind', 'rusanov'];
    const flux = components.create(options.flux);
    const problem: Problem = {
      compute,
      mesh,
      partition,
      geometry,
      space,
      cellNodes: cellNodesOf(space),
      communicator,
      law,
      boundaries: conditions.boundaries.filter(({ cut }) => !cut),
      source: sourceTerm(law, conditions),
      flux: faceFlux(law, { ...flux, evaluate: flux.upwind ?? flux.evaluate }, geometry.moving),
      ale,
      capturing: shockCapturing ? capturingFactor : 0,
    };

    const nodes = new Nodes(problem);
    const state = store.array(
      'state',
      stateAtPoints(compute, law, conditions.initial, nodes.positions),
      communicator,
    );
    const held = heldValues(
      compute,
      { law, place: nodes.place, velocity: nodes.velocity },
      problem.boundaries.map((boundary) => ({ ...boundary, nodes: nodes.on(boundary.faces) })),
    );
    held.imposing()(0, state);
    communicator.exchange(state);

    const blocks = problem.cellNodes.map((nodes) => ({ nodes }));
    const nodeCount = communicator.part?.total ?? space.distinctCount;
    return {
      nodes: nodeCount,
      unknowns: nodeCount * law.size,
      communicator,
      forms: { residual: new Equations(problem, nodes, held, state, store) },
      defaultIntegrators: integratorsFor(problem),
      view: nodalView(
        { compute, mesh, geometry, law },
        { state, blocks, degree, continuous: true, interpolate: 'state' },
      ),
      findFault: faultFinder(compute, withMargins(problem, state), state, (node) =>
        nodes.place(node, 0).slice(0, mesh.dimension),
      ),
    };
  },
});
