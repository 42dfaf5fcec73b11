import { kernel, type RateForm } from '@kinemesh/sdk';
import { facesAtRest } from '../geometry/faces.js';
import { StepMean } from '../geometry/step-mean.js';
import { heldOnDual } from '../held-values.js';
import type { Problem } from '../problem.js';
import type { StepSize } from '../step-size.js';
import { Balance } from '../terms/balance.js';
import { once } from './once.js';

type Stepping = Omit<RateForm, 'state' | 'stableStep' | 'localSteps'>;

/** A steady case's mesh may be moved between iterations, but has no velocity. */
function onMeshAtRest(problem: Problem, steady: boolean): Stepping {
  const { cells } = problem;
  const { now } = cells;
  const balance = new Balance(problem, { convection: now, diffusion: now, volumes: now.metrics.volumes });
  balance.convectThrough([{ weight: 1, faces: facesAtRest(now) }]);
  const held = heldOnDual(problem);
  const keepRemainder = held.keepingRemainder();
  return {
    beginStep: cells.geometry.moving ? () => cells.follow() : undefined,
    rate(time, u, out) {
      balance.evaluate(time, u, -1, out);
      // What `constrain` will undo must not count in the residual.
      if (steady) keepRemainder(time, out);
    },
    constrain: held.imposing(),
  };
}

/** Within a step the state holds each volume's content over its volume at the start, which is what is conserved. */
function onMovingMesh(problem: Problem): Stepping {
  const { cells, law, state } = problem;
  const { size } = law;
  const mean = new StepMean(cells);
  const { shape, growth } = mean;
  const balance = new Balance(problem, { convection: shape, diffusion: shape, volumes: mean.startVolumes });
  balance.convectThrough([{ weight: 1, faces: mean.faces }]);

  const wallVelocity = law.diffusion && cells.geometry.velocity.slice();
  const conserved = new Float64Array(state.length);
  const toConserved = cells.compute.forEach(
    kernel(
      { size, growth },
      ({ size, growth }, node: number, time: number, from: Float64Array, to: Float64Array) => {
        const factor = 1 / growth(node, time);
        for (let k = 0; k < size; k++) to[node * size + k] = factor * from[node * size + k];
      },
    ),
    { name: 'perVolume' },
  );
  const constrain = heldOnDual(problem, wallVelocity).imposing((impose) =>
    kernel({ size, growth, impose }, ({ size, growth, impose }, u, node, time, out) => {
      for (let k = 0; k < size; k++) u[k] /= growth(node, time);
      impose(u, node, time, out);
      for (let k = 0; k < size; k++) out[k] *= growth(node, time);
    }),
  );

  return {
    beginStep(_time, step) {
      mean.update(step);
      wallVelocity?.set(cells.geometry.velocity);
      if (wallVelocity) cells.takeCoupledVelocity(wallVelocity);
    },
    rate(time, u, out) {
      toConserved(cells.dual.nodeCount, time, u, conserved);
      balance.evaluate(time, conserved, -1, out);
    },
    constrain,
    endStep(time) {
      toConserved(cells.dual.nodeCount, time, state, state);
      // The outermost ghosts have only parts of their volumes.
      cells.communicator.exchange(state);
    },
  };
}

export function rateForm(problem: Problem, stepSize: StepSize, steady: boolean): RateForm {
  const { state, cells } = problem;
  const stepping = once(() =>
    cells.geometry.moving && !steady ? onMovingMesh(problem) : onMeshAtRest(problem, steady),
  );
  return {
    state,
    stableStep: (time) => stepSize.stableStep(time),
    localSteps: (time, out) => stepSize.local('steps', time, state, out),
    beginStep: (time, step, stages) => stepping().beginStep?.(time, step, stages),
    rate: (time, u, out) => stepping().rate(time, u, out),
    constrain: (time, u) => stepping().constrain?.(time, u),
    endStep: (time) => stepping().endStep?.(time),
  };
}
