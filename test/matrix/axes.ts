import { bundledPlugins } from '@kinemesh/cli';
import { Catalogue } from '@kinemesh/core';

export const catalogue = new Catalogue(bundledPlugins);
export const entriesOf = (name) => catalogue.entries(catalogue.registries.find((each) => each.name === name));
export const namesOf = (registry) => entriesOf(registry).map(({ name }) => name);
export const entryOf = (registry, name) => entriesOf(registry).find((entry) => entry.name === name);

const shaped = (shape, dimension, shapes = [shape]) => ({ dimension, shapes, options: { shape } });
const bent = (shape, warp) => ({ ...shaped(shape, warp.length), options: { shape, order: 2, warp } });

/** Unit boxes, unless they are warped. */
export const MESHES = {
  line: shaped('line', 1),
  triangle: shaped('triangle', 2),
  quad: shaped('quad', 2),
  'mixed 2-D': shaped('mixed', 2, ['triangle', 'quad']),
  tetrahedron: shaped('tetrahedron', 3),
  hexahedron: shaped('hexahedron', 3),
  prism: shaped('prism', 3),
  pyramid: shaped('pyramid', 3),
  'mixed 3-D': shaped('mixed', 3, ['tetrahedron', 'hexahedron', 'prism', 'pyramid']),
  'curved 2-D': bent('triangle', ['x + 0.3 * x * (1 - x) * y^2', 'y + 0.3 * y * (1 - y) * x^2']),
  'curved 3-D': bent('hexahedron', ['x + 0.3 * x * (1 - x) * z^2', 'y + 0.3 * y * (1 - y) * x^2', 'z']),
  'periodic by a translation': {
    ...shaped('quad', 2),
    periodic: 'translation',
    options: { periodic: ['y'] },
  },
  'periodic by a rotation': {
    ...shaped('quad', 2),
    periodic: 'rotation',
    options: { periodic: ['y'], warp: ['(1 + x) * cos(pi * y / 2)', '(1 + x) * sin(pi * y / 2)'] },
  },
};

/** The first components of a vector. */
export const along = (dimension, ...components) => [...components, 0, 0, 0].slice(0, dimension);

const gas = (options, soundSpeed, more = {}) => ({
  family: options.viscosity ? 'viscous gas' : 'gas',
  soundSpeed,
  spec: () => ({ gamma: 1.4, gasConstant: 1, ...options }),
  ...more,
});
const scalar = (spec, velocity, diffusivity = 0) => ({
  family: diffusivity ? 'diffusing scalar' : 'scalar',
  velocity,
  spec: (d) => ({ ...spec(d), ...(diffusivity && { diffusivity }) }),
});
const solid = (type) => ({ family: 'solid', spec: () => ({ type, density: 1, young: 1, poisson: 0 }) });

export const VISCOSITY = 0.1;
export const STREAM = [0.3, 0.2, 0.1];
const advection = (d) => ({ type: 'advection', velocity: along(d, ...STREAM) });
const burgers = (d) => ({ type: 'burgers', direction: along(d, ...STREAM) });
const covolume = { type: 'covolume-gas', covolume: 0.3 };
const stiffened = { type: 'stiffened-gas', stiffness: 1 };
const viscous = { viscosity: VISCOSITY };

/** With the speeds of small waves where density, pressure and u are 1. */
export const MATERIALS = {
  'ideal-gas': gas({ type: 'ideal-gas' }, Math.sqrt(1.4)),
  'ideal-gas, viscous': gas({ type: 'ideal-gas', ...viscous }, Math.sqrt(1.4)),
  'ideal-gas, turbulent': gas({ type: 'ideal-gas', viscosity: 1e-4 }, Math.sqrt(1.4), {
    family: 'turbulent gas',
    sections: { turbulence: 'spalart-allmaras' },
  }),
  'covolume-gas': gas(covolume, Math.sqrt(2)),
  'covolume-gas, viscous': gas({ ...covolume, ...viscous }, Math.sqrt(2)),
  'stiffened-gas': gas(stiffened, Math.sqrt(2.8)),
  'stiffened-gas, viscous': gas({ ...stiffened, ...viscous }, Math.sqrt(2.8)),
  newtonian: { family: 'liquid', spec: () => ({ type: 'newtonian', density: 1, ...viscous }) },
  acoustics: {
    family: 'sound',
    soundSpeed: 2,
    spec: () => ({ type: 'acoustics', density: 1, soundSpeed: 2 }),
  },
  advection: scalar(advection, STREAM),
  'advection, diffusing': scalar(advection, STREAM, VISCOSITY),
  burgers: scalar(burgers, STREAM),
  'burgers, diffusing': scalar(burgers, STREAM, VISCOSITY),
  kpp: scalar(() => ({ type: 'kpp' }), [Math.cos(1), -Math.sin(1), 0]),
  'linear-elastic': solid('linear-elastic'),
  'st-venant-kirchhoff': solid('st-venant-kirchhoff'),
  'neo-hookean': solid('neo-hookean'),
};

/** The simplest material of each kind, to pair with the other axes. */
export const PLAIN_MATERIALS = ['ideal-gas', 'newtonian', 'linear-elastic'];
