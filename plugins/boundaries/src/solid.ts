import { loadHistory, option, OptionError, solidBoundaries, tokens, z } from '@kinemesh/sdk';

const AXES = ['x', 'y', 'z'] as const;
const inject = { dimension: tokens.dimension };

export const solidConditions = [
  solidBoundaries.entry({
    name: 'free',
    description: "Nothing acts on it: a solid's default.",
    schema: z.object({}),
    create: () => ({}),
  }),
  solidBoundaries.entry({
    name: 'fixed',
    description: 'Clamped where it began.',
    schema: z.object({}),
    inject,
    create: (_, { dimension }) => ({ holds: [0, 1, 2].slice(0, dimension) }),
  }),
  solidBoundaries.entry({
    name: 'symmetry',
    description: 'A mirror plane, or a flat support without friction.',
    schema: z.object({}),
    create: () => ({ holds: 'normal' }),
  }),
  solidBoundaries.entry({
    name: 'displacement',
    description: 'Moved by a given amount.',
    schema: z.object({
      value: option.vectorExpression(),
      free: z.array(z.enum(AXES)).default([]).describe('Axes along which it is not held.'),
      ...loadHistory.options,
    }),
    inject,
    create({ value, free, ...history }, { dimension }) {
      if (dimension === 2 && free.includes('z')) throw new OptionError('free', 'there is no z in 2-D.');
      const holds = [0, 1, 2].slice(0, dimension).filter((axis) => !free.includes(AXES[axis]));
      return { holds, displacement: value, factor: loadHistory(history) };
    },
  }),
  solidBoundaries.entry({
    name: 'traction',
    description: 'A force of fixed direction, per unit of initial area.',
    schema: z.object({ value: option.vectorExpression(), ...loadHistory.options }),
    create: ({ value, ...history }) => ({ traction: value, factor: loadHistory(history) }),
  }),
  solidBoundaries.entry({
    name: 'pressure',
    description: 'Pushes on the surface, and follows it where the material is of finite strain.',
    schema: z.object({ value: option.expression(), ...loadHistory.options }),
    create: ({ value, ...history }) => ({ pressure: value, factor: loadHistory(history) }),
  }),
];
