import { kernel, monitors, option, OptionError, z, type Expression } from '@kinemesh/sdk';
import { inject, meshOf, ownQuadrature, placeOf, repeated, squaredNorm, valuesAt } from './shared.js';

/** By dimension. Six Gauss points each way see the error of a quartic; in 3-D, four keep the cost bearable. */
const QUADRATURE_DEGREE = [19, 11, 7];

type Data = Float64Array;

function errorAt(
  exact: readonly Expression[],
  dimension: number,
): (i: number, t: number, positions: Data, values: Data, errors: Data) => number {
  return kernel(
    { exact, dimension, squaredNorm },
    ({ exact, dimension, squaredNorm }, i, t, positions, values, errors) => {
      const x = [0, 0, 0];
      for (let d = 0; d < dimension; d++) x[d] = positions[i * dimension + d];
      const difference = new Float64Array(exact.length);
      for (let k = 0; k < exact.length; k++)
        difference[k] = values[i * exact.length + k] - exact[k](x[0], x[1], x[2], t);
      const size = Math.sqrt(squaredNorm(exact.length, (k) => difference[k]));
      errors[i] = size;
      return size;
    },
  );
}

/** The integrand of e to the power 0, 1 or 2. */
function moment(i: number, power: number, weights: Data, determinants: Data, errors: Data): number {
  return weights[i] * determinants[i] * (power > 0 ? errors[i] : 1) * (power > 1 ? errors[i] : 1);
}

export const error = monitors.entry({
  name: 'error',
  description: 'The L1, L2 and largest difference from an exact solution, averaged over the volume',
  overlap: 0,
  schema: z.object({
    exact: option.fields().describe('Functions of x, y, z and t for some fields, or a known solution.'),
    quadrature: z
      .int()
      .min(1)
      .max(30)
      .optional()
      .describe("The rule's degree: 19, 11 and 7 in 1, 2 and 3 dimensions."),
  }),
  inject,
  create({ exact, quadrature }, watched) {
    const { compute, view } = watched;
    const mesh = meshOf(watched);
    const fields = Object.keys(exact).flatMap(
      (name) => view.fields.find((field) => field.name === name) ?? [],
    );
    if (fields.length === 0) throw new OptionError('exact', 'give at least one field.');

    const blocks = ownQuadrature(watched, quadrature ?? QUADRATURE_DEGREE[mesh.dimension - 1]).map(
      ({ points, weights }) => ({
        place: placeOf(watched, points),
        weights: repeated(weights, points.cells.length),
        errors: new Float64Array(weights.length * points.cells.length),
        values: fields.map((field) => valuesAt(watched, field, points)),
      }),
    );
    const largestErrors = fields.map(({ name }) =>
      compute.reduce('max', errorAt(exact[name]!, mesh.dimension)),
    );
    const integrate = compute.reduce('sum', moment);

    return {
      columns: fields.flatMap(({ name }) => [`${name}.l1`, `${name}.l2`, `${name}.linf`]),
      measure(time) {
        let volume = 0;
        const norms = fields.map(() => ({ first: 0, second: 0, largest: 0 }));
        for (const { place, weights, errors, values } of blocks) {
          const { count, positions, determinants } = place();
          volume += integrate(count, 0, weights, determinants, errors);
          norms.forEach((norm, f) => {
            norm.largest = Math.max(
              norm.largest,
              largestErrors[f](count, time, positions, values[f](), errors),
            );
            norm.first += integrate(count, 1, weights, determinants, errors);
            norm.second += integrate(count, 2, weights, determinants, errors);
          });
        }
        const { cells } = watched.partition;
        volume = cells.sum(volume);
        return norms.flatMap(({ first, second, largest }) => [
          cells.sum(first) / volume,
          Math.sqrt(cells.sum(second) / volume),
          cells.max(largest),
        ]);
      },
    };
  },
});
