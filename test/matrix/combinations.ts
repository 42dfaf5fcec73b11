import { entryOf, MATERIALS, MESHES, namesOf, PLAIN_MATERIALS } from './axes.js';
import { declaredRefusal, isFluid } from './declared.js';
import { FEATURES } from './problems.js';

/** Every choice of one value from each list. */
export const product = (axes) =>
  Object.entries(axes).reduce(
    (found, [key, values]) => found.flatMap((rest) => values.map((value) => ({ ...rest, [key]: value }))),
    [{}],
  );

export const SCHEMES = namesOf('discretisations');

/** Each scheme with each plain material that it takes. */
export const COLUMNS = product({ scheme: SCHEMES, material: PLAIN_MATERIALS }).filter(
  (pair) => !declaredRefusal(pair),
);

const withEach = (axes) => COLUMNS.flatMap((pair) => product(axes).map((rest) => ({ ...pair, ...rest })));
const [materials, meshes] = [Object.keys(MATERIALS), Object.keys(MESHES)];
const cellKinds = meshes.filter((name) => !MESHES[name].periodic);
const periodic = meshes.filter((name) => MESHES[name].periodic);
const [integrator, mover, coupler] = ['integrators', 'movers', 'couplers'].map(namesOf);

/** A scheme sees a formula's path, positions at the ends of a step, or velocities. */
const KINDS_OF_MOVER = ['prescribed', 'rbf', 'lagrangian'];

/** The whole matrix, in slices: within one, every discretisation meets the full product of the axes named. */
export const SLICES = {
  'material × cell shape': product({ scheme: SCHEMES, material: materials, mesh: cellKinds }),
  'material × steady': product({ scheme: SCHEMES, material: materials, mesh: ['quad'], steady: [true] }),
  'material × integrator': product({ scheme: SCHEMES, material: materials, mesh: ['quad'], integrator }),
  'material × kind of mover': product({
    scheme: SCHEMES,
    material: materials,
    mesh: ['triangle'],
    mover: ['prescribed', 'lagrangian'],
  }),
  'integrator × steady': withEach({ mesh: ['quad'], integrator, steady: [true] }),
  'integrator × noise': withEach({ mesh: ['quad'], integrator, problem: ['noise'] }),
  'noise × cell shape': product({
    scheme: SCHEMES,
    material: ['acoustics', 'advection, diffusing', 'linear-elastic'],
    mesh: ['triangle', 'tetrahedron', 'hexahedron', 'prism', 'pyramid'],
    problem: ['noise'],
  }),
  'integrator × mover': withEach({ mesh: ['triangle'], integrator, mover }),
  'kind of mover × cell shape': withEach({ mesh: cellKinds, mover: KINDS_OF_MOVER }),
  'mover × cell shape, under edge-fv': product({
    scheme: ['edge-fv'],
    material: ['ideal-gas'],
    mesh: cellKinds,
    mover,
  }),
  periodicity: product({
    scheme: SCHEMES,
    material: [...PLAIN_MATERIALS, 'acoustics', 'advection'],
    mesh: periodic,
  }),
  'coupler × material': product({
    scheme: SCHEMES,
    material: [...PLAIN_MATERIALS, 'acoustics'],
    coupler,
  }).filter(({ scheme, material }) => !declaredRefusal({ scheme, material })),
  'mover, on a coupled gas under edge-fv': product({
    scheme: ['edge-fv'],
    material: ['ideal-gas'],
    coupler: ['iqn-ils'],
    mover,
  }),
  'coupler × steady, for fluids': withEach({ coupler, steady: [true] }).filter(({ material }) =>
    isFluid(material),
  ),
  'boundary, force or source × material': Object.entries(FEATURES).flatMap(([problem, feature]) =>
    product({ scheme: SCHEMES, material: feature.materials, mesh: ['quad'], problem: [problem] }),
  ),
  'monitors × dimension': withEach({ mesh: ['line', 'triangle', 'hexahedron'], problem: ['monitors'] }),
};

const works = (combination) => !declaredRefusal(combination);

/** A scheme on one material with each integrator, kind of mover, cell shape and kind of coupler that it takes. */
function coverOf({ scheme, material: plain }) {
  const light = plain === 'ideal-gas' && works({ scheme, material: 'advection' }) ? 'advection' : plain;
  const on = (material, axes) => product({ scheme: [scheme], material: [material], ...axes }).filter(works);
  const kinds = scheme === 'edge-fv' && plain === 'ideal-gas' ? mover : KINDS_OF_MOVER;
  const [stepping, moving] = [{ integrator }, { mover: kinds }].map((axis) =>
    on(light, { mesh: ['triangle'], ...axis }),
  );
  const paired = Array.from({ length: Math.max(stepping.length, moving.length) }, (_, k) => ({
    ...stepping[k % stepping.length],
    ...moving[k % moving.length],
  }));
  const special = coupler.filter((name) => entryOf('couplers', name).needs?.move);
  return [
    ...paired,
    ...on(light, { mesh: ['mixed 3-D', 'curved 2-D', ...periodic] }),
    ...on(light, { mesh: ['quad'], steady: [true] }),
    ...on(plain, { coupler: scheme === 'edge-fv' ? ['iqn-ils', ...special] : ['staggered'] }),
    ...on(plain, { mesh: ['quad'], problem: ['monitors'] }),
  ];
}

/** What the tests run: a part of the matrix, on the cheapest meshes and materials. */
export const COVERING = [
  ...product({ scheme: SCHEMES, material: materials }).flatMap(
    (pair) => ['line', 'quad'].map((mesh) => ({ ...pair, mesh })).find(works) ?? [],
  ),
  ...COLUMNS.flatMap(coverOf),
  ...Object.entries(FEATURES).flatMap(([problem, feature]) =>
    SCHEMES.flatMap(
      (scheme) =>
        product({
          scheme: [scheme],
          material: feature.materials,
          mesh: ['line', 'quad'],
          problem: [problem],
        }).find(works) ?? [],
    ),
  ),
];
