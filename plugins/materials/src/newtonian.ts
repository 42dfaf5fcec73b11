import {
  evaluator,
  incompressibleBoundaries,
  kernel,
  materials,
  tokens,
  z,
  type IncompressibleBoundary,
} from '@kinemesh/sdk';
import type { IncompressibleFluid, Vec } from '@kinemesh/sdk';

function newtonianFluid(dimension: number, density: number, viscosity: number): IncompressibleFluid {
  return {
    equations: 'incompressible',
    incompressible: { density, viscosity },
    dimension,
    size: dimension + 1,
    fields: [
      { name: 'velocity', kind: 'vector' },
      { name: 'pressure', kind: 'scalar' },
    ],
    balances: [{ name: 'momentum', kind: 'vector' }],
    takesBodyForce: true,
    boundaries: incompressibleBoundaries,
    coupledBoundary: 'wall',
    cutBoundary: 'outflow',
    isWall: ({ kind }: IncompressibleBoundary) => kind === 'wall' || kind === 'slip',
    constraints: [],
    fieldValues: {
      velocity: kernel({ dimension }, ({ dimension }, q: Vec, out: Vec) => {
        for (let d = 0; d < dimension; d++) out[d] = q[d];
      }),
      pressure: kernel({ dimension, density }, ({ dimension, density }, q: Vec, out: Vec) => {
        out[0] = density * q[dimension];
      }),
    },
    stateFrom({ velocity, pressure }) {
      const given = evaluator([...Array.from({ length: dimension }, (_, d) => velocity?.[d]), pressure?.[0]]);
      return kernel({ dimension, density, given }, ({ dimension, density, given }, at: Vec, q: Vec) => {
        given(at, q);
        q[dimension] /= density;
      });
    },
    // What is left out is at rest.
    checkInitial() {},
  };
}

export const newtonian = materials.entry({
  name: 'newtonian',
  description: 'A fluid of constant density and viscosity: the incompressible Navier-Stokes equations.',
  supports: { dimensions: [2, 3] },
  schema: z.object({
    density: z.number().positive(),
    viscosity: z.number().nonnegative().describe('Dynamic. At zero the fluid slides along walls.'),
  }),
  inject: { dimension: tokens.dimension },
  create: ({ density, viscosity }, { dimension }) => newtonianFluid(dimension, density, viscosity),
});
