import { createCompute } from '@kinemesh/compute';
import { pointGeometry, volumeQuadrature } from '@kinemesh/mesh';
import { wire } from '../support/cases.js';

type Options = Record<string, unknown>;

export const oneDomain = (fluid: Options, rest: Options = {}) => ({
  domains: { fluid },
  time: { end: 1 },
  ...rest,
});

/** Runs to the end and measures the monitors there alone, since measuring costs more than a step. */
export async function finalValues(source: object, options: Parameters<typeof wire>[1] = {}) {
  const simulation = await wire(source, options);
  const [domain] = simulation.domains;
  const { end, step: fixed } = simulation.time;
  let steps = 0;
  for (let time = 0; time < end * (1 - 1e-12); steps++) {
    const step = Math.min(fixed ?? domain.nextStep(time), end - time);
    domain.advance(time, step);
    time += step;
  }
  const values: Record<string, number> = {};
  for (const { name, monitor } of simulation.monitors) {
    monitor
      .measure?.(end)
      .forEach((value, c) => (values[[name, monitor.columns![c]].filter(Boolean).join('.')] = value));
  }
  return { values, steps, domain };
}

const BULGE = '0.1 * sin(pi * x / 2) * sin(pi * y / 2) * sin(2 * pi * z / 3)';
const SWING = 'max(0, 1 - abs(y)) * sin(2 * pi * t) / 4';

/** 48 curved hexahedra whose middle plane swings, after Kopriva, Winters, Bohm and Gassner (2016). */
export const swingingBox = (periodic: boolean, order = 3) => ({
  mesh: {
    type: 'box',
    from: [-2, -2, 0],
    to: [2, 2, 3],
    cells: [4, 4, 3],
    order,
    warp: ['x', 'y', 'z'].map((axis) => `${axis} + ${BULGE}`),
    periodic: periodic ? ['x', 'y', 'z'] : [],
  },
  mover: { type: 'prescribed', displacement: [`-${SWING}`, SWING, SWING] },
});

export const sound = { type: 'acoustics', density: 1, soundSpeed: 1 };

const PULSE = 'exp(-(0.6 * (x + 1) + 0.64 * y + 0.48 * z - t)^2)';
const planeWave = { pressure: PULSE, velocity: [0.6, 0.64, 0.48].map((k) => `${k} * ${PULSE}`) };

export const planeWaveCase = (discretisation: Options, time: Options) =>
  oneDomain(
    {
      ...swingingBox(false),
      material: sound,
      discretisation: { type: 'dg-ale', ...discretisation },
      integrator: 'low-storage-rk3',
      initial: planeWave,
      boundaries: { default: { type: 'prescribed', ...planeWave } },
    },
    { time, monitors: { error: { type: 'error', exact: planeWave } } },
  );

/** The isentropic vortex of strength 5, centred on the given expressions and carried by a mean velocity. */
export function vortex(dx: string, dy: string, mean: readonly number[]) {
  const bump = `(5 / (2 * pi) * exp((1 - (${dx})^2 - (${dy})^2) / 2))`;
  const theta = `(1 - ${bump}^2 / 7)`;
  return {
    density: `${theta}^2.5`,
    velocity: [`${mean[0]} - ${bump} * (${dy})`, `${mean[1]} + ${bump} * (${dx})`, ...mean.slice(2)],
    pressure: `${theta}^3.5`,
  };
}

/** The moving vortex that compares all schemes, or with `clipped` only the quarter of its cells around the vortex. */
export function movingVortexCase(
  discretisation: unknown,
  shape: string,
  cells: number,
  { clipped = false, end = 1.5 } = {},
) {
  const [from, to, count] = clipped ? [-10 / 3, 14 / 3, cells / 2] : [-8, 8, cells];
  const state = vortex('x - t', 'y - t', [1, 1]);
  const sway = '0.5 * sin(pi * x / 8) * sin(pi * y / 8) * sin(pi * t)';
  return oneDomain(
    {
      mesh: { type: 'box', from: [from, from], to: [to, to], cells: [count, count], shape },
      material: 'ideal-gas',
      discretisation,
      mover: { type: 'prescribed', displacement: [sway, sway] },
      initial: state,
      boundaries: { default: { type: 'far-field', ...state } },
    },
    { time: { end }, monitors: { error: { type: 'error', exact: { density: state.density } } } },
  );
}

/** The exact density of Sod's tube at t = 0.2 (Toro 2009, test 1 of chapter 4). */
const SOD_DENSITY =
  'x < 0.26336 ? 1 : x < 0.48595 ? (5 / 6 - (x - 0.5) / (1.2 * sqrt(1.4)))^5 : x < 0.68549 ? 0.42632 : x < 0.85043 ? 0.26557 : 0.125';

export const sodCase = (discretisation: unknown, mesh: Options & { cells: number[] }) =>
  oneDomain(
    {
      mesh: {
        type: 'box',
        from: mesh.cells.map(() => 0),
        to: mesh.cells.map((n) => n / mesh.cells[0]),
        ...mesh,
      },
      material: 'ideal-gas',
      discretisation,
      initial: {
        density: 'x < 0.5 ? 1 : 0.125',
        velocity: mesh.cells.map(() => 0),
        pressure: 'x < 0.5 ? 1 : 0.1',
      },
      boundaries: { default: 'slip-wall' },
    },
    {
      time: { end: 0.2 },
      monitors: {
        error: { type: 'error', exact: { density: SOD_DENSITY } },
        mass: { type: 'integral', field: 'density' },
        range: { type: 'range', field: 'density' },
      },
    },
  );

/**
 * Couette flow between walls at T = 1, the upper sliding at speed 1. With R = 1 and constant viscosity, u = y and
 * T = 1 + Pr y (1 - y) / (2 cp) at any uniform pressure. On straight cells that would be exact, so they are curved.
 */
export function couetteCase(discretisation: unknown, mesh: Options, time: unknown) {
  const speed = 3;
  const warp = ['x', 'y + 0.1 * sin(pi * y) * (1 + sin(pi * x))'];
  const temperature = `1 + 0.72 * ${speed ** 2} * y * (1 - y) / 7`;
  const exact = { velocity: [`${speed} * y`, 0], temperature };
  return oneDomain(
    {
      mesh: { type: 'box', from: [0, 0], to: [2, 1], periodic: ['x'], order: 4, warp, ...mesh },
      material: { type: 'ideal-gas', gasConstant: 1, viscosity: 0.1 },
      discretisation,
      initial: { ...exact, pressure: 1 },
      boundaries: {
        ymin: { type: 'wall', temperature: 1 },
        ymax: { type: 'wall', temperature: 1, velocity: [speed, 0] },
      },
    },
    { time, monitors: { error: { type: 'error', exact }, drag: { type: 'force', boundary: 'ymin' } } },
  );
}

/** A gas in uniform motion through a curved, deforming unit box, which it enters and leaves freely. */
export function uniformFlowCase(discretisation: unknown, shape: string, cells: number[], order = 2) {
  const axes = ['x', 'y', 'z'].slice(0, cells.length);
  const wave = (phase: number) => axes.map((axis, d) => `sin(${2 + d} * ${axis} + ${phase + d})`).join(' * ');
  const state = { density: 1.2, velocity: [0.3, 0.7, -0.4].slice(0, cells.length), pressure: 1 };
  return oneDomain(
    {
      mesh: {
        type: 'box',
        from: axes.map(() => 0),
        to: axes.map(() => 1),
        cells,
        shape,
        order,
        warp: axes.map((axis, d) => `${axis} + 0.04 * ${wave(d)}`),
      },
      material: 'ideal-gas',
      discretisation,
      mover: {
        type: 'prescribed',
        displacement: axes.map((_, d) => `0.05 * sin(${20 + 9 * d} * t) * ${wave(2 * d + 1)}`),
      },
      initial: state,
      boundaries: { default: { type: 'far-field', ...state } },
    },
    { time: { end: 0.05 }, monitors: { error: { type: 'error', exact: state, quadrature: 3 } } },
  );
}

export const largestError = (values: Record<string, number>) =>
  Math.max(...Object.entries(values).flatMap(([name, value]) => (name.endsWith('.linf') ? [value] : [])));

/** The mesh motions of Ren, Xu and Shyy (2016), eq. 51 to 53, as displacements. */
const SWELL = 'sin(pi * t / 5) / 2';
const RIPPLE = `${SWELL} * sin(pi * x / 5) * sin(pi * y / 5)`;
export const REN_MOTIONS = {
  translation: [SWELL, SWELL],
  rotation: [
    '(x - 5) * (cos(t / 50) - 1) - y * sin(t / 50)',
    '(x - 5) * sin(t / 50) + y * (cos(t / 50) - 1)',
  ],
  deformation: [RIPPLE, RIPPLE],
};

/** Their periodic square, to t = 10. */
export const renCase = (
  state: Options,
  displacement: readonly string[],
  spacing: number,
  discretisation: unknown = 'gas-kinetic-dg',
) =>
  oneDomain(
    {
      mesh: {
        type: 'box',
        from: [0, -5],
        to: [10, 5],
        cells: [10 / spacing, 10 / spacing],
        periodic: ['x', 'y'],
      },
      material: 'ideal-gas',
      discretisation,
      mover: { type: 'prescribed', displacement },
      initial: state,
    },
    { time: { end: 10 }, monitors: { error: { type: 'error', exact: state } } },
  );

/** Their vortex after one crossing on the deforming mesh: the integral of the error in the cells' mean density. */
export async function renVortexError(spacing: number, discretisation?: unknown) {
  const { domain, steps } = await finalValues(
    renCase(vortex('x - 5', 'y', [1, 1]), REN_MOTIONS.deformation, spacing, discretisation),
  );
  const [{ points, weights }] = volumeQuadrature(domain.mesh, 7);
  const { positions, determinants } = pointGeometry(
    domain.mesh,
    createCompute({ backend: 'js' }),
    points,
  ).measure(domain.geometry.points);
  const density = new Float64Array(determinants.length);
  domain.view.sampler('density', points)(density);

  const byCell = new Float64Array(points.cells.length);
  density.forEach((value, k) => {
    const squared = (positions[2 * k] - 5) ** 2 + positions[2 * k + 1] ** 2;
    const exact = (1 - (25 / (28 * Math.PI ** 2)) * Math.exp(1 - squared)) ** 2.5;
    byCell[Math.floor(k / weights.length)] += weights[k % weights.length] * determinants[k] * (value - exact);
  });
  return {
    error: byCell.reduce((sum, error) => sum + Math.abs(error), 0),
    stagesPerStep: domain.stages / steps,
  };
}

/** Mach 0.3 past half a cylinder of diameter 1, on curved cells. Any drag is the scheme's error. */
export function cylinderCase(discretisation: unknown, cells: number[]) {
  const stream = { density: 1.4, velocity: [0.3, 0], pressure: 1 };
  const warp = ['-0.5 * 40^y * cos(pi * x)', '0.5 * 40^y * sin(pi * x)'];
  const reference = { density: 1.4, speed: 0.3, area: 0.5, direction: [1, 0] };
  return oneDomain(
    {
      mesh: { type: 'box', from: [0, 0], to: [1, 1], cells, order: 4, warp },
      material: 'ideal-gas',
      discretisation,
      initial: stream,
      boundaries: { ymin: 'slip-wall', ymax: { type: 'far-field', ...stream }, default: 'symmetry' },
    },
    {
      time: 'steady',
      monitors: { loads: { type: 'force', boundary: 'ymin', ambientPressure: 1, reference } },
    },
  );
}

/** A steady supersonic stream against a quarter of a cylinder of radius 1, with the pressure at its nose. */
export function bluntBodyCase(discretisation: unknown, mach: number, mesh: Options) {
  const stream = { density: 1.4, velocity: [mach, 0], pressure: 1 };
  const radius = '(1 + y * (0.9 + 2.4 * x^2))';
  const warp = [`-${radius} * cos(pi * x / 2)`, `${radius} * sin(pi * x / 2)`];
  return oneDomain(
    {
      mesh: { type: 'box', from: [0, 0], to: [1, 1], order: 2, warp, ...mesh },
      material: 'ideal-gas',
      discretisation,
      initial: stream,
      boundaries: {
        xmin: 'symmetry',
        xmax: 'outflow',
        ymin: 'slip-wall',
        ymax: { type: 'inflow', ...stream },
      },
    },
    { time: 'steady', monitors: { nose: { type: 'probe', field: 'pressure', at: [-1, 0] } } },
  );
}

/** Rayleigh's formula for air: what a pitot tube reads, over the static pressure. */
export const pitotRatio = (mach: number) => (1.2 * mach ** 2) ** 3.5 / ((7 * mach ** 2 - 1) / 6) ** 2.5;
