import { z } from '@kinemesh/sdk';
import { graphLimiters } from './limiting/registry.js';
import { graphViscosities } from './viscosity/registry.js';

export const schema = z.object({
  order: z.literal([1, 2]).default(2).describe('1 stops at the low-order update.'),
  waveSpeed: z
    .enum(['closed-form', 'iterative'])
    .default('closed-form')
    .describe('How the fastest wave is bounded. Iterating is sharper across very strong jumps.'),
  waveTolerance: z.number().positive().default(0.01).describe('Relative, of the iterative wave speed.'),
  lowOrder: graphViscosities
    .choice('guaranteed')
    .describe('The viscosity of the low-order update. Only a scalar can take another.'),
  highOrder: graphViscosities
    .choice('entropy-commutator', 'smoothness')
    .describe(
      'The viscosity of the high-order update. For a scalar, and in a steady case, the default is `smoothness`.',
    ),
  massMatrix: z
    .enum(['consistent', 'neumann', 'lumped'])
    .optional()
    .describe(
      'The mass matrix of the high-order update. By default `neumann`, the consistent one inverted by two terms ' +
        'of its series, or in a steady case `lumped`.',
    ),
  limiter: graphLimiters.choice('zalesak', 'convex').describe('What blends the two updates.'),
});

export type Options = z.output<typeof schema>;
