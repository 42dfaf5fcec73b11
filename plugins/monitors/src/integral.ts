import { componentsOf, kernel, monitors, option, z, type Field } from '@kinemesh/sdk';
import { inject, meshOf, ownQuadrature, placeOf, repeated, valuesAt, type Watched } from './shared.js';

function byQuadrature(watched: Watched, field: Field, components: number): () => number[] {
  const mesh = meshOf(watched);
  const degree = 2 * watched.view.degree + mesh.dimension * (mesh.order - 1) + 1;
  const blocks = ownQuadrature(watched, degree).map(({ points, weights }) => ({
    place: placeOf(watched, points),
    weights: repeated(weights, points.cells.length),
    values: valuesAt(watched, field, points),
  }));
  const integrate = watched.compute.reduce(
    'sum',
    kernel(
      { components },
      (
        { components },
        i: number,
        k: number,
        weights: Float64Array,
        determinants: Float64Array,
        values: Float64Array,
      ) => weights[i] * determinants[i] * values[i * components + (k | 0)],
    ),
  );
  return () => {
    const sums = Array.from({ length: components }, () => 0);
    for (const block of blocks) {
      const { count, determinants } = block.place();
      const values = block.values();
      for (let k = 0; k < components; k++)
        sums[k] += integrate(count, k, block.weights, determinants, values);
    }
    return sums.map((sum) => watched.partition.cells.sum(sum));
  };
}

export const integral = monitors.entry({
  name: 'integral',
  description: "A field's integral over the domain",
  overlap: 0,
  schema: z.object({ field: option.field() }),
  inject,
  create({ field }, watched) {
    const { view, mesh } = watched;
    const columns = componentsOf(field, mesh.dimension);
    return {
      columns,
      measure: view.integral?.bind(view, field.name) ?? byQuadrature(watched, field, columns.length),
    };
  },
});
