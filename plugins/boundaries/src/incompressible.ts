import { incompressibleBoundaries, InputError, option, OptionError, tokens, z } from '@kinemesh/sdk';
import type { Expression, FieldValues, IncompressibleFluid, Token } from '@kinemesh/sdk';
import { WALL, wallVelocity } from './walls.js';

const withState = z.object({ state: option.fields({ inline: true }) });

function velocityOf({ velocity }: FieldValues): readonly Expression[] {
  if (!velocity) throw new InputError('this condition needs a velocity.');
  return velocity;
}

const slip = (name: string, description: string) =>
  incompressibleBoundaries.entry({
    name,
    description,
    schema: z.object({}),
    create: () => ({ kind: 'slip' }),
  });

export const incompressibleEntries = [
  incompressibleBoundaries.entry({
    ...WALL,
    schema: z.object({ velocity: wallVelocity }),
    inject: { fluid: tokens.material as Token<IncompressibleFluid>, log: tokens.log },
    create({ velocity }, { fluid, log }) {
      if (fluid.incompressible.viscosity > 0) return { kind: 'wall', velocity };
      if (velocity) log.warn("A wall's velocity has no effect, since the material has no viscosity.");
      return { kind: 'slip' };
    },
  }),
  slip('slip-wall', 'Nothing crosses, and the fluid slides without friction.'),
  slip('symmetry', 'A mirror plane at any angle, which for a fluid is the same condition as a slip wall.'),
  incompressibleBoundaries.entry({
    name: 'inflow',
    description: 'Fluid enters at a given velocity or, without one, at a given static pressure.',
    schema: withState,
    create({ state: { velocity, pressure } }) {
      if (velocity) return { kind: 'velocity', velocity };
      if (!pressure) throw new OptionError('velocity', 'an inflow needs a velocity, or else a pressure.');
      return { kind: 'open', pressure: pressure[0], resistsBackflow: false };
    },
  }),
  incompressibleBoundaries.entry({
    name: 'outflow',
    description: 'Fluid leaves at a given pressure. Any that flows back brings in no energy.',
    schema: z.object({
      pressure: option.expression().optional().describe('Zero by default.'),
      tractionFree: z
        .boolean()
        .default(false)
        .describe(
          'Makes the pressure the whole stress on the boundary. Otherwise the flow is taken for developed.',
        ),
    }),
    create: (options) => ({ kind: 'open', ...options, resistsBackflow: true }),
  }),
  incompressibleBoundaries.entry({
    name: 'far-field',
    description: 'A stream far away: its velocity where it enters, and its pressure elsewhere.',
    schema: withState,
    create: ({ state }) => ({ kind: 'stream', velocity: velocityOf(state), pressure: state.pressure?.[0] }),
  }),
  incompressibleBoundaries.entry({
    name: 'prescribed',
    description: 'The velocity is given, whichever way it points. The pressure follows from the flow.',
    schema: withState,
    create: ({ state }) => ({ kind: 'velocity', velocity: velocityOf(state) }),
  }),
];
