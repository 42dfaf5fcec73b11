import { simulate } from '../support/cases.js';

const gas = (discretisation) => ({
  material: 'ideal-gas',
  discretisation,
  initial: { density: 1.4, velocity: [0, 0], pressure: 1 },
  boundaries: { default: 'slip-wall' },
});

const liquid = (scheme) => ({
  material: { type: 'newtonian', density: 1.4, viscosity: 0.01 },
  discretisation: { type: 'edge-fv', scheme },
  initial: { velocity: [0, 0], pressure: 1 },
  boundaries: { ymin: { type: 'outflow', pressure: 1 }, default: 'slip-wall' },
});

const named = (names, make) => Object.fromEntries(names.map((name) => [name, make(name)]));

export const GASES = named(['edge-fv', 'supg', 'dg-ale', 'convex-cg', 'gas-kinetic-dg'], gas);
export const LIQUIDS = named(
  ['implicit-projection', 'projection', 'coupled', 'up-ac', 'cnf-ac', 'artificial-compressibility'],
  liquid,
);

const solid = (discretisation) => ({
  mesh: { type: 'box', from: [0, 0.5], to: [1, 0.6], cells: [5, 2] },
  material: { type: 'st-venant-kirchhoff', density: 20, young: 200, poisson: 0.3, plane: 'strain' },
  discretisation,
  boundaries: { xmin: 'fixed', xmax: 'fixed' },
});
const line = { from: [0, 0.5], to: [1, 0.5], elements: 4, density: 20, thickness: 0.1 };

/** Each weighs 2 per unit length. */
export const STRUCTURES = {
  ...named(['hybrid-solid', 'fe-solid'], solid),
  'rigid-body': { body: { mass: 2, free: ['y'] } },
  beam: { body: { type: 'beam', ...line, young: 10 } },
  string: { body: { type: 'string', ...line, tension: 0.1 } },
};

export const MOVERS = [
  'elasticity',
  'laplace',
  'spring',
  'rbf',
  'distance',
  'delaunay-graph',
  'lagrangian',
  'lagrangian-area',
  'lagrangian-strain',
];

export const lidCase = (fluid, structure, mover) => ({
  domains: {
    fluid: { mesh: { type: 'box', to: [1, 0.5], cells: [6, 4] }, ...{ ...GASES, ...LIQUIDS }[fluid], mover },
    lid: STRUCTURES[structure],
  },
  coupling: {
    interfaces: {
      wet: {
        between: ['fluid.ymax', 'mesh' in STRUCTURES[structure] ? 'lid.ymin' : 'lid'],
        ambientPressure: 0.9,
      },
    },
  },
  time: { end: 0.1, step: fluid in GASES ? 0.005 : 0.025 },
  monitors: { rise: { type: 'probe', domain: 'lid', field: 'displacement', at: [0.5, 0.5] } },
});

/**
 * A pressure of 0.1 lifts the lid of a box of fluid. Gives the error in its rise, against a rigid lid on a column
 * of gas or liquid, and how far the mesh ends from the lid, over the rise.
 */
export async function liftLid(fluid, structure, mover, set = {}) {
  const { values, simulation } = await simulate(lidCase(fluid, structure, mover), { backend: 'js', set });
  const { fluids, structures, size } = simulation.coupled.coupling;
  const [mesh, lid] = [fluids, structures].map((side) => {
    const out = new Float64Array(size);
    side.displacement(out);
    return out;
  });
  const rise = values['rise.y'];
  // The gas resists with ρc times the lid's speed, and the liquid adds its own mass.
  const rigid = fluid in GASES ? (0.1 / 1.4) * (0.1 - (1 - Math.exp(-0.07)) / 0.7) : (0.05 * 0.1 ** 2) / 2.7;
  return { error: rise / rigid - 1, gap: Math.max(...mesh.map((x, k) => Math.abs(x - lid[k]))) / rise };
}
