import { dot, kernel, readRow, writeRow, type Vec } from '@kinemesh/sdk';
import { unitFace, type UnitFace } from '../../faces.js';
import { difference, placeFrom } from '../cells/patch.js';
import { addMoments } from '../cells/projection.js';
import type { Pacing } from '../flux/half-maxwellians.js';
import { interfaceOf } from '../flux/interface.js';
import { expander, profileShifter } from '../flux/profiles.js';
import type { KineticSpace } from '../space.js';
import type { FaceGroups } from './groups.js';
import { fluxLimiter } from './positive-flux.js';
import { innerSymmetry } from './symmetry.js';

/** The flux at an offset from a face's centre, through a piece of it, given the terms of a series there and then. */
type FluxAt = (offset: Vec, terms: Vec, piece: UnitFace) => Vec;

/**
 * A kernel function: joins two traces at a face's centre, where the mesh's velocity sorts the particles; each point's
 * own velocity then sweeps up the state there (Ren, Xu and Shyy, eq. 24 to 36). In the dealiased form they are joined
 * at every point too, and the centre's series gives only the change in time.
 */
function faceFluxOf(
  space: KineticSpace,
): (own: Vec, other: Vec, frame: UnitFace, pacing: Pacing, depth: number) => FluxAt {
  const { law, expansions, dealias, expands } = space;
  const uses = {
    size: law.size,
    dimension: law.dimension,
    dealias,
    expansions,
    join: interfaceOf(law),
    expand: expands && expander(space),
    shift: profileShifter(space),
    dot,
  };
  return kernel(uses, (uses, own: Vec, other: Vec, frame: UnitFace, pacing: Pacing, depth: number) => {
    const { size, dealias, expansions, expand, shift } = uses;
    const { profile, jumpFlux } = uses.join(own, other, frame, pacing, depth);
    const whole = expand && expand(profile, frame.at);
    const series = whole && (dealias ? expansions.evolutionOf(whole) : whole);
    return (offset: Vec, terms: Vec, piece: UnitFace): Vec => {
      const flux = new Float64Array(size);
      if (dealias) {
        const here = uses.join(shift(own, offset), shift(other, offset), piece, pacing, depth);
        for (let k = 0; k < size; k++) flux[k] = here.jumpFlux[k];
        expansions.addFlux(expansions.startOf(here.profile), [1], piece.normal, piece.speed, flux);
      } else {
        const facing = uses.dot(uses.dimension, piece.normal, frame.normal);
        for (let k = 0; k < size; k++) flux[k] = facing * jumpFlux[k];
      }
      if (series) expansions.addFlux(series, terms, piece.normal, piece.speed, flux);
      return flux;
    };
  });
}

/** Fills the outflows on both sides of some faces. */
export function innerFaceFluxes(
  space: KineticSpace,
  group: FaceGroups['inner'][number],
): (time: number) => void {
  const { compute, law, basis, expansions, instants } = space;
  const uses = {
    ...group,
    ...space.sides,
    ...space.cells,
    dimension: law.dimension,
    size: law.size,
    width: law.size * basis.terms,
    monomials: basis.monomials,
    termsAt: expansions.termsAt,
    instants,
    fluxOf: faceFluxOf(space),
    addSymmetry: law.diffusion && innerSymmetry(space),
    limiter: !space.steady && fluxLimiter(space),
    helpers: { unitFace, dot, difference, placeFrom, addMoments, readRow, writeRow },
  };
  const atFace = kernel(uses, (uses, face: number, time: number) => {
    const {
      dimension,
      size,
      width,
      left,
      right,
      patch,
      rule,
      centre,
      instants,
      monomials,
      addSymmetry,
      limiter,
      helpers,
    } = uses;
    const { dot, readRow, unitFace } = helpers;
    const sweep = patch.sweepOf(face);
    const step = Math.max(uses.steps[left.cell[face]], uses.steps[right.cell[face]]);
    const middle = centre.valueAt(sweep.start, 0);
    const at = helpers.placeFrom(sweep.origin, middle, time);
    const across = uses.normalOf(face, centre.tangentsAt(patch.during(sweep, 0.5), 0));
    const speed = dot(dimension, centre.valueAt(sweep.travel, 0), across) / step;
    const frame = unitFace(dimension, { normal: across, speed, at }, 1);
    const sideOf = ({ cell, row, variables }: typeof left) => ({
      row: row[face],
      trace: readRow(uses.traces, row[face], width),
      mean: readRow(uses.means, cell[face], size),
      variables: readRow(variables, face, sweep.start.length),
      perDepth: (uses.extent * frame.area) / uses.volumes[cell[face]],
      outflow: new Float64Array(width),
    });
    const [own, other] = [sideOf(left), sideOf(right)];
    const pacing = { step, shock: Math.max(uses.shocks[left.cell[face]], uses.shocks[right.cell[face]]) };
    const fluxAt = uses.fluxOf(own.trace, other.trace, frame, pacing, 2 / (own.perDepth + other.perDepth));

    const whole = new Float64Array(dimension + 1);
    for (let instant = 0; instant < instants.count(); instant++) {
      const positions = patch.during(sweep, instants.fractions[instant]);
      for (let q = 0; q < rule.count(); q++) {
        const offset = helpers.difference(rule.valueAt(positions, q), middle);
        const terms = uses.termsAt(
          offset,
          step * instants.fractions[instant],
          step * step * instants.squares[instant],
        );
        const normal = uses.normalOf(face, rule.tangentsAt(positions, q));
        const sweeping = dot(dimension, rule.valueAt(sweep.travel, q), normal) / step;
        const piece = unitFace(dimension, { normal, speed: sweeping, at }, 1);
        const flux = fluxAt(offset, terms, piece);
        const weight = instants.weight * rule.weights[q] * piece.area;
        const [ownZeta, otherZeta] = [rule.valueAt(own.variables, q), rule.valueAt(other.variables, q)];
        helpers.addMoments(own.outflow, flux, monomials(ownZeta), weight);
        helpers.addMoments(other.outflow, flux, monomials(otherZeta), -weight);
        if (addSymmetry) addSymmetry([own, other], [ownZeta, otherZeta], offset, piece, weight);
        for (let d = 0; d < dimension; d++) whole[d] += weight * piece.normal[d];
        whole[dimension] += weight * piece.speed;
      }
    }
    if (limiter) {
      const surface = unitFace(dimension, { normal: whole, speed: whole[dimension], at }, 1);
      const fallback = limiter.judge(
        own.mean,
        other.mean,
        surface,
        Math.min(own.perDepth, other.perDepth),
        own.outflow,
      );
      limiter.apply(fallback, own.outflow, monomials(centre.valueAt(own.variables, 0)), surface.area);
      limiter.apply(fallback, other.outflow, monomials(centre.valueAt(other.variables, 0)), -surface.area);
    }
    helpers.writeRow(uses.outflows, left.row[face], width, own.outflow);
    helpers.writeRow(uses.outflows, right.row[face], width, other.outflow);
  });
  const loop = compute.forEach(atFace, { name: 'kinetic face fluxes' });
  return (time) => loop(group.patch.count, time);
}
