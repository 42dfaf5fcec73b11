import { integrators, OptionError, type Entry, type Integrator } from '@kinemesh/sdk';
import { structuralBdf2 } from '../structural/integrator.js';
import { Bdf } from './bdf.js';
import { bdfSchema, inject, steadySchema } from './options.js';
import { steadyIntegrator } from './steady.js';

function bdfEntry(order: number, description: string): Entry<Integrator> {
  const schema = bdfSchema(order);
  return integrators.entry({
    name: `bdf${order}`,
    description,
    supports: { time: 'unsteady' },
    overlap: 0,
    needs: { forms: order === 2 ? ['residual', 'secondOrder'] : ['residual'] },
    guarantees: { order },
    schema,
    inject,
    create(options, services) {
      if (!services.discretisation.forms.secondOrder) return new Bdf(order, options, services);
      const defaults: Record<string, unknown> = schema.parse({});
      const idle = Object.entries(options).find(
        ([key, value]) => typeof value !== 'object' && value !== defaults[key],
      );
      if (idle)
        throw new OptionError(
          idle[0],
          "this is for fluids. A structure's method, solver and tolerance are options of its discretisation or body.",
        );
      return structuralBdf2(services);
    },
  });
}

export const implicitIntegrators = [
  bdfEntry(1, 'Backward Euler: implicit, first order, and the most damped.'),
  bdfEntry(2, 'The second-order backward difference: implicit, and stable at any step.'),
  bdfEntry(3, 'The third-order backward difference: implicit. Undamped waves can grow under it.'),
  integrators.entry({
    name: 'implicit-steady',
    description: "Implicit steps in pseudo-time, which grow until they are Newton's method.",
    supports: { time: 'steady' },
    overlap: 0,
    needs: { forms: ['residual'] },
    schema: steadySchema,
    inject,
    create: steadyIntegrator,
  }),
];
