import { componentsOf, kernel, lagrangeElement, monitors, option, z } from '@kinemesh/sdk';
import { inject, meshOf, ownPoints, squaredNorm, valuesAt } from './shared.js';

export const range = monitors.entry({
  name: 'range',
  description: "A field's least and greatest value at the nodes; of a vector or tensor, its magnitude",
  overlap: 0,
  schema: z.object({ field: option.field() }),
  inject,
  create({ field }, watched) {
    const { view, compute } = watched;
    const mesh = meshOf(watched);
    const components = componentsOf(field, mesh.dimension).length;
    const blocks = mesh.blocks.map(({ shape, count }, block) => {
      const cells = Int32Array.from({ length: count }, (_, cell) => cell);
      return valuesAt(
        watched,
        field,
        ownPoints(watched, { block, cells, reference: lagrangeElement(shape, view.degree).nodes }),
      );
    });
    const greatest = compute.reduce(
      'max',
      kernel(
        { components, signed: field.kind === 'scalar', squaredNorm },
        ({ components, signed, squaredNorm }, i: number, sign: number, values: Float64Array) =>
          sign * (signed ? values[i] : Math.sqrt(squaredNorm(components, (k) => values[i * components + k]))),
      ),
    );
    return {
      columns: ['min', 'max'],
      measure() {
        const all = blocks.map((values) => values());
        return [-1, 1].map(
          (sign) =>
            sign *
            watched.partition.cells.max(
              Math.max(...all.map((values) => greatest(values.length / components, sign, values))),
            ),
        );
      },
    };
  },
});
