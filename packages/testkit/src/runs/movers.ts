import { discretisations, Run, type Simulation } from '@kinemesh/core';
import { atMost, distance, largest, specOf, type Checks, type Finding, type Subject } from '../check.js';
import { restart, rollback, threadIndependence } from './memory.js';
import { SchemeCases } from './scheme-cases.js';
import { axesOf, dimensionsOf, march, unitBox, wire, type Sections, type Trial } from './trial.js';

const ROUND_OFF = 1e-12;
/** A mover may solve for the interior by iteration. */
const SOLVER_TOLERANCE = 1e-6;

const dimensionOf = ({ entry }: Subject): number => dimensionsOf(entry)[0];

function trialOf(subject: Subject, boundaries: Sections): Trial {
  const dimension = dimensionOf(subject);
  const mesh = unitBox(subject.entry, dimension, dimension === 3 ? 4 : 8);
  return { domain: { mesh, mover: specOf(subject), boundaries }, time: { end: 1, step: 1 / 8 } };
}

/** The side x = 0 moves in by `depth` at its middle. The side opposite is fixed, and the rest slide. */
function dent(subject: Subject, depth: string): Sections {
  const displacement = axesOf(dimensionOf(subject)).map((_, d) =>
    d === 0 ? `${depth} * (0.5 + 0.5 * sin(pi * y))` : 0,
  );
  return { xmin: { motion: { displacement } }, xmax: {}, ...slidingSides(subject) };
}

function slidingSides(subject: Subject): Sections {
  const sides = axesOf(dimensionOf(subject))
    .slice(1)
    .flatMap((axis) => [`${axis}min`, `${axis}max`]);
  return Object.fromEntries(sides.map((side) => [side, { motion: 'slide' }]));
}

async function moved(
  subject: Subject,
  boundaries: Sections,
): Promise<Simulation & { displacement: Float64Array }> {
  const simulation = wire(subject, trialOf(subject, boundaries));
  await march(new Run(simulation));
  const [{ mesh, geometry }] = simulation.domains;
  return { ...simulation, displacement: geometry.points.map((x, k) => x - mesh.points[k]) };
}

async function exactBoundaries(subject: Subject): Promise<Finding> {
  const { domains, displacement } = await moved(subject, dent(subject, '0.1 * t'));
  const { points, dimension } = domains[0].mesh;
  const errors = displacement.map((shift, k) => {
    const axis = k % dimension;
    const [x, y = 0] = points.subarray(k - axis, k - axis + dimension);
    if (x === 0) return axis === 0 ? shift - 0.1 * (0.5 + 0.5 * Math.sin(Math.PI * y)) : shift;
    return x === 1 || points[k] === 0 || points[k] === 1 ? shift : 0;
  });
  return atMost('distance from the driven, fixed and sliding boundaries', largest(errors), ROUND_OFF);
}

async function translation(subject: Subject): Promise<Finding> {
  const shift = [0.05, -0.03, 0.02].slice(0, dimensionOf(subject));
  const { displacement } = await moved(subject, {
    default: { motion: { displacement: shift.map((part) => `${part} * t`) } },
  });
  const rigid = displacement.map((_, k) => shift[k % shift.length]);
  return atMost('departure from the translation', distance(displacement, rigid), SOLVER_TOLERANCE);
}

/** The core ends the run if a cell folds on the way. */
async function validCells(subject: Subject): Promise<Finding> {
  const { domains, compute } = await moved(subject, dent(subject, '0.4 * t'));
  const [{ mesh, geometry }] = domains;
  const { worst } = mesh.cellQuality(compute).measure(geometry.points);
  return { holds: worst > 0, detail: `least scaled Jacobian ${worst.toFixed(2)} (above 0)` };
}

/** The side goes round a loop, so that a mover which only retraces its steps does not pass. */
async function reversible(subject: Subject): Promise<Finding> {
  const loop = '(0.15 * sin(pi * t)^2 + 0.1 * sin(2 * pi * t) * cos(pi * y))';
  const { displacement } = await moved(subject, dent(subject, loop));
  return atMost('distance from the start after a cycle', largest(displacement), SOLVER_TOLERANCE);
}

/** A mover that follows the flow gets one, under the first scheme that is loaded. */
function trials(subject: Subject): Trial[] {
  const { entry, sample, catalogue } = subject;
  if (!entry.needs?.material && !entry.supports?.equations)
    return [trialOf(subject, sample.boundaries ?? dent(subject, '0.3 * t'))];
  const [scheme] = catalogue.entries(discretisations);
  return [SchemeCases.of({ ...subject, entry: scheme, sample: {} }).lively({ mover: specOf(subject) })];
}

export const moverChecks: Checks = {
  exactBoundaries: {
    promise: 'Boundary nodes are where their motions put them, and sliding ones stay on their sides.',
    run: exactBoundaries,
  },
  translation: { promise: 'When all boundaries move as one, so does the mesh.', run: translation },
  validCells: {
    promise: 'No cell folds when a side of a box is dented by 40% of its width.',
    run: validCells,
  },
  reversible: { promise: 'The mesh returns to its start whenever the boundaries do.', run: reversible },
  rollback: rollback(trials),
  restart: restart(trials),
  threadIndependence: threadIndependence(trials),
};
