import { definePlugin, lawToken, turbulenceModels, turbulentGas, z } from '@kinemesh/sdk';
import { negativeSpalartAllmaras } from './spalart-allmaras.js';

const spalartAllmaras = turbulenceModels.entry({
  name: 'spalart-allmaras',
  description: 'The negative Spalart-Allmaras model: one equation, solved down to the wall.',
  needs: { material: ['gas', 'diffusion'], inWords: 'a gas with a viscosity' },
  schema: z.object({
    ambient: z
      .number()
      .nonnegative()
      .default(3)
      .describe('nuTilde over the kinematic viscosity, in states that do not give it.'),
    prandtl: z.number().positive().default(0.9).describe('The turbulent Prandtl number.'),
  }),
  inject: { law: lawToken },
  create(options, { law }) {
    return turbulentGas(law, negativeSpalartAllmaras(law.dimension, options));
  },
});

export default definePlugin({ name: 'turbulence', entries: [spalartAllmaras] });
