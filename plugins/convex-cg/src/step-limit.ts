import { kernel } from '@kinemesh/sdk';
import type { Boundaries } from './boundary/boundaries.js';
import type { Stage } from './stage.js';

export interface StepLimit {
  /** The longest step for which the low-order update is a convex combination of physical states. */
  longest(): number;
  /** Sets `stage.reach` for a step, once `longest` has been asked. */
  take(step: number): void;
  /** On a moving mesh, m_i at the end of that step. */
  readonly nextMasses: Float64Array;
}

/**
 * The condition is 2τ|d_ii| ≤ m_i + τ Σ_j W_j·c_ij, the mass at the end of the step: Guermond, Popov and Saavedra
 * (2020), (3.4) and Theorem 4.6. In a steady case every node takes its own longest step when the step is 1.
 */
export function stepLimit(
  stage: Stage,
  steady: boolean,
  { held, open }: Boundaries,
  diffusive?: Float64Array,
): StepLimit {
  const { compute, graph, guaranteed, outflow, masses, reach, meshSpeed, matrices, communicator } = stage;
  const moving = stage.velocities !== undefined;
  const growth = new Float64Array(moving ? graph.nodes : 0);
  const nextMasses = moving ? new Float64Array(graph.nodes) : masses;
  const arrays = { moving, steady, held, outflow, growth, masses, nextMasses, reach };

  const uses = {
    around: graph.around,
    gradient: matrices.gradient,
    guaranteed,
    meshSpeed,
    boundary: open?.stiffness,
    diffusive,
    owned: communicator.owned(graph.nodes),
  };
  const fastest = compute.reduce(
    'max',
    kernel({ ...uses, ...arrays }, (uses, i: number) => {
      const { guaranteed, meshSpeed, boundary, diffusive } = uses;
      let outflow = boundary ? boundary[i] : 0;
      if (diffusive) outflow += diffusive[i];
      let growth = 0;
      let travel = 0;
      uses.around(i, (j, edge, arc) => {
        const c = uses.gradient.get(arc);
        outflow += 2 * guaranteed[edge];
        growth += meshSpeed(j, c) - meshSpeed(i, c);
        travel += Math.abs(meshSpeed(j, c));
      });
      uses.outflow[i] = outflow;
      if (uses.moving) uses.growth[i] = growth;
      if (uses.owned && uses.owned[i] === 0) return 0;
      // A mesh that follows a scalar leaves no viscosity to limit the step, so it may cross at most one cell.
      return Math.max((uses.held[i] ? 0 : outflow) - growth, travel) / uses.masses[i];
    }),
    { name: 'stepLimit' },
  );

  const setReach = compute.forEach(
    kernel(
      arrays,
      ({ moving, steady, held, outflow, growth, masses, nextMasses, reach }, i: number, step: number) => {
        const mass = moving ? masses[i] + step * growth[i] : masses[i];
        if (moving) nextMasses[i] = mass;
        // A node whose state is given takes no step, and so asks nothing of the limiter.
        if (held[i]) reach[i] = 0;
        else if (steady) reach[i] = outflow[i] > 0 ? step / outflow[i] : 0;
        else reach[i] = step / mass;
      },
    ),
    { name: 'reach' },
  );

  return {
    longest() {
      const rate = communicator.max(fastest(graph.nodes));
      return steady && rate >= 0 ? 1 : 1 / rate;
    },
    take: (step) => setReach(graph.nodes, step),
    nextMasses,
  };
}
