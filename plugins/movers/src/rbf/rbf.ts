import { movers, OptionError, z } from '@kinemesh/sdk';
import { boundsOf } from '../bounds.js';
import { domainServices, type Domain } from '../domain.js';
import { stagedMover, without, type Interpolation, type Stage } from '../interpolation/staged-mover.js';
import { stencilSum } from '../interpolation/stencils.js';
import { chooseCentres } from './centres.js';
import { correctionStencils, correctionWidth } from './correction.js';
import { Interpolant } from './interpolant.js';
import { thinPlate, wendlandWithin } from './radial.js';

const schema = z.object({
  basis: z.enum(['thin-plate', 'wendland']).default('thin-plate').describe('The radial function'),
  radius: z
    .number()
    .positive()
    .optional()
    .describe("How far Wendland's function reaches; by default, across the mesh"),
  polynomial: z
    .boolean()
    .default(true)
    .describe('Add an affine function, so that rigid motions of the whole boundary are exact'),
  maxCentres: z
    .number()
    .int()
    .min(8)
    .max(5000)
    .default(512)
    .describe('The most boundary nodes to use as centres. Raise it for a motion with many waves'),
});

type Options = z.output<typeof schema>;

export function radialInterpolation(
  domain: Domain,
  stage: Stage,
  options: Options = schema.parse({}),
): Interpolation {
  const { compute, mesh, constraints } = domain;
  const { sources, targets } = stage;
  const d = mesh.dimension;
  const { middle, sides } = boundsOf(domain);
  const size = Math.hypot(...sides);
  const cloud = { dimension: d, points: mesh.points.map((x, k) => (x - middle[k % d]) / size) };
  const radial = options.basis === 'wendland' ? wendlandWithin((options.radius ?? size) / size) : thinPlate;

  const groups = [constraints.driven, without(sources, constraints.driven)];
  const centres = chooseCentres(cloud, groups, radial, {
    limit: options.maxCentres,
    polynomial: options.polynomial,
  });
  const interpolant = new Interpolant(compute, cloud, centres, radial);
  const interpolate = (displacement: Float64Array): void => {
    interpolant.fit(displacement);
    interpolant.evaluate(targets, displacement);
  };
  if (centres.nodes.length === sources.length) return interpolate;

  const stencils = correctionStencils(cloud, stage, centres.nodes);
  const correct = stencilSum(compute, d, correctionWidth(d), 'add');
  const miss = new Float64Array(mesh.points.length);
  return (displacement) => {
    interpolate(displacement);
    interpolant.evaluate(sources, miss);
    for (const node of sources) {
      for (let k = node * d; k < (node + 1) * d; k++) miss[k] = displacement[k] - miss[k];
    }
    correct(stencils, miss, displacement);
  };
}

export const rbf = movers.entry({
  name: 'rbf',
  description:
    "Interpolates the boundaries' displacements by radial basis functions on greedily chosen centres",
  preferred: true,
  needs: { wholeBoundary: true },
  overlap: 0,
  guarantees: { exactBoundaries: true, translation: true, validCells: true, reversible: true },
  schema,
  inject: domainServices,
  create(options, domain) {
    if (options.basis === 'thin-plate' && options.radius !== undefined) {
      throw new OptionError('radius', 'the thin-plate spline has no radius. Add "basis: wendland".');
    }
    if (options.basis === 'thin-plate' && !options.polynomial) {
      throw new OptionError(
        'polynomial',
        'the thin-plate spline needs its polynomial. Add "basis: wendland".',
      );
    }
    return stagedMover(domain, (stage) => radialInterpolation(domain, stage, options));
  },
});
