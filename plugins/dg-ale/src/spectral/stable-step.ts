import { dot, kernel } from '@kinemesh/sdk';
import { signalSpeed, unitFace } from '../faces.js';
import { nodeRows } from './lobatto.js';
import type { Space } from './space.js';
import type { Surface } from './surface.js';

/** The step that keeps a three-stage Runge-Kutta method stable. */
export interface StableStep {
  /** A kernel function: the reciprocal of an element's own. */
  frequencyOf(element: number, time: number, u: Float64Array): number;
  ofAll(time: number, u: Float64Array): number;
}

/**
 * Reciprocal steps on a line of unit elements, for unit speed and diffusivity. They bound what the eigenvalues
 * give at every degree, for central, upwind and Rusanov fluxes.
 */
function unitFrequencies(degree: number): { convective: number; diffusive: number } {
  const lifting = degree * (degree + 1);
  return { convective: Math.max((degree + 1) ** 2 / 3, lifting / 2.5), diffusive: 0.7 * lifting ** 2 };
}

export function stableStep(space: Space, surface: Surface, blending: Float64Array | undefined): StableStep {
  const { compute, law, grid, basis, elements, count } = space;
  const uses = {
    grid,
    ...unitFrequencies(basis.degree),
    rowOf: nodeRows(grid.n, grid.dimension),
    speedBetween: signalSpeed(law),
    diffusivity: law.diffusion?.diffusivity,
    blending,
    unitFace,
    dot,
  };

  const frequencyOf = kernel(uses, (uses, element: number, time: number, u: Float64Array) => {
    const { grid, rowOf, diffusivity, blending } = uses;
    const { dimension } = grid;
    // The outermost subcells are narrow.
    const convective = uses.convective * (blending ? 1 + 0.5 * blending[element] : 1);
    let most = 0;
    for (let node = 0; node < grid.nodeCount(); node++) {
      const state = grid.stateAt(u, element, node);
      const perVolume = 1 / grid.jacobianAt(u, element, node);
      let crossing = 0;
      let spreading = 0;
      for (let axis = 0; axis < dimension; axis++) {
        const across = grid.faceAt(element, rowOf[node * dimension + axis], time);
        const face = uses.unitFace(dimension, across, 1);
        crossing += face.area * uses.speedBetween(state, state, face);
        for (let other = 0; diffusivity && other < dimension; other++) {
          spreading += Math.abs(
            uses.dot(dimension, across.normal, grid.normalAt(element, rowOf[node * dimension + other])),
          );
        }
      }
      const diffusive = diffusivity ? uses.diffusive * diffusivity(state) * spreading * perVolume : 0;
      most = Math.max(most, (convective * crossing + diffusive) * perVolume);
    }
    return most;
  });
  const inElements = compute.reduce('max', frequencyOf, { name: 'stable step' });

  // What is about to come in may be much faster than anything inside.
  const entering = surface.boundaries
    .filter(({ condition, cut }) => !condition.wallFlux && !cut)
    .map(({ left, condition: { exterior }, count }) => {
      const atPoint = kernel(
        { ...uses, left, exterior },
        (uses, point: number, time: number, u: Float64Array) => {
          const { grid, left } = uses;
          const [inside, face] = [left.stateAt(u, point), left.faceAt(point, time)];
          const outside = new Float64Array(grid.size);
          uses.exterior(inside, face, outside);
          const crossing = face.area * uses.speedBetween(inside, outside, face);
          return (uses.convective * crossing) / grid.jacobianAt(u, left.element[point], left.node[point]);
        },
      );
      const loop = compute.reduce('max', atPoint, { name: 'boundary step', vectorise: false });
      return (time: number, u: Float64Array) => loop(count, time, u);
    });

  return {
    frequencyOf,
    // A ghost has its owner's state and no more than its blending, so it never asks for a shorter step.
    ofAll: (time, u) =>
      1 /
      elements.communicator.max(
        Math.max(inElements(count, time, u), ...entering.map((loop) => loop(time, u))),
      ),
  };
}
