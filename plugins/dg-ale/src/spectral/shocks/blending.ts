import { kernel } from '@kinemesh/sdk';
import { bundled } from '../../layout.js';
import type { Space } from '../space.js';
import { highModeEnergy, roughness } from './indicator.js';

/** A kernel function of an element: its high modes' share of the energy, given the spread of the whole solution. */
type Sensor = (element: number, u: Float64Array, spread: number) => number;

/** What the law keeps above zero, density and pressure for a gas, is measured against its own size in the element. */
function ofConstraints(space: Space): Sensor {
  const uses = {
    grid: space.grid,
    margins: space.law.constraints.map(({ value }) => value),
    energyOf: highModeEnergy(space),
  };
  return kernel(uses, ({ grid, margins, energyOf }, element: number, u: Float64Array) => {
    let share = 0;
    for (const margin of margins) {
      const values = new Float64Array(grid.nodes);
      let total = 0;
      for (let node = 0; node < grid.nodeCount(); node++) {
        const value = margin(grid.stateAt(u, element, node));
        values[node] = value;
        total += grid.weights[node] * value * value;
      }
      share = Math.max(share, energyOf(values) / total);
    }
    return share;
  });
}

/** A variable that may pass through zero is measured against the spread. */
function ofFirstVariable(space: Space): Sensor {
  const uses = { grid: space.grid, energyOf: highModeEnergy(space) };
  return kernel(uses, ({ grid, energyOf }, element: number, u: Float64Array, spread: number) => {
    const values = new Float64Array(grid.nodes);
    for (let node = 0; node < grid.nodeCount(); node++) values[node] = grid.stateAt(u, element, node)[0];
    return spread > 0 ? energyOf(values) / (spread * spread) : 0;
  });
}

const NEAR_STANDING_SHOCK = 30;

/**
 * A kernel function: a factor on the sensor, which is large where a supersonic stream is being compressed. Sound gets
 * trapped at even a weak standing shock, and a steady state is reached only if something damps it there.
 */
function standingShockSensitivity({ grid, law }: Space): (element: number, u: Float64Array) => number {
  const uses = { grid, soundSpeed: law.gas!.soundSpeed, NEAR_STANDING_SHOCK };
  return kernel(uses, ({ grid, soundSpeed, NEAR_STANDING_SHOCK }, element: number, u: Float64Array) => {
    const { n, dimension, nodeOn } = grid;
    let expansion = 0;
    let supersonic = false;
    for (let line = 0; line < grid.lineCount(); line++) {
      for (let last = 0; last < 2; last++) {
        const row = line * n + last * (n - 1);
        const [state, normal] = [grid.stateAt(u, element, nodeOn[row]), grid.normalAt(element, row)];
        let momentumSquared = 0;
        for (let d = 0; d < dimension; d++) {
          expansion += ((2 * last - 1) * grid.weights[nodeOn[row]] * state[1 + d] * normal[d]) / state[0];
          momentumSquared += state[1 + d] ** 2;
        }
        supersonic = supersonic || momentumSquared > (state[0] * soundSpeed(state)) ** 2;
      }
    }
    return supersonic && expansion < 0 ? NEAR_STANDING_SHOCK : 1;
  });
}

/** Half the range of the first variable. */
function spreadFinder({ compute, grid, communicator, count }: Space): (u: Float64Array) => number {
  const largest = compute.reduce(
    'max',
    kernel({ grid }, ({ grid }, element: number, u: Float64Array, sign: number) => {
      let most = -Infinity;
      for (let node = 0; node < grid.nodeCount(); node++)
        most = Math.max(most, sign * grid.stateAt(u, element, node)[0]);
      return most;
    }),
    { name: 'range' },
  );
  return (u) => {
    const extremes = Float64Array.of(largest(count, u, 1), largest(count, u, -1));
    communicator.combine('max', extremes);
    return (extremes[0] + extremes[1]) / 2;
  };
}

function neighbourTable({ grid, topology, count }: Space) {
  const sides = 2 * grid.dimension;
  const perFace = grid.lines / grid.dimension;
  const { slot, length } = bundled(sides, 1);
  const neighbours = new Int32Array(length(count));
  for (let element = 0; element < count; element++) {
    for (let side = 0; side < sides; side++) neighbours[slot(element, side, 0)] = element;
  }
  const sideOf = (end: number): number => 2 * Math.floor((end >> 1) / perFace) + (end & 1);
  for (const { left, right } of topology.joints) {
    for (let k = 0; k < left.end.length; k += perFace) {
      neighbours[slot(left.element[k], sideOf(left.end[k]), 0)] = right.element[k];
      neighbours[slot(right.element[k], sideOf(right.end[k]), 0)] = left.element[k];
    }
  }
  return { sides, slot, neighbours };
}

/**
 * Sets each element's share of the subcell scheme from a state (after Hennemann and others 2021): up to `most`
 * where it is rough, and at least half of any neighbour's. A share falls to no less than `memory` of what it was.
 */
export function blendingUpdater(
  space: Space,
  blending: Float64Array,
  most: number,
  steady: boolean,
): (u: Float64Array, memory: number) => void {
  const { compute, law, basis, count } = space;
  const hasConstraints = law.constraints.length > 0;
  const spreadOf = hasConstraints ? () => 0 : spreadFinder(space);
  const uses = {
    ...neighbourTable(space),
    sensor: hasConstraints ? ofConstraints(space) : ofFirstVariable(space),
    sensitivity: steady && law.gas ? standingShockSensitivity(space) : () => 1,
    roughness: roughness(basis.degree),
    own: new Float64Array(count),
    blending,
  };
  const sense = compute.forEach(
    kernel(
      uses,
      (
        { own, sensor, sensitivity, roughness },
        element: number,
        u: Float64Array,
        spread: number,
        most: number,
      ) => {
        own[element] = Math.min(most, roughness(sensitivity(element, u) * sensor(element, u, spread)));
      },
    ),
    { name: 'shock indicator' },
  );
  const smooth = compute.forEach(
    kernel(uses, ({ own, blending, sides, slot, neighbours }, element: number, memory: number) => {
      let share = Math.max(own[element], memory * blending[element]);
      for (let side = 0; side < sides; side++)
        share = Math.max(share, 0.5 * own[neighbours[slot(element, side, 0)]]);
      blending[element] = share < 1e-6 ? 0 : share;
    }),
    { name: 'blending' },
  );
  return (u, memory) => {
    sense(count, u, spreadOf(u), most);
    smooth(count, memory);
  };
}
