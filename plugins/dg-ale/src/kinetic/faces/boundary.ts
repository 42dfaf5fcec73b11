import { admissibility, directional, dot, kernel, readRow, writeRow } from '@kinemesh/sdk';
import type { ConservationLaw, Face, FluidBoundary, Vec } from '@kinemesh/sdk';
import { addJump, diffusiveBoundary } from '../../diffusive-boundary.js';
import { boundaryFlux, unitFace } from '../../faces.js';
import { difference, instantsOf, placeFrom } from '../cells/patch.js';
import { addMoments } from '../cells/projection.js';
import { expander } from '../flux/profiles.js';
import { uniformKineticFlux } from '../flux/half-maxwellians.js';
import { PENALTY } from '../flux/interface.js';
import type { KineticSpace } from '../space.js';
import type { FaceGroups } from './groups.js';
import { fluxLimiter } from './positive-flux.js';
import { symmetryTerm } from './symmetry.js';

type Diffusing = (
  u: Vec,
  slopeAlong: (axis: number) => Vec,
  face: Face,
  meshVelocity: Vec,
  depth: number,
  total: Vec,
) => { own: Vec; common: Vec };

/**
 * A kernel function: takes off a flux the diffusion that the condition allows, given the state and its slopes inside,
 * and returns the diffusion's variables inside and on the boundary.
 */
function boundaryDiffusion(law: ConservationLaw, condition: FluidBoundary): Diffusing {
  const { size, dimension } = law;
  const uses = {
    size,
    dimension,
    variables: law.diffusion!.variables,
    ...diffusiveBoundary(law, condition),
    directional,
    addJump,
    PENALTY,
  };
  return kernel(
    uses,
    (
      uses,
      u: Vec,
      slopeAlong: (axis: number) => Vec,
      face: Face,
      meshVelocity: Vec,
      depth: number,
      total: Vec,
    ) => {
      const { size, dimension } = uses;
      const [own, imposed, flux] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
      const gradient = new Float64Array(size * dimension);
      for (let d = 0; d < dimension; d++) {
        const slope = new Float64Array(size);
        uses.directional(uses.variables, u, slopeAlong(d), own, slope);
        for (let k = 0; k < size; k++) gradient[k * dimension + d] = slope[k];
      }
      uses.value(u, face, meshVelocity, imposed);
      uses.addJump(dimension, gradient, own, imposed, face.normal, (2 * uses.PENALTY.jump) / depth);
      uses.flux(imposed, gradient, face, flux);
      for (let k = 0; k < size; k++) total[k] -= flux[k];
      return { own, common: imposed };
    },
  );
}

/**
 * Fills the outflows through some boundary faces. A condition gives a state at each point, not a series, so the
 * kinetic flux is taken point by point, between that and what the expansion inside has become by then.
 */
export function boundaryFaceFluxes(
  space: KineticSpace,
  group: FaceGroups['boundaries'][number],
): (time: number) => void {
  const { compute, law, basis, expansions } = space;
  const uses = {
    ...group,
    ...space.sides,
    ...space.cells,
    dimension: law.dimension,
    size: law.size,
    basis,
    expansions,
    instants: space.steady ? space.instants : instantsOf(true),
    limiter: !space.steady && fluxLimiter(space),
    exterior: group.condition.exterior,
    expand: expander(space),
    flux: boundaryFlux(law, group.condition, uniformKineticFlux(law)),
    diffuse: law.diffusion && boundaryDiffusion(law, group.condition),
    addSymmetry: law.diffusion && symmetryTerm(space),
    isAdmissible: admissibility(law),
    helpers: { unitFace, dot, difference, placeFrom, addMoments, readRow, writeRow },
  };
  const atFace = kernel(uses, (uses, face: number, time: number) => {
    const { dimension, size, basis, left, patch, rule, instants, expansions, diffuse, limiter, helpers } =
      uses;
    const sweep = patch.sweepOf(face);
    const step = uses.steps[left.cell[face]];
    const middle = uses.centre.valueAt(sweep.start, 0);
    const profile = helpers.readRow(uses.traces, left.row[face], size * basis.terms);
    const expansion = uses.expand(profile, helpers.placeFrom(sweep.origin, middle, time));
    const variables = helpers.readRow(left.variables, face, sweep.start.length);

    const outflow = new Float64Array(size * basis.terms);
    const whole = new Float64Array(dimension + 1);
    for (let instant = 0; instant < instants.count(); instant++) {
      const elapsed = step * instants.fractions[instant];
      const positions = patch.during(sweep, instants.fractions[instant]);
      for (let q = 0; q < rule.count(); q++) {
        const position = rule.valueAt(positions, q);
        const offset = helpers.difference(position, middle);
        const u = expansions.stateOf(expansion, expansions.termsAt(offset, elapsed, elapsed * elapsed));
        if (!uses.isAdmissible(u)) for (let k = 0; k < size; k++) u[k] = profile[k * basis.terms];

        const velocity = rule.valueAt(sweep.travel, q);
        for (let d = 0; d < dimension; d++) velocity[d] /= step;
        const normal = uses.normalOf(face, rule.tangentsAt(positions, q));
        const at = helpers.placeFrom(sweep.origin, position, time + elapsed);
        const surface = helpers.unitFace(
          dimension,
          { normal, speed: helpers.dot(dimension, velocity, normal), at },
          1,
        );
        const flux = new Float64Array(size);
        uses.flux(u, surface, flux);
        const weight = instants.weight * rule.weights[q] * surface.area;
        const zeta = rule.valueAt(variables, q);
        if (diffuse) {
          const depth = uses.volumes[left.cell[face]] / (uses.extent * surface.area);
          const { own, common } = diffuse(
            u,
            (axis) => expansions.slopeOf(expansion, offset, elapsed, axis),
            surface,
            velocity,
            depth,
            flux,
          );
          uses.addSymmetry!({ row: left.row[face], zeta, weight, own, common }, surface, outflow);
        }
        helpers.addMoments(outflow, flux, basis.monomials(zeta), weight);
        for (let d = 0; d < dimension; d++) whole[d] += weight * surface.normal[d];
        whole[dimension] += weight * surface.speed;
      }
    }
    if (limiter) {
      const at = helpers.placeFrom(sweep.origin, middle, time);
      const surface = helpers.unitFace(dimension, { normal: whole, speed: whole[dimension], at }, 1);
      const [mean, beyond] = [helpers.readRow(uses.means, left.cell[face], size), new Float64Array(size)];
      uses.exterior(mean, surface, beyond);
      const fallback = limiter.judge(
        mean,
        beyond,
        surface,
        surface.area / uses.volumes[left.cell[face]],
        outflow,
      );
      limiter.apply(fallback, outflow, basis.monomials(uses.centre.valueAt(variables, 0)), surface.area);
    }
    helpers.writeRow(uses.outflows, left.row[face], outflow.length, outflow);
  });
  const loop = compute.forEach(atFace, { name: 'kinetic boundary fluxes' });
  return (time) => loop(group.patch.count, time);
}
