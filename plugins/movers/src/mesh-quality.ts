import { monitors, tokens, z, type Compute, type Mesh } from '@kinemesh/sdk';

/** Prepares to measure the volume of every cell. */
function cellVolumes(mesh: Mesh, compute: Compute): (points: Float64Array, out: Float64Array) => void {
  const rules = mesh.volumeQuadrature(mesh.dimension * mesh.order - 1).map(({ points, weights }) => ({
    block: mesh.blocks[points.block],
    geometry: mesh.pointGeometry(compute, points),
    weights,
  }));
  return (points, out) => {
    for (const { block, geometry, weights } of rules) {
      geometry.measure(points);
      for (let cell = 0; cell < block.count; cell++) {
        let volume = 0;
        for (let q = 0; q < weights.length; q++)
          volume += weights[q] * geometry.determinants[cell * weights.length + q];
        out[block.first + cell] = volume;
      }
    }
  };
}

export const meshQuality = monitors.entry({
  name: 'mesh-quality',
  description:
    "The cells' least and mean scaled Jacobian, and how far their shapes and volumes are from the initial ones",
  overlap: 0,
  schema: z.object({}),
  inject: {
    compute: tokens.compute,
    mesh: tokens.mesh,
    geometry: tokens.geometry,
    partition: tokens.partition,
  },
  create(_, { compute, mesh, geometry, partition: { cells } }) {
    const owned = cells.owned(mesh.cellCount);
    const quality = mesh.cellQuality(compute);
    const measureVolumes = cellVolumes(mesh, compute);
    const volumes = new Float64Array(mesh.cellCount);
    measureVolumes(mesh.points, volumes);
    quality.measure(mesh.points);
    const initial = { quality: quality.values.slice(), volumes: volumes.slice() };
    return {
      columns: ['min', 'mean', 'relative', 'minVolumeRatio', 'maxVolumeRatio'],
      measure() {
        const { worst } = quality.measure(geometry.points);
        measureVolumes(geometry.points, volumes);
        let [sum, relative, least, most] = [0, Infinity, Infinity, -Infinity];
        for (let cell = 0; cell < mesh.cellCount; cell++) {
          if (owned?.[cell] === 0) continue;
          sum += quality.values[cell];
          relative = Math.min(relative, quality.values[cell] / initial.quality[cell]);
          least = Math.min(least, volumes[cell] / initial.volumes[cell]);
          most = Math.max(most, volumes[cell] / initial.volumes[cell]);
        }
        const mean = cells.sum(sum) / (cells.part?.total ?? mesh.cellCount);
        return [cells.min(worst), mean, cells.min(relative), cells.min(least), cells.max(most)];
      },
    };
  },
});
