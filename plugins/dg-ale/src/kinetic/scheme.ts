import { faultFinder, linearSolvers, StepRejected, z, type Discretisation } from '@kinemesh/sdk';
import { LOST_POSITIVITY } from '../positivity.js';
import type { SchemeServices } from '../services.js';
import { cellLimiter } from './cells/limiter.js';
import { projectInitialState } from './cells/projection.js';
import { centreOf, samplesOf } from './cells/shapes.js';
import { tracer } from './cells/traces.js';
import { updater } from './cells/update.js';
import { boundaryFaceFluxes } from './faces/boundary.js';
import { faceGroups } from './faces/groups.js';
import { innerFaceFluxes } from './faces/inner.js';
import { shockSensor } from './faces/shock-sensor.js';
import { surveyOf } from './faces/survey.js';
import { createKineticSpace, type KineticSpace } from './space.js';
import { kineticCycle } from './steady/cycle.js';
import { kineticView } from './view.js';

export const kineticSchema = z.object({
  shockCapturing: z
    .boolean()
    .default(true)
    .describe('Draws cells with large jumps at their faces towards their means.'),
  dealias: z
    .boolean()
    .default(true)
    .describe(
      "Adds what the paper's series leave out of the fluxes. Without it, stagnation points are unstable.",
    ),
  solver: linearSolvers.choice('gmres').describe('For the equations of the cell means, in a steady case.'),
});

function cellCentre({ mesh, blocks, ends }: KineticSpace, cell: number): ArrayLike<number> {
  const { shape, patch, first } = blocks[mesh.blockOf(cell)];
  return samplesOf(mesh.dimension, shape, mesh.order, [centreOf(shape)]).valueAt(
    patch.gather(ends.end, cell - first),
    0,
  );
}

export function kineticScheme(
  options: z.output<typeof kineticSchema>,
  services: SchemeServices,
): Discretisation {
  const { compute, mesh, law, conditions, geometry } = services;
  const space = createKineticSpace(services, options);
  const { cells, communicator } = space;
  const faces = faceGroups(space, conditions.boundaries);
  const survey = surveyOf(space, geometry, faces);
  const keepsPhysical = cellLimiter(space);
  const limit = (step: number): void => {
    if (!keepsPhysical(step)) throw new StepRejected(LOST_POSITIVITY);
    communicator.exchange(cells.coefficients);
    communicator.exchange(cells.means);
  };
  const stages = [
    tracer(space),
    ...(options.shockCapturing ? [shockSensor(space, faces)] : []),
    ...faces.inner.map((group) => innerFaceFluxes(space, group)),
    ...faces.boundaries.map((group) => boundaryFaceFluxes(space, group)),
  ];
  const fillOutflows = (time: number): void => stages.forEach((stage) => stage(time));
  const update = updater(space);

  projectInitialState(space, conditions.initial);
  // An unphysical mean is left for `findFault` to name.
  keepsPhysical(0);

  const cycle =
    space.steady &&
    kineticCycle(services, {
      space,
      faces,
      survey,
      solver: options.solver,
      fillOutflows,
      limit,
    });
  const frequencies = new Float64Array(mesh.cellCount);
  const nodes = (communicator.part?.total ?? mesh.cellCount) * space.basis.terms;
  return {
    nodes,
    unknowns: nodes * law.size,
    forms: {
      ownStep: {
        maxSteps: 10_000,
        stableStep: (time) => 1 / communicator.max(survey.frequencies(time, frequencies)),
        advance(time, length, cfl) {
          if (cycle) return cycle(time, cfl);
          cells.steps.fill(length);
          fillOutflows(time);
          update(time, length);
          limit(length);
          return { stages: 1 };
        },
      },
    },
    defaultIntegrators: ['own-step'],
    view: kineticView(space, geometry),
    residualStalls: options.shockCapturing,
    findFault: faultFinder(compute, law, cells.means, (cell) => cellCentre(space, cell)),
  };
}
