import { couplers, InputError, NumericalError, z, type Coupling } from '@kinemesh/sdk';
import { Exchange, inject } from './exchange.js';
import { combine, dot, norm } from './vectors.js';

type WallNormal = ReturnType<Coupling['fluids']['normals']>[number];

const CENTRAL_CFL = 0.9;

/** Conjugate gradients, to round-off. Gives the solution and its relative residual. */
function solve(
  product: (x: Float64Array) => Float64Array,
  right: Float64Array,
): { solution: Float64Array; residual: number } {
  const [solution, remainder, direction] = [right.map(() => 0), right.slice(), right.slice()];
  const first = dot(right, right);
  let square = first;
  for (let left = 2 * right.length + 20; left > 0 && square > 1e-28 * first; left--) {
    const image = product(direction);
    const length = square / dot(direction, image);
    combine(solution, length, direction, solution);
    combine(remainder, -length, image, remainder);
    const next = dot(remainder, remainder);
    combine(remainder, next / square, direction, direction);
    square = next;
  }
  return { solution, residual: first && Math.sqrt(square / first) };
}

/** Makes gas and structure share their normal velocity, (51), by equal and opposite impulses Cᵀλ, (52) to (56). */
function constraint({ fluids, structures, size, dimension }: Coupling): () => number {
  const momenta = fluids.momenta();
  const masses = new Float64Array(size / dimension);
  const gasVelocity = new Float64Array(size);

  const along = (normals: readonly WallNormal[], vector: Float64Array): Float64Array =>
    Float64Array.from(normals, ({ node, normal }) =>
      normal.reduce((sum, n, d) => sum + n * vector[node * dimension + d], 0),
    );
  function impulsesOf(normals: readonly WallNormal[], multipliers: Float64Array): Float64Array {
    const impulses = new Float64Array(size);
    normals.forEach(({ node, normal }, c) =>
      normal.forEach((n, d) => (impulses[node * dimension + d] += n * multipliers[c])),
    );
    return impulses;
  }
  /** What some impulses add to the velocities of each structure's unknowns. */
  const kicksOf = (impulses: Float64Array): Float64Array[] =>
    structures.members.map(({ form, spread }) => {
      const kick = new Float64Array(form.velocity.length);
      spread(impulses, kick);
      form.release(kick);
      return kick.map((impulse, k) => impulse / form.lumpedMass[k]);
    });

  return () => {
    momenta.read(masses, gasVelocity);
    const normals = fluids.normals().filter(({ node }) => masses[node] > 0);
    const wallVelocity = new Float64Array(size);
    structures.velocity(wallVelocity);
    const slip = along(normals, combine(gasVelocity, -1, wallVelocity));
    const { solution, residual } = solve((multipliers) => {
      const impulses = impulsesOf(normals, multipliers);
      kicksOf(impulses).forEach((kick, m) => structures.members[m].gather(kick, wallVelocity));
      return along(
        normals,
        impulses.map(
          (impulse, at) => wallVelocity[at] + (impulse && impulse / masses[Math.floor(at / dimension)]),
        ),
      );
    }, slip);
    if (!(residual < 1e-8) && norm(slip) > 0)
      throw new NumericalError('the coupling constraints contradict each other at a corner of an interface.');

    const impulses = impulsesOf(normals, solution);
    kicksOf(impulses).forEach((kick, m) =>
      combine(structures.members[m].form.velocity, 1, kick, structures.members[m].form.velocity),
    );
    momenta.push(impulses.map((impulse) => -impulse));
    return residual;
  };
}

/**
 * Soria and Casadei (1997), section 4. The wall's pressure passes as a load, and the multipliers supply the rest of
 * the reaction. The structures take central differences, (47) to (49), in place of their integrators.
 */
export const lagrangeMultiplier = couplers.entry({
  name: 'lagrange-multiplier',
  description:
    'Explicit gas and structure, tied by their normal velocity without iterations (Soria and Casadei 1997).',
  supports: { time: 'unsteady' },
  needs: { move: 'momenta' },
  guarantees: { order: 1, addedMass: 1, startFromRest: true },
  schema: z.object({}),
  inject,
  create(_, services) {
    const { coupling, time: settings } = services;
    const { fluids, structures } = coupling;
    const exchange = new Exchange(services);
    const constrain = constraint(coupling);
    const limit = Math.min(...structures.members.map(({ form }) => form.stableStep()));
    const stableStep = (settings.cfl ?? CENTRAL_CFL) * limit;
    if (settings.step !== undefined && settings.step > 2 * limit) {
      throw new InputError(
        `the structures' central differences are sure to be stable only up to a step of ${limit.toPrecision(3)}. Remove time.step.`,
      );
    }

    return {
      nextStep: (time) => Math.min(fluids.nextStep(time), stableStep),
      advance(time, step) {
        exchange.begin(time);
        const chord = exchange.vector();
        const rules = structures.members.map(({ form, gather }) => {
          const velocity = combine(form.velocity, step / 2, form.acceleration);
          gather(velocity, chord);
          return {
            time: time + step,
            step,
            displacement: combine(form.displacement, step, velocity),
            velocity,
            beta: 0,
            gamma: step / 2,
            lumped: true,
          };
        });
        fluids.advance(time, step, { displacement: combine(exchange.start, step, chord) });
        exchange.passLoads();
        structures.members.forEach((member, m) => member.solve(rules[m]));
        return { iterations: 1, residual: constrain() };
      },
    };
  },
});
