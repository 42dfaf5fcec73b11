import { integrators, tokens, z } from '@kinemesh/sdk';

const DEFAULT_CFL = 0.9;

export const ownStep = integrators.entry({
  name: 'own-step',
  description: 'The stepping that is part of the scheme, for those that have one.',
  overlap: 0,
  needs: { forms: ['ownStep'] },
  schema: z.object({}),
  inject: { time: tokens.time, discretisation: tokens.discretisation },
  create(_, { time: { cfl = DEFAULT_CFL }, discretisation }) {
    const form = discretisation.forms.ownStep!;
    return {
      maxSteps: form.maxSteps,
      nextStep: (time) => cfl * form.stableStep(time),
      advance: (time, step) => form.advance(time, step, cfl),
    };
  },
});
