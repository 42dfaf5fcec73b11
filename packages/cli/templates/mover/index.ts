import { definePlugin, kernel, movers, tokens, z } from 'kinemesh';

const shepard = movers.entry({
  name: 'shepard',
  description: "Weights the held nodes' displacements by inverse distance (Shepard 1968).",
  // Under MPI a rank moves its own part alone, and is given all of the boundary to do it from.
  needs: { wholeBoundary: true },
  overlap: 0,
  // `kinemesh verify` checks each of these.
  guarantees: { exactBoundaries: true, translation: true, validCells: true, reversible: true },
  schema: z.object({ power: z.number().positive().default(2.5).describe('Of the distance.') }),
  inject: { compute: tokens.compute, mesh: tokens.mesh, constraints: tokens.constraints },

  create({ power }, { compute, mesh, constraints }) {
    const { dimension, points: initial } = mesh;
    const held = Int32Array.from([...constraints.driven, ...constraints.fixed]);
    const displacement = new Float64Array(initial.length);

    // A kernel sees nothing around it. What it needs is listed here, and arrives as its first parameter.
    const uses = { dimension, power, initial, held, freedom: constraints.freedom, displacement };
    const interpolate = compute.forEach(
      kernel(uses, ({ dimension, power, initial, held, freedom, displacement }, node: number) => {
        if (freedom[node] === 0) return;
        const sum = new Float64Array(dimension);
        let total = 0;
        for (let k = 0; k < held.length; k++) {
          const other = held[k] * dimension;
          let squared = 0;
          for (let d = 0; d < dimension; d++)
            squared += (initial[node * dimension + d] - initial[other + d]) ** 2;
          const weight = squared ** (-0.5 * power);
          for (let d = 0; d < dimension; d++) sum[d] += weight * displacement[other + d];
          total += weight;
        }
        for (let d = 0; d < dimension; d++) displacement[node * dimension + d] = sum[d] / total;
      }),
    );

    return {
      kind: 'positions',
      move(time, points) {
        constraints.drive(time, displacement);
        if (held.length > 0) interpolate(mesh.nodeCount);
        constraints.tie(displacement);
        constraints.slide(constraints.sliding, displacement);
        for (let k = 0; k < points.length; k++) points[k] = initial[k] + displacement[k];
      },
    };
  },
});

export default definePlugin({ name: 'my-plugin', apiVersion: 1, entries: [shepard] });
