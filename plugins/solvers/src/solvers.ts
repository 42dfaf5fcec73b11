import {
  Algebra,
  linearSolvers,
  preconditioners,
  tokens,
  z,
  type Choice,
  type Communicator,
  type Components,
  type Compute,
  type LinearSolver,
  type Preconditioner,
} from '@kinemesh/sdk';
import { requiredSuiteSparse, suiteSparse } from './suitesparse/index.js';

const inject = {
  compute: tokens.compute,
  communicator: tokens.communicator,
  components: tokens.components,
};

const settings = z.object({
  tolerance: z
    .number()
    .positive()
    .lt(1)
    .optional()
    .describe('The relative residual to reach; by default what the method that calls asks for'),
  maxIterations: z
    .number()
    .int()
    .positive()
    .optional()
    .describe('The most iterations of a solve; by default what the method that calls allows'),
});

function krylov(
  type: 'cg' | 'gmres' | 'bicgstab',
  options: z.output<typeof settings> & { preconditioner: Choice<Preconditioner> },
  services: { compute: Compute; communicator: Communicator; components: Components },
): LinearSolver {
  const algebra = new Algebra(services.compute, services.communicator);
  return algebra.solver({
    ...options,
    type,
    preconditioner: services.components.create(options.preconditioner),
  });
}

export const solverEntries = [
  linearSolvers.entry({
    name: 'automatic',
    description: 'Picks by size, dimension and symmetry, and factorises if an iteration fails',
    preferred: true,
    schema: settings,
    inject,
    create: (options, { compute, communicator }) =>
      new Algebra(compute, communicator).solver({ ...options, type: 'automatic', library: suiteSparse }),
  }),
  linearSolvers.entry({
    name: 'cg',
    description: 'Conjugate gradients, for symmetric definite matrices',
    schema: settings.extend({ preconditioner: preconditioners.choice('amg') }),
    inject,
    create: (options, services) => krylov('cg', options, services),
  }),
  linearSolvers.entry({
    name: 'gmres',
    description: 'Restarted flexible GMRES, for any matrix (Saad 1993)',
    schema: settings.extend({
      preconditioner: preconditioners.choice('ilu'),
      restart: z
        .number()
        .int()
        .positive()
        .default(50)
        .describe('Iterations between restarts; each keeps two vectors'),
    }),
    inject,
    create: (options, services) => krylov('gmres', options, services),
  }),
  linearSolvers.entry({
    name: 'bicgstab',
    description: 'BiCGStab, for any matrix, in little memory (van der Vorst 1992)',
    schema: settings.extend({ preconditioner: preconditioners.choice('ilu') }),
    inject,
    create: (options, services) => krylov('bicgstab', options, services),
  }),
  linearSolvers.entry({
    name: 'direct',
    description: 'Supernodal sparse factorisation in minimum-degree order, with refinement',
    schema: settings,
    inject,
    create: (options, { compute, communicator }) =>
      new Algebra(compute, communicator).solver({ ...options, type: 'direct' }),
  }),
  linearSolvers.entry({
    name: 'suitesparse',
    description:
      "The system's CHOLMOD for symmetric definite matrices and UMFPACK for others, with refinement",
    schema: settings,
    inject,
    create: (options, { compute, communicator }) =>
      new Algebra(compute, communicator).solver({
        ...options,
        type: 'direct',
        library: requiredSuiteSparse(),
      }),
  }),
];
