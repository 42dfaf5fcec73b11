import { Algebra, preconditioners, tokens, z } from '@kinemesh/sdk';
import { requiredSuiteSparse } from './suitesparse/index.js';

const inject = { compute: tokens.compute };

export const preconditionerEntries = [
  preconditioners.entry({
    name: 'jacobi',
    description: 'The inverse of the diagonal blocks',
    schema: z.object({}),
    inject,
    create: (_, { compute }) => new Algebra(compute).preconditioner({ type: 'jacobi' }),
  }),
  preconditioners.entry({
    name: 'ilu',
    description: 'Incomplete LU by blocks, in reverse Cuthill-McKee order',
    preferred: true,
    schema: z.object({
      fill: z.number().int().min(0).default(0).describe('Levels of fill; more is stronger and dearer'),
    }),
    inject,
    create: ({ fill }, { compute }) => new Algebra(compute).preconditioner({ type: 'ilu', fill }),
  }),
  preconditioners.entry({
    name: 'lu-sgs',
    description: 'One symmetric Gauss-Seidel sweep by blocks (Yoon and Jameson 1988)',
    schema: z.object({}),
    inject,
    create: (_, { compute }) => new Algebra(compute).preconditioner({ type: 'lu-sgs' }),
  }),
  preconditioners.entry({
    name: 'amg',
    description: 'Smoothed-aggregation multigrid, for diffusion and elasticity (Vaněk et al. 1996)',
    schema: z.object({
      coarseSize: z
        .number()
        .int()
        .positive()
        .default(1000)
        .describe('A level of at most this many unknowns is solved directly'),
    }),
    inject,
    create: ({ coarseSize }, { compute }) => new Algebra(compute).preconditioner({ type: 'amg', coarseSize }),
  }),
  preconditioners.entry({
    name: 'direct',
    description: 'The exact inverse of the matrix, by sparse factors',
    schema: z.object({}),
    inject,
    create: (_, { compute }) => new Algebra(compute).preconditioner({ type: 'direct' }),
  }),
  preconditioners.entry({
    name: 'suitesparse',
    description: "The exact inverse of the matrix, by the system's CHOLMOD or UMFPACK",
    schema: z.object({}),
    inject,
    create: (_, { compute }) =>
      new Algebra(compute).preconditioner({ type: 'direct', library: requiredSuiteSparse() }),
  }),
  preconditioners.entry({
    name: 'none',
    description: 'No preconditioning',
    schema: z.object({}),
    inject,
    create: (_, { compute }) => new Algebra(compute).preconditioner({ type: 'none' }),
  }),
];
