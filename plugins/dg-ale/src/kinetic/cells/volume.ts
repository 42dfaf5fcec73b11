import { cofactors, determinant, dot, kernel, readRow, referenceCell, type Vec } from '@kinemesh/sdk';
import { expander, profileShifter } from '../flux/profiles.js';
import { fromCell, type Block, type KineticSpace } from '../space.js';
import { difference, placeFrom, type Sweep } from './patch.js';
import { addMoments } from './projection.js';
import { centreOf, ruleOf, samplesOf } from './shapes.js';

type Integral = (cell: number, sweep: Sweep, time: number, step: number) => Vec;

/** A kernel function: J grad ζ for one of the basis's variables, given the tangents of the variables and of the cell. */
export function variableGradient(
  dimension: number,
): (zetaSlopes: Vec, tangents: Vec, variable: number) => Vec {
  return kernel(
    { n: dimension, cofactors },
    ({ n, cofactors }, zetaSlopes: Vec, tangents: Vec, variable: number) => {
      const [areas, gradient] = [new Float64Array(n * n), new Float64Array(n)];
      cofactors(n, tangents, areas);
      for (let i = 0; i < n; i++)
        for (let r = 0; r < n; r++) gradient[i] += zetaSlopes[variable * n + r] * areas[i * n + r];
      return gradient;
    },
  );
}

/**
 * A kernel function: the step's mean of the integral of grad v · (F - Q U) + v S over a cell, for each basis function v.
 *
 * A series about the centre drops the product of the velocity's slope and the density's curvature. Where the gas
 * comes to rest that makes waves of entropy grow, faster than the strain and on any mesh. So the dealiased form takes
 * the flux at the step's start from each point's own expansion, and from the centre's only how it changes in time.
 */
function volumeIntegral(space: KineticSpace, block: Block): Integral {
  const { mesh, law, basis, expansions, instants, source, dealias, expands } = space;
  const { dimension, order } = mesh;
  const uses = {
    ...fromCell(space, space.cells, block.first),
    dimension,
    size: law.size,
    basis,
    expansions,
    instants,
    source,
    dealias,
    variables: block.variables,
    during: block.patch.during,
    rule: ruleOf(dimension, block.shape, order),
    centre: samplesOf(dimension, block.shape, order, [centreOf(block.shape)]),
    expand: expands && expander(space),
    shift: profileShifter(space),
    gradientOf: variableGradient(dimension),
    helpers: { determinant, dot, difference, placeFrom, addMoments, readRow },
  };
  return kernel(uses, (uses, cell: number, sweep: Sweep, time: number, step: number) => {
    const { dimension: n, size, basis, expansions, instants, rule, source, dealias, expand, helpers } = uses;
    const { readRow, addMoments, placeFrom } = helpers;
    const width = size * basis.terms;
    const variables = readRow(uses.variables, cell, sweep.start.length);
    const profile = readRow(uses.centres, cell, width);
    const centre = uses.centre.valueAt(sweep.start, 0);
    const whole = expand && expand(profile, placeFrom(sweep.origin, centre, time));
    const series = whole && (dealias ? expansions.evolutionOf(whole) : whole);
    const integral = new Float64Array(width);

    for (let instant = 0; instant < instants.count(); instant++) {
      const elapsed = step * instants.fractions[instant];
      const positions = uses.during(sweep, instants.fractions[instant]);
      for (let q = 0; q < rule.count(); q++) {
        const weight = instants.weight * rule.weights[q];
        const [position, tangents] = [rule.valueAt(positions, q), rule.tangentsAt(positions, q)];
        const [zeta, zetaSlopes] = [rule.valueAt(variables, q), rule.tangentsAt(variables, q)];
        const at = placeFrom(sweep.origin, position, time + elapsed);
        const offset = helpers.difference(position, centre);
        const terms = expansions.termsAt(offset, elapsed, step * step * instants.squares[instant]);
        const start = expansions.startOf(uses.shift(profile, offset));

        for (let a = 0; a < n; a++) {
          const normal = uses.gradientOf(zetaSlopes, tangents, a);
          const speed = helpers.dot(n, rule.valueAt(sweep.travel, q), normal) / step;
          const flux = new Float64Array(size);
          if (dealias) expansions.addFlux(start, [1], normal, speed, flux);
          if (series) expansions.addFlux(series, terms, normal, speed, flux);
          addMoments(integral, flux, basis.slopes(zeta, a), weight);
        }
        if (source) {
          const forcing = new Float64Array(size);
          source(whole ? expansions.stateOf(whole, terms) : readRow(start, 0, size), at, forcing);
          addMoments(integral, forcing, basis.monomials(zeta), weight * helpers.determinant(n, tangents));
        }
      }
    }
    return integral;
  });
}

/** A kernel function: the rates of a cell's integrals against its basis functions, once its sides' outflows are known. */
export function cellGains(space: KineticSpace, block: Block): Integral {
  const uses = {
    ...fromCell(space, space.sides, block.first),
    ownSides: referenceCell(block.shape).faces.length,
    integrate: volumeIntegral(space, block),
  };
  return kernel(
    uses,
    ({ outflows, sides, ownSides, integrate }, cell: number, sweep: Sweep, time: number, step: number) => {
      const gain = integrate(cell, sweep, time, step);
      for (let k = 0; k < gain.length; k++) {
        for (let side = 0; side < ownSides; side++)
          gain[k] -= outflows[(cell * sides + side) * gain.length + k];
      }
      return gain;
    },
  );
}
