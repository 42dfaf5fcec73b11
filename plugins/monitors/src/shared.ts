import { componentsOf, InputError, tokens } from '@kinemesh/sdk';
import type { CellPoints, Compute, Field, Geometry, Mesh, Partition, View } from '@kinemesh/sdk';

/** What every monitor here watches a domain through. */
export const inject = {
  view: tokens.view,
  mesh: tokens.mesh,
  geometry: tokens.geometry,
  compute: tokens.compute,
  partition: tokens.partition,
};

export interface Watched {
  readonly view: View;
  readonly mesh: Mesh;
  readonly geometry: Geometry;
  readonly compute: Compute;
  readonly partition: Partition;
}

/** The cells as the scheme takes them. */
export function meshOf({ view, mesh }: Watched): Mesh {
  if (view.at) throw new InputError('this monitor needs a mesh, and a body has none. A probe can watch it.');
  return view.mesh ?? mesh;
}

/** Some points in those of their cells that this rank owns. */
export function ownPoints({ mesh, partition }: Watched, points: CellPoints): CellPoints {
  const owned = partition.cells.owned(mesh.cellCount);
  const { first } = mesh.blocks[points.block];
  return owned ? { ...points, cells: points.cells.filter((cell) => owned[first + cell]) } : points;
}

/** A Gauss rule over the cells that this rank owns. */
export function ownQuadrature(watched: Watched, degree: number): ReturnType<Mesh['volumeQuadrature']> {
  return meshOf(watched)
    .volumeQuadrature(degree)
    .map((rule) => ({ ...rule, points: ownPoints(watched, rule.points) }));
}

type Locator = ReturnType<Mesh['locator']>;

const locators = new WeakMap<Geometry, Locator>();

/** The monitors of a fixed domain share one search tree. */
export function locatorOf(watched: Watched): Locator {
  const { geometry } = watched;
  const locator = locators.get(geometry) ?? meshOf(watched).locator(geometry.points);
  if (!geometry.moving) locators.set(geometry, locator);
  return locator;
}

/** Where some points are now. A fixed mesh is measured once. */
export function placeOf(watched: Watched, points: CellPoints): () => ReturnType<Mesh['pointGeometry']> {
  const { geometry, compute } = watched;
  const place = meshOf(watched).pointGeometry(compute, points).measure(geometry.points);
  return () => (geometry.moving ? place.measure(geometry.points) : place);
}

/** A field's values at some points now, in an array that each call refills. */
export function valuesAt({ view, mesh }: Watched, field: Field, points: CellPoints): () => Float64Array {
  const sample = view.sampler(field.name, points);
  const count = (points.cells.length * points.reference.length) / mesh.dimension;
  const values = new Float64Array(count * componentsOf(field, mesh.dimension).length);
  return () => {
    sample(values);
    return values;
  };
}

/** The headings of a field's columns in a table. */
export function headingsOf(field: Field, dimension: number): string[] {
  return componentsOf(field, dimension).map((component) =>
    component ? `${field.name}.${component}` : field.name,
  );
}

/** The square of a value's Euclidean length; a tensor's six components stand for nine. */
export function squaredNorm(components: number, component: (k: number) => number): number {
  let square = 0;
  for (let k = 0; k < components; k++) square += (k < 3 ? 1 : 2) * component(k) * component(k);
  return square;
}

/** The weight of every point in some cells, from those of the points of one. */
export function repeated(weights: Float64Array, cells: number): Float64Array {
  const all = new Float64Array(weights.length * cells);
  for (let cell = 0; cell < cells; cell++) all.set(weights, cell * weights.length);
  return all;
}
