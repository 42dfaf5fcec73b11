import { dot, kernel, type Vec, type WaveFan } from '@kinemesh/sdk';
import { inTurn, type Stage } from '../stage.js';
import { table } from '../table.js';

/**
 * Fills `stage.guaranteed`: d_ij = max(λ_ij |c_ij|, λ_ji |c_ji|), where λ_ij bounds every wave between U_i and
 * U_j as seen from node j. Guermond, Popov and Saavedra (2020), (3.9) and (3.10).
 */
export function guaranteedViscosity(stage: Stage, bound: WaveFan['closedForm']): () => void {
  const { law, graph, states, at, meshSpeed, guaranteed, carrier } = stage;
  const { size, prepare } = law.waveFan!;
  const { dimension } = law;
  const sides = table(graph.nodes, size);

  const prepareSides = stage.eachNode(
    'prepareSides',
    kernel(
      { dimension, size, prepare, states, at, sides, carrier, scalar: law.scalar },
      (uses, i: number) => {
        const side = new Float64Array(uses.size);
        uses.prepare(uses.states.get(i), uses.at(i), side);
        uses.sides.set(i, side);
        if (uses.carrier) {
          const velocity = new Float64Array(uses.dimension);
          uses.scalar!.velocity(0, uses.at(i), velocity);
          uses.carrier.set(i, velocity);
        }
      },
    ),
  );

  /** The slowest and the fastest wave from i to j, times |c|. */
  const fanAlong = kernel({ dimension, bound, sides, dot }, (uses, i: number, j: number, c: Vec) => {
    const { dimension, bound, sides, dot } = uses;
    const length = Math.sqrt(dot(dimension, c, c));
    const scale = length > 0 ? 1 / length : 0;
    const normal = new Float64Array(dimension);
    for (let d = 0; d < dimension; d++) normal[d] = c[d] * scale;
    const fan = new Float64Array(2);
    bound(sides.get(i), sides.get(j), normal, fan);
    return [fan[0] * length, fan[1] * length];
  });

  const uses = { dimension, gradient: stage.matrices.gradient, fanAlong, meshSpeed, guaranteed };
  const fill = stage.eachEdge(
    'guaranteedViscosity',
    kernel(
      uses,
      ({ dimension, gradient, fanAlong, meshSpeed, guaranteed }, edge: number, i: number, j: number) => {
        const fastest = (fan: Vec, frame: number): number => Math.max(frame - fan[0], fan[1] - frame);
        const forth = gradient.get(2 * edge);
        const back = gradient.get(2 * edge + 1);
        const fan = fanAlong(i, j, forth);

        // Except along the boundary c_ji = -c_ij, and the second Riemann problem is the first one's mirror image.
        let asymmetry = 0;
        for (let d = 0; d < dimension; d++)
          asymmetry += Math.abs(forth[d] + back[d]) - 1e-12 * Math.abs(forth[d]);
        let returning = fastest(fan, meshSpeed(i, forth));
        if (asymmetry > 0) returning = fastest(fanAlong(j, i, back), meshSpeed(i, back));
        guaranteed[edge] = Math.max(fastest(fan, meshSpeed(j, forth)), returning);
      },
    ),
  );

  return inTurn(prepareSides, fill);
}
