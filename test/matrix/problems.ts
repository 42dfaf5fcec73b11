// Problems with exact solutions. A disturbance is a thousandth of the state that carries it, so a scheme that does not
// keep a uniform state fails as surely as one that moves the disturbance wrongly.
import { along, STREAM, VISCOSITY } from './axes.js';

const SMALL = 1e-3;
const SLANT = [[1], [0.8, 0.6], [6 / 7, 3 / 7, 2 / 7]];
const dot = (a, b) => a.reduce((sum, part, k) => sum + part * b[k], 0);
const ahead = (normal) => normal.map((part, k) => `${part} * ${'xyz'[k]}`).join(' + ');
const all = (type, exact) => ({ default: { type, ...exact } });
const isScalar = ({ family }) => family.endsWith('scalar');
const isGas = ({ family }) => family.endsWith('gas');

/** Small changes of pressure and velocity, on a stream if the material can have one. */
function sound(material, pressure, velocity, stream = [0, 0, 0]) {
  const fields = { pressure: `${SMALL} * ${pressure}`, velocity: velocity.map((v) => `${SMALL} * ${v}`) };
  if (!isGas(material)) return fields;
  return {
    density: `1 + ${fields.pressure} / ${material.soundSpeed ** 2}`,
    pressure: `1 + ${fields.pressure}`,
    velocity: fields.velocity.map((v, k) => `${stream[k]} + ${v}`),
  };
}

function uniform(material, d) {
  if (isScalar(material)) return { u: 1 };
  return { velocity: along(d, ...STREAM), pressure: 1, ...(isGas(material) && { density: 1 }) };
}

function runningWave(material, normal) {
  const { soundSpeed: c = 0, velocity = isGas(material) ? STREAM : [0, 0, 0] } = material;
  const wave = `sin(${ahead(normal)} - ${dot(normal, velocity) + c} * t - 0.7)`;
  if (isScalar(material)) return { exact: { u: `1 + ${SMALL} * ${wave}` }, watch: 'u' };
  const velocities = normal.map((part) => `${part / c} * ${wave}`);
  return { exact: sound(material, wave, velocities, STREAM), watch: 'pressure' };
}

/** It grows as much by diffusion as by being carried. */
function diffusingProfile(material, d, carried = true) {
  const [speed, k] = [carried ? STREAM[0] : 0, -1.5];
  const profile = (nu) => `${SMALL} * exp(${k} * (x - ${speed} * t) + ${nu * k * k} * t)`;
  if (isScalar(material)) return { exact: { u: `1 + ${profile(VISCOSITY)}` }, watch: 'u' };
  const rest = { pressure: 1, ...(isGas(material) && { density: 1 }) };
  if (d > 1) return { exact: { ...rest, velocity: along(d, speed, profile(VISCOSITY)) }, watch: 'velocity' };
  // With one dimension there is no shear. Sources make up for the expansion, so that no sound arises.
  const velocity = `${SMALL} * exp(${k} * x + ${(4 / 3) * VISCOSITY * k * k} * t)`;
  const { covolume = 0, stiffness = 0 } = material.spec();
  const enthalpy = 1 + ((1 + 1.4 * stiffness) * (1 - covolume)) / 0.4;
  const source = { mass: `${k} * ${velocity}`, energy: `${k * enthalpy} * ${velocity}` };
  return { exact: { ...rest, velocity: [velocity] }, watch: 'velocity', domain: { source } };
}

const FIXED_END = { xmin: 'fixed' };
const SOLID = { family: 'solid' };

/** A small disturbance moves, spreads or swings as it should. */
function disturbance(material, d, { periodic }) {
  const { family } = material;
  if (family === 'solid') {
    const exact = { displacement: along(d, `${SMALL} * sin(pi * x / 2) * cos(pi * t / 2)`) };
    return { exact, watch: 'displacement', boundaries: FIXED_END, end: 0.7 };
  }
  if (periodic === 'rotation') return quarterTurn(material);
  if (family === 'turbulent gas') {
    const nuTilde = `3e-4 * (1 + 0.1 * sin(x - ${STREAM[0]} * t - 0.5))`;
    const exact = { ...uniform(material, d), nuTilde };
    return { exact, watch: 'nuTilde', boundaries: all('far-field', exact) };
  }
  if (['viscous gas', 'liquid', 'diffusing scalar'].includes(family)) {
    const problem = diffusingProfile(material, d);
    // A liquid's first steps are too short to outweigh the projection of its start.
    const step = family === 'liquid' ? 0.05 : undefined;
    return { ...problem, boundaries: all('prescribed', problem.exact), step };
  }
  const slant = SLANT[d - 1].map((part, k) => part * Math.sign(material.velocity?.[k] ?? 1));
  const problem = runningWave(material, periodic ? [1, 0] : slant);
  return { ...problem, boundaries: all('far-field', problem.exact) };
}

/** What is the same after a quarter turn: a scalar that is whirled round, or fluid that a harmonic pressure starts. */
function quarterTurn(material) {
  const across = { cells: [4, 16], from: [1.1, 0.05], to: [0.05, 1.7] };
  if (isScalar(material)) {
    const exact = { u: `1 + ${SMALL} * sin(4 * (atan2(y, x) - t))` };
    const domain = { material: { type: 'advection', velocity: ['-y', 'x'] } };
    return { ...across, exact, watch: 'u', boundaries: all('far-field', exact), domain, end: 0.2 };
  }
  const slopes = ['(3 * x^2 * y - y^3)', '(x^3 - 3 * x * y^2)'];
  const velocity = slopes.map((slope) => `-t * ${slope}`);
  const exact = sound(material, '(x^3 * y - x * y^3)', velocity);
  return { ...across, exact, watch: 'velocity', boundaries: all('far-field', exact), end: 0.2 };
}

/** A uniform state that a force or a source changes. */
function driven(material, d, key) {
  const push = along(d, SMALL, -2 * SMALL, SMALL);
  if (material.family === 'solid') {
    const exact = { displacement: push.map((g) => `${g / 2} * t^2`) };
    return { exact, watch: 'displacement', boundaries: {}, domain: { bodyForce: push }, end: 0.5 };
  }
  if (isScalar(material)) {
    const exact = { u: `1 + ${SMALL} * t` };
    return { exact, watch: 'u', boundaries: all('far-field', exact), domain: { source: { u: SMALL } } };
  }
  const exact = { ...uniform(material, d), velocity: push.map((g) => `${g} * t`) };
  const source = { [material.family === 'sound' ? 'velocity' : 'momentum']: push };
  const boundaries = all(material.family === 'liquid' ? 'prescribed' : 'far-field', exact);
  return {
    exact,
    watch: 'velocity',
    boundaries,
    domain: key === 'source' ? { source } : { bodyForce: push },
  };
}

/** From a disturbed state, or under a weight, to the exact state of rest. */
function steady(material, d) {
  const time = { steady: true, tolerance: 1e-4, maxSteps: 3000 };
  if (material.family === 'solid') {
    const exact = { displacement: along(d, `${SMALL} * (x - x^2 / 2)`) };
    const domain = { initial: {}, bodyForce: along(d, SMALL) };
    return { exact, watch: 'displacement', boundaries: FIXED_END, domain, time };
  }
  const exact = uniform(material, d);
  const bump = (value) => `${value} + 0.01 * sin(pi * x)`;
  // In acoustics any velocity without divergence is steady.
  const watch = isScalar(material) ? 'u' : material.family === 'sound' ? 'pressure' : 'velocity';
  const start = watch === 'velocity' ? exact.velocity.map(bump) : bump(1);
  const boundaries = all(material.family === 'liquid' ? 'prescribed' : 'far-field', exact);
  return { exact, watch, boundaries, domain: { initial: { ...exact, [watch]: start } }, time, limit: 0.02 };
}

/** Noise as rough as the mesh must not grow over many steps. */
function noise(material, d) {
  const rough = `${SMALL} * sin(1e3 * (x + 0.37 * y + 0.71 * z)^2)`;
  if (material.family === 'solid') {
    const domain = { initial: { displacement: along(d, `x * ${rough}`) } };
    return {
      exact: { displacement: along(d) },
      watch: 'displacement',
      boundaries: FIXED_END,
      domain,
      ...LONG,
    };
  }
  const exact = uniform(material, d);
  const watch = isScalar(material) ? 'u' : 'velocity';
  const start = watch === 'u' ? `1 + ${rough}` : exact.velocity.map((v) => `${v} + ${rough}`);
  // Periodic, so that what grows cannot leave.
  const mesh = { periodic: ['x', 'y', 'z'].slice(0, d) };
  return { exact, watch, boundaries: {}, mesh, domain: { initial: { ...exact, [watch]: start } }, ...LONG };
}
const LONG = { steps: 150, end: 1e3, bounded: true, limit: 1.5 };

/** Sound rings between two ends, or a liquid slides between two sides, of a kind that nothing crosses. */
function between(material, d, type) {
  if (material.family === 'liquid') {
    const velocity = along(d, 0, `${SMALL} * cos(pi * x) * exp(${-VISCOSITY} * pi^2 * t)`);
    const boundaries = { xmin: type, xmax: type, default: { type: 'prescribed', velocity } };
    return { exact: { velocity }, watch: 'velocity', boundaries, end: 0.5, cells: [8, 3] };
  }
  const c = material.soundSpeed;
  const velocity = along(d, `sin(pi * x) * sin(pi * ${c} * t) / ${c}`);
  const exact = sound(material, `cos(pi * x) * cos(pi * ${c} * t)`, velocity);
  return { exact, watch: 'pressure', boundaries: { default: type }, end: 0.7 / c, cells: [10, 2] };
}

/** A wall that slides ever faster drags the fluid along. */
function dragged(material, d) {
  const { exact, watch } = diffusingProfile(material, d, false);
  const boundaries = { xmin: { type: 'wall', velocity: exact.velocity }, ...all('prescribed', exact) };
  return { exact, watch, boundaries, end: 0.3, cells: [4, 2] };
}

/** The disturbance comes in at one end and leaves at the other. */
function through(material, d, kinds) {
  const liquid = material.family === 'liquid';
  const problem = liquid ? diffusingProfile(material, d) : runningWave(material, along(d, 1));
  const { exact } = problem;
  const speedSquared = exact.velocity?.map((v) => `(${v})^2`).join(' + ');
  const heating = `(1 + (${speedSquared}) * (${exact.density}) / (7 * (${exact.pressure})))`;
  const ends = {
    'inflow and outflow': {
      xmin: { type: 'inflow', ...(liquid ? { velocity: exact.velocity } : exact) },
      xmax: { type: 'outflow', ...((liquid || isGas(material)) && { pressure: exact.pressure }) },
    },
    'inflow from totals': {
      xmin: {
        type: 'inflow',
        totalPressure: `(${exact.pressure}) * (${heating})^3.5`,
        totalTemperature: `(${exact.pressure}) / (${exact.density}) * ${heating}`,
        direction: along(d, ...STREAM),
      },
    },
    prescribed: { xmin: { type: 'prescribed', ...exact }, xmax: { type: 'prescribed', ...exact } },
    'far-field': { xmin: { type: 'far-field', ...exact }, xmax: { type: 'far-field', ...exact } },
  }[kinds];
  const boundaries = { ...ends, ...all(liquid ? 'prescribed' : 'far-field', exact) };
  return { ...problem, boundaries, end: 0.4, cells: [6, 3] };
}

/** A bar under a uniform strain, held by a mirror at one end. */
function pulled(d, xmax) {
  const boundaries = { xmin: 'symmetry', ymin: 'symmetry', ...(d > 2 && { zmin: 'symmetry' }), xmax };
  const exact = { displacement: along(d, `${SMALL} * x`) };
  return { ...steady(SOLID, d), exact, boundaries, domain: { initial: {} }, limit: 0.01 };
}

const problem = (materials, make) => ({ materials, make });
const WALLED = ['ideal-gas', 'acoustics', 'newtonian'];
const OPEN = ['ideal-gas', 'advection', 'newtonian'];
const SOLIDS = ['linear-elastic', 'neo-hookean'];
const open = (kinds, materials = OPEN) => problem(materials, (material, d) => through(material, d, kinds));

/** Those that try one key of a case, with the materials to try it on. */
export const FEATURES = {
  bodyForce: problem([...WALLED, ...SOLIDS], (material, d) => driven(material, d, 'bodyForce')),
  source: problem([...WALLED, 'advection'], (material, d) => driven(material, d, 'source')),
  'slip-wall': problem(WALLED, (material, d) => between(material, d, 'slip-wall')),
  symmetry: problem(WALLED, (material, d) => between(material, d, 'symmetry')),
  wall: problem(['ideal-gas', 'ideal-gas, viscous', 'newtonian'], (material, d) =>
    material.family === 'gas' ? between(material, d, 'wall') : dragged(material, d),
  ),
  'inflow and outflow': open('inflow and outflow'),
  'inflow from totals': open('inflow from totals', ['ideal-gas']),
  prescribed: open('prescribed'),
  'far-field': open('far-field'),
  traction: problem(SOLIDS, (_, d) => pulled(d, { type: 'traction', value: along(d, SMALL) })),
  pressure: problem(SOLIDS, (_, d) => pulled(d, { type: 'pressure', value: -SMALL })),
  displacement: problem(SOLIDS, (_, d) => pulled(d, { type: 'displacement', value: along(d, SMALL) })),
};

export const PROBLEMS = {
  disturbance,
  steady,
  noise,
  ...Object.fromEntries(Object.entries(FEATURES).map(([name, { make }]) => [name, make])),
};
