import { Run } from '@kinemesh/core';
import { entryOf, MATERIALS } from './axes.js';
import { schemeOffering } from './declared.js';

const PUSH = 1e-3;
const END = 0.6;
const HEIGHT = 0.2;

/** A rigid body, or a stiff block of a solid, of this mass per unit area. */
function piston(mass, scheme, material, stiffness) {
  if (!scheme) return { body: { mass: mass * HEIGHT, free: ['x'], stiffness: stiffness * HEIGHT } };
  const mesh = { type: 'box', from: [1, 0], to: [1.2, HEIGHT], cells: [2, 2] };
  const density = mass / 0.2;
  return { mesh, material: { ...material, density, young: 16 * density }, discretisation: scheme };
}

/**
 * A fluid pushes a free piston out of a tube. Gas that starts at a higher pressure resists by the sound that it
 * radiates, m v' = Δp - ρ c v; a liquid under a rising pressure by its own mass. One-way coupling leaves out either.
 * In a steady case the piston comes to rest against a spring.
 */
export function pistonTrial({ scheme, material, coupler, steady, mover }) {
  const solid = MATERIALS[material].family === 'solid';
  const { needs, guarantees } = entryOf('couplers', coupler);
  const option = needs?.move && schemeOffering(needs.move);
  const { family, spec, soundSpeed } = MATERIALS[solid ? (option ? 'newtonian' : 'ideal-gas') : material];
  const liquid = family === 'liquid';
  // What a coupler guarantees is for a rigid piston, and the light nodes on a solid's face bear less.
  const addedMass = Math.min(solid ? 0.5 : 1, guarantees.addedMass || 1);
  const mass = liquid ? 1 / addedMass : END * soundSpeed;
  const feedback = coupler === 'one-way' ? 0 : 1;

  const ambientPressure = family.endsWith('gas') ? 1 : 0;
  const state = {
    pressure: ambientPressure + PUSH,
    velocity: [0, 0],
    ...(ambientPressure && { density: 1 }),
  };
  const inlet = liquid
    ? { type: 'inflow', pressure: steady ? PUSH : `${PUSH} * t` }
    : { type: 'far-field', ...state };
  const fluid = {
    mesh: { type: 'box', to: [1, HEIGHT], cells: [liquid || steady ? 4 : 12, 2] },
    material: spec(2),
    discretisation: { type: solid ? 'edge-fv' : scheme, scheme: liquid ? option : undefined },
    mover: mover === 'prescribed' ? { type: mover, displacement: [0, 0] } : mover,
    initial: liquid ? {} : { ...state, ...(steady && { pressure: ambientPressure + PUSH / 2 }) },
    boundaries: { xmin: inlet, xmax: 'slip-wall', default: { type: 'slip-wall', motion: 'slide' } },
  };
  const source = {
    domains: { fluid, piston: piston(mass, solid && scheme, MATERIALS[material].spec(2), steady ? 1 : 0) },
    coupling: {
      coupler,
      interfaces: { face: { between: ['fluid.xmax', solid ? 'piston.xmin' : 'piston'], ambientPressure } },
    },
    time: steady ? { steady, tolerance: 1e-3 } : { end: END, ...(liquid && { step: END / 20 }) },
    monitors: {
      travel: { type: 'probe', domain: 'piston', field: 'displacement', ...(solid && { at: [1.1, 0.1] }) },
    },
  };

  const free = (PUSH * END ** 2) / mass;
  const unsteady = liquid
    ? (PUSH * END ** 3) / (6 * (mass + feedback))
    : free * (feedback ? 1 / Math.E : 0.5);
  async function measure(simulation) {
    const { status, message, values } = await new Run(simulation).complete();
    if (status === 'failed') throw new Error(message);
    return Math.abs(values['travel.x'] / (steady ? PUSH : unsteady) - 1);
  }
  return { source, measure, limit: 0.08 };
}
