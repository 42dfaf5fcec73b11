import type { FinerMoves } from '@kinemesh/sdk';
import type { Problem } from './problem.js';

type NodalMomenta = ReturnType<NonNullable<FinerMoves['momenta']>>;

/** A gas's control volumes at some of the mesh's nodes, as point masses. */
export function momentaOf({ cells, law, state }: Problem, nodes: Int32Array): NodalMomenta {
  const { dimension, size } = law;
  const { nodeOf, vertexOf } = cells.dual;
  const { volumes } = cells.now.metrics;
  // Nodes that only curve the cells hold nothing, and nor do periodic images.
  const held = [...nodes].flatMap((vertex, k) =>
    vertexOf[nodeOf[vertex]] === vertex ? [{ k, node: nodeOf[vertex] }] : [],
  );
  return {
    read(masses, velocities) {
      masses.fill(0);
      velocities.fill(0);
      for (const { k, node } of held) {
        masses[k] = state[node * size] * volumes[node];
        for (let d = 0; d < dimension; d++)
          velocities[k * dimension + d] = state[node * size + 1 + d] / state[node * size];
      }
    },
    push(impulses) {
      for (const { k, node } of held) {
        for (let d = 0; d < dimension; d++)
          state[node * size + 1 + d] += impulses[k * dimension + d] / volumes[node];
      }
    },
  };
}
