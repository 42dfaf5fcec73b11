import { discretisations, faultFinder, fluxes, lawToken, OptionError } from '@kinemesh/sdk';
import { sourceTerm, stateAtPoints, tokens, z } from '@kinemesh/sdk';
import type { Conditions, FluidBoundary, IncompressibleBoundary, Token } from '@kinemesh/sdk';
import { defaultIntegrators } from './default-integrators.js';
import { rateForm } from './forms/rate-form.js';
import { residualForm } from './forms/residual-form.js';
import { aleSchemes } from './geometry/ale-schemes.js';
import { ControlVolumes } from './geometry/control-volumes.js';
import { heldOnDual } from './held-values.js';
import { flowSchemeOption, incompressibleFlow, isIncompressible } from './incompressible/index.js';
import { limiters } from './limiters.js';
import { momentaOf } from './momenta.js';
import type { Problem } from './problem.js';
import { StepSize } from './step-size.js';
import { viewOf } from './view.js';

const schema = z.object({
  flux: fluxes.choice('hllc', 'upwind', 'rusanov').describe('The convective flux.'),
  order: z
    .number()
    .int()
    .min(1)
    .max(2)
    .default(2)
    .describe('In space. At 1 the flux takes the nodal states.'),
  limiter: limiters.choice().describe('Of the reconstruction. Central and wide fluxes have none.'),
  shockDamping: z.boolean().default(true).describe('Keeps strong shocks from breaking into stripes.'),
  lowMach: z.boolean().default(false).describe("Thornber's correction, for a gas far slower than sound."),
  ale: aleSchemes.choice().describe('Where an implicit step samples a moving mesh.'),
  scheme: flowSchemeOption,
});

export const edgeFv = discretisations.entry({
  name: 'edge-fv',
  description: 'Second-order finite volumes on the median dual, with unknowns at the vertices.',
  supports: { periodic: ['translation'] },
  needs: { material: [['flux', 'incompressible']], inWords: 'a fluid or another conservation law' },
  // For conservation laws. With an incompressible fluid it guarantees what its `scheme` does.
  guarantees: { order: 2, conservation: true, geometricConservation: true },
  offers: [
    { name: 'rate', material: 'flux' },
    { name: 'residual', material: 'flux' },
    { name: 'ownStep', material: 'incompressible' },
    { name: 'momenta', material: 'gas' },
    { name: 'projection', material: 'incompressible', time: 'unsteady' },
    { name: 'relaxation', material: 'incompressible' },
  ],
  // A flux reaches its neighbour's gradient, which takes two layers. The nodes at the edge of a third may be wrong:
  // they have only parts of their moving volumes, and of the facets that hold them.
  overlap: 3,
  schema,
  inject: {
    compute: tokens.compute,
    components: tokens.components,
    store: tokens.state,
    time: tokens.time,
    log: tokens.log,
    mesh: tokens.mesh,
    partition: tokens.partition,
    geometry: tokens.geometry,
    law: lawToken,
    conditions: tokens.conditions as Token<Conditions<FluidBoundary>>,
  },
  create(options, { compute, components, store, time, mesh, partition, geometry, law, conditions, log }) {
    if (isIncompressible(law, options)) {
      const setting = {
        fluid: law,
        conditions: conditions as Conditions as Conditions<IncompressibleBoundary>,
        time,
        store,
        log,
      };
      return incompressibleFlow(
        new ControlVolumes(compute, mesh, geometry, store, partition),
        setting,
        options.scheme,
        components,
      );
    }
    const flux = components.create(options.flux);
    const limiter = components.create(options.limiter);
    const ale = geometry.moving && !time.steady ? components.create(options.ale) : undefined;
    if (flux.wide && law.turbulence) {
      throw new OptionError('flux', 'This flux cannot carry turbulence. Take hllc or roe.');
    }
    if (flux.wide && options.order === 1) {
      throw new OptionError(
        'order',
        'This flux is of second order by itself. For first order, take roe or rusanov.',
      );
    }

    const cells = new ControlVolumes(compute, mesh, geometry, store, partition);
    const { communicator, totalNodes } = cells;
    const { vertexOf } = cells.dual;
    const state = store.array(
      'state',
      stateAtPoints(compute, law, conditions.initial, cells.positions()),
      communicator,
    );
    const problem: Problem = {
      cells,
      law,
      state,
      flux,
      limiter: options.order === 2 && !flux.upwind ? limiter : undefined,
      lowMach: options.lowMach && law.gas !== undefined,
      dampsShocks: options.shockDamping && law.gas !== undefined && mesh.dimension > 1,
      source: sourceTerm(law, conditions),
      patches: conditions.boundaries.map((boundary) => ({
        ...boundary,
        facets: cells.facetsOf(boundary.faces),
      })),
    };
    const held = heldOnDual(problem, geometry.moving ? geometry.velocity : undefined);
    held.imposing()(0, state);

    const stepSize = new StepSize(problem);
    const positionOf = (node: number): Float64Array =>
      geometry.points.subarray(vertexOf[node] * mesh.dimension, (vertexOf[node] + 1) * mesh.dimension);
    return {
      nodes: totalNodes,
      unknowns: totalNodes * law.size,
      communicator,
      forms: {
        rate: !ale || ale.explicit ? rateForm(problem, stepSize, time.steady) : undefined,
        residual: residualForm(problem, stepSize, ale),
      },
      defaultIntegrators: defaultIntegrators(problem, stepSize, time),
      view: viewOf(problem),
      moves: law.gas && { momenta: (nodes) => momentaOf(problem, nodes) },
      findFault: faultFinder(compute, law, state, positionOf),
    };
  },
});
