import { definePlugin, monitors, option, OptionError, tokens, z } from 'kinemesh';

const moments = monitors.entry({
  name: 'moments',
  description:
    "A scalar field's mean and standard deviation over the volume, and the largest deviation so far.",
  // Under MPI each rank sums over its own cells.
  overlap: 0,
  // `kinemesh verify` checks this, with the options of each sample.
  guarantees: { restart: true },
  samples: [{ options: { field: 'pressure' } }],
  schema: z.object({ field: option.field().describe('A scalar field.') }),
  inject: {
    compute: tokens.compute,
    mesh: tokens.mesh,
    partition: tokens.partition,
    geometry: tokens.geometry,
    view: tokens.view,
    state: tokens.state,
  },

  create({ field }, { compute, mesh: given, partition: { cells }, geometry, view, state }) {
    if (field.kind !== 'scalar') throw new OptionError('field', `"${field.name}" is not a scalar.`);
    // The view reads a field at any point of a cell, whatever the scheme.
    const mesh = view.mesh ?? given;
    const owned = cells.owned(mesh.cellCount);
    const blocks = mesh.volumeQuadrature(2 * view.degree + 1).map(({ points: all, weights }) => {
      const { first } = mesh.blocks[all.block];
      const points = { ...all, cells: all.cells.filter((cell) => owned?.[first + cell] !== 0) };
      return {
        weights,
        place: mesh.pointGeometry(compute, points),
        sample: view.sampler(field.name, points),
        values: new Float64Array(points.cells.length * weights.length),
      };
    });
    // What is registered survives a restart.
    const memory = state.numbers('memory', { peak: 0 });

    function integralOf(integrand: (value: number) => number): number {
      let sum = 0;
      for (const { weights, place, values } of blocks) {
        for (let i = 0; i < values.length; i++)
          sum += weights[i % weights.length] * place.determinants[i] * integrand(values[i]);
      }
      return cells.sum(sum);
    }

    return {
      columns: ['mean', 'deviation', 'peak'],
      measure() {
        for (const { place, sample, values } of blocks) {
          place.measure(geometry.points);
          sample(values);
        }
        const volume = integralOf(() => 1);
        const mean = integralOf((value) => value) / volume;
        const deviation = Math.sqrt(integralOf((value) => (value - mean) ** 2) / volume);
        memory.peak = Math.max(memory.peak, deviation);
        return [mean, deviation, memory.peak];
      },
    };
  },
});

export default definePlugin({ name: 'my-plugin', apiVersion: 1, entries: [moments] });
