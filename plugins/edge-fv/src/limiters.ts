import { defineRegistry, kernel, tokens, z, type Entry } from '@kinemesh/sdk';

export interface Limiter {
  /**
   * A kernel function: a value's change over one step at a node, from its steps `behind` the node and `across` the
   * face. `scaleSquared` is the square of the value's natural size, or zero if it has none.
   */
  slope(behind: number, across: number, scaleSquared: number): number;
  /** Set if it limits nothing, so that a scheme takes no care of jumps either. */
  readonly linear?: boolean;
}

export const limiters = defineRegistry<Limiter>('limiters', 'limiter');

/** The slope that makes the reconstruction third order along a regular line. */
function unlimited(behind: number, across: number): number {
  return (behind + 2 * across) / 3;
}

/** A limiter in Sweby's (1984) region, given by what it makes of two steps that are both above zero. */
function tvd(
  name: string,
  description: string,
  ofSizes: (behind: number, across: number) => number,
): Entry<Limiter> {
  const slope = kernel({ ofSizes }, ({ ofSizes }, behind: number, across: number) => {
    const sign = across < 0 ? -1 : 1;
    return behind * across > 0 ? sign * ofSizes(sign * behind, sign * across) : 0;
  });
  return limiters.entry({ name, description, schema: z.object({}), create: () => ({ slope }) });
}

/** Keeps 0 / 0 from a constant state, and is too small to matter otherwise. Its square does not underflow. */
const TINY = 1e-100;

/**
 * Overshoots stay near a tenth of the threshold. A steady run accepts more of them, because a limiter that reacts to
 * the smallest ripples keeps a shock from ever coming to rest (Venkatakrishnan 1995).
 */
const THRESHOLD = { unsteady: 0.003, steady: 0.05 };

const vanAlbada = limiters.entry({
  name: 'van-albada',
  description: 'Van Albada, van Leer and Roberts (1982). It is smooth, so steady and implicit runs converge.',
  preferred: true,
  schema: z.object({
    threshold: z
      .number()
      .nonnegative()
      .optional()
      .describe(
        "Steps below this part of a gas's density, sound speed or stiffness are left unlimited. 0.003 by default; 0.05 if steady.",
      ),
  }),
  inject: { time: tokens.time },
  create(options, { time }) {
    // Written back, so that the resolved case and the checkpoints name the value in force.
    options.threshold ??= THRESHOLD[time.steady ? 'steady' : 'unsteady'];
    const slope = kernel(
      { thresholdSquared: options.threshold ** 2, tiny: TINY },
      ({ thresholdSquared, tiny }, behind: number, across: number, scaleSquared: number) => {
        const epsilon = thresholdSquared * scaleSquared + tiny;
        const smoothness = (2 * behind * across + epsilon) / (behind * behind + across * across + epsilon);
        return 0.5 * smoothness * (behind + across + (1 / 3) * smoothness * (across - behind));
      },
    );
    return { slope };
  },
});

export const limiterEntries = [
  vanAlbada,
  tvd('minmod', 'The smaller step: the most dissipative and the most robust.', (a, b) => Math.min(a, b)),
  tvd('van-leer', 'The harmonic mean of the steps (van Leer 1974).', (a, b) => (2 * a * b) / (a + b)),
  tvd('mc', 'Monotonised central (van Leer 1977).', (a, b) => Math.min(2 * a, 0.5 * (a + b), 2 * b)),
  tvd('koren', 'Third order where it is not limited (Koren 1993).', (a, b) =>
    Math.min(2 * a, (a + 2 * b) / 3, 2 * b),
  ),
  tvd('superbee', 'The sharpest at contacts, and it steepens smooth waves (Roe 1986).', (a, b) =>
    Math.max(Math.min(2 * a, b), Math.min(a, 2 * b)),
  ),
  limiters.entry({
    name: 'none',
    description: 'No limiting, for smooth flow.',
    schema: z.object({}),
    create: () => ({ slope: unlimited, linear: true }),
  }),
];
