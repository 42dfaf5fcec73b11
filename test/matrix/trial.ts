import { InputError, Parameters } from '@kinemesh/compute';
import { Run } from '@kinemesh/core';
import { wire } from '../support/cases.js';
import { along, MATERIALS, MESHES } from './axes.js';
import { declaredRefusal } from './declared.js';
import { monitorTrial } from './monitors.js';
import { pistonTrial } from './piston.js';
import { PROBLEMS } from './problems.js';

/** A scheme that did nothing would be off by 1. */
const LIMIT = 0.25;
const FEW_STEPS = 4;
const CELLS = [[8], [5, 4], [4, 2, 2]];
const PISTON = 0.2;

const parameters = new Parameters({});
const atStart = (exact) => JSON.parse(JSON.stringify(exact).replaceAll(/\bt\b/g, '0'));
const norm = (a, b) => Math.hypot(...a.map((value, k) => value - b[k]));

/** The side xmax draws back and tilts, while the nodes of the other sides slide. */
function withMover(domain, mover, d) {
  const shift = `${PISTON} * t * (1 + 0.5 * y)`;
  if (mover === 'prescribed')
    return { ...domain, mover: { type: mover, displacement: along(d, `x * ${shift}`) } };
  const { default: rest = 'free', ...named } = domain.boundaries;
  const condition = (side) => {
    const given = named[side] ?? rest;
    return typeof given === 'string' ? { type: given } : given;
  };
  const xmax = { ...condition('xmax'), motion: { displacement: along(d, shift) } };
  const others = d > 1 ? { default: { ...condition('default'), motion: 'slide' } } : {};
  return { ...domain, mover, boundaries: { xmin: condition('xmin'), xmax, ...others } };
}

/** The side is where its motion puts it, and the inside has moved too. */
function checkMotion({ mesh: { points: initial, dimension: d }, geometry: { points } }, time) {
  let inside = 0;
  for (let k = 0; k < points.length; k += d) {
    const shift = points[k] - initial[k];
    const wanted = PISTON * time * (1 + 0.5 * (d > 1 ? initial[k + 1] : 0));
    if (initial[k] < 1) inside = Math.max(inside, Math.abs(shift));
    else if (Math.abs(shift / wanted - 1) > 1e-3) throw new Error('the moving side is not on its path');
  }
  if (!(inside > 1e-9 * time)) throw new Error('the inner nodes have not moved');
}

/** Compares the change of a field along a line with the exact change, which leaves out the error of the start. */
function fieldTrial({ scheme, material, mesh, problem: name, steady, integrator, mover }) {
  const { dimension: d, options, periodic } = MESHES[mesh];
  const medium = MATERIALS[material];
  const problem = PROBLEMS[name ?? (steady ? 'steady' : 'disturbance')](medium, d, { periodic });
  const { exact, watch, boundaries, end, bounded, limit = LIMIT } = problem;
  const { from = along(d, 0.27, 0.31, 0.36), to = along(d, 0.74, 0.66, 0.61) } = problem;
  // A scalar's bounds make the nodes of the boundary first order, so the line keeps further from them.
  // A liquid on pyramids is not yet converging with two cells across.
  const finer = (medium.velocity && d < 3) || (medium.family === 'liquid' && mesh === 'pyramid');
  const usual = CELLS[d - 1].map((count) => (finer ? 2 * count : count));
  const cells = problem.mesh?.periodic && d === 3 ? [3, 3, 3] : (problem.cells?.slice(0, d) ?? usual);
  const domain = {
    mesh: { type: 'box', cells, ...options, ...problem.mesh },
    material: medium.spec(d),
    ...medium.sections,
    discretisation: scheme,
    integrator,
    initial: atStart(exact),
    boundaries,
    ...problem.domain,
  };
  const source = {
    domains: { domain: mover ? withMover(domain, mover, d) : domain },
    time: problem.time ?? { end: end ?? 0.3, step: problem.step },
    monitors: {
      line: { type: 'line', from, to, points: 12, fields: [watch] },
      ...(bounded && { noise: { type: 'error', exact: { [watch]: exact[watch] }, quadrature: 4 } }),
      // For a steady run whose residual stalls.
      ...(problem.time && { total: { type: 'integral', field: watch } }),
    },
  };

  const formulas = [exact[watch]].flat().map((text) => parameters.compile(text));
  async function measure(simulation) {
    const rows = () => simulation.monitors[0].monitor.table().rows;
    const found = () => rows().flatMap((row) => row.slice(1 + d));
    const wanted = (time) =>
      rows().flatMap((row) => formulas.map((formula) => formula(...along(3, ...row.slice(1, 1 + d)), time)));
    const before = found();
    const sizes = [];
    for (const hook of [simulation.hooks.start, simulation.hooks.step])
      hook.tap('noise', ({ values }) => void sizes.push(values[`noise.${watch}.l2`]));
    const stopAfter = problem.steps ?? (end || problem.time ? Infinity : FEW_STEPS);
    const { status, message, time } = await new Run(simulation).complete({ stopAfter });
    if (status === 'failed') throw new Error(message);
    if (mover && !problem.time) checkMotion(simulation.domains[0], time);
    if (bounded) return Math.max(...sizes.slice(-20)) / sizes[0];
    const [after, first, last] = [found(), wanted(0), wanted(time)];
    if (problem.time) return norm(after, last) / norm(before, last);
    const expected = last.map((value, k) => before[k] + value - first[k]);
    return norm(after, expected) / norm(last, first);
  }
  return { source, measure, limit };
}

function trialOf(combination) {
  if (combination.coupler) return pistonTrial(combination);
  return combination.problem === 'monitors' ? monitorTrial(combination) : fieldTrial(combination);
}

/**
 * Runs a combination, and holds it to the declarations. `fault` says how they are untrue of it; `share` is its error
 * over the most allowed.
 */
export async function judge(combination, set = {}) {
  const refusal = declaredRefusal(combination);
  const { source, measure, limit } = trialOf(combination);
  let simulation;
  try {
    simulation = await wire(JSON.parse(JSON.stringify(source)), { backend: 'js', set });
  } catch (error) {
    const refused = error instanceof InputError && refusal !== undefined && error.message.includes(refusal);
    return refused
      ? { refused }
      : { fault: `${refusal ? `not because ${refusal}` : 'undeclared'}: ${error.message}` };
  }
  if (refusal) return { fault: `accepted, though ${refusal}` };
  try {
    const error = await measure(simulation);
    return {
      share: error / limit,
      ...(!(error <= limit) && { fault: `off by ${error}, more than ${limit}` }),
    };
  } catch (error) {
    return { fault: error.message };
  }
}

export const labelOf = ({ steady, ...words }) =>
  [...Object.values(words), steady && 'steady'].filter(Boolean).join(' / ');
