import { faultFinder, OptionError, tokens } from '@kinemesh/sdk';
import type { Choice, Components, Discretisation, IncompressibleFluid, Material } from '@kinemesh/sdk';
import type { ControlVolumes } from '../geometry/control-volumes.js';
import { viewOf } from '../view.js';
import { flowTraction } from './boundary/traction.js';
import { Flow, type FlowSetting } from './flow.js';
import { artificialCompressibility } from './schemes/ahn.js';
import { coupled } from './schemes/coupled.js';
import { oxtobyEntries } from './schemes/oxtoby.js';
import { projectionEntries } from './schemes/projection.js';
import { flowSchemes, flowToken, type FlowScheme } from './schemes/scheme.js';
import { stepChoice } from './step-choice.js';

export const flowSchemeEntries = [...projectionEntries, coupled, ...oxtobyEntries, artificialCompressibility];

export const flowSchemeOption = flowSchemes
  .choice('implicit-projection', 'coupled')
  .describe('For an incompressible fluid, which takes none of the other options.');

type Options = Record<'flux' | 'limiter' | 'ale' | 'scheme', Choice<unknown>> & { order: number };

/** Tells the two kinds of fluid apart, and refuses options that are meant for the other. */
export function isIncompressible(material: Material, options: Options): material is IncompressibleFluid {
  const incompressible = 'incompressible' in material;
  const foreign = incompressible ? (['flux', 'limiter', 'ale'] as const) : (['scheme'] as const);
  const given =
    incompressible && options.order !== 2 ? 'order' : foreign.find((key) => options[key].selection);
  if (!given) return incompressible;
  throw new OptionError(
    given,
    incompressible
      ? 'this does not apply to an incompressible fluid, whose method is chosen by "scheme".'
      : 'this applies only to an incompressible fluid.',
  );
}

/** Edge-based finite volumes for an incompressible fluid. */
export function incompressibleFlow(
  cells: ControlVolumes,
  setting: FlowSetting,
  choice: Choice<FlowScheme>,
  components: Components,
): Discretisation {
  const { fluid, time } = setting;
  if (time.steady && fluid.incompressible.viscosity === 0) {
    throw new OptionError(
      [],
      'an incompressible fluid without viscosity has no unique steady state. Give it some.',
    );
  }
  const flow = new Flow(cells, setting);
  const { communicator, dimension, dual, geometry, totalNodes } = cells;
  const scheme = components.with(flowToken, flow).with(tokens.communicator, communicator).create(choice);
  const positionOf = (node: number): Float64Array =>
    geometry.points.subarray(dual.vertexOf[node] * dimension, (dual.vertexOf[node] + 1) * dimension);
  return {
    nodes: totalNodes,
    unknowns: totalNodes * fluid.size,
    communicator,
    forms: {
      ownStep: {
        stableStep: stepChoice(flow, scheme.courant),
        advance: (time, step) => scheme.advance(time, step),
        maxSteps: scheme.maxSteps,
      },
    },
    moves: scheme.moves,
    defaultIntegrators: ['own-step'],
    view: { ...viewOf({ cells, law: fluid, state: flow.q }), traction: flowTraction(flow) },
    findFault: faultFinder(cells.compute, fluid, flow.q, positionOf),
  };
}
