import { componentsOf, kernel, readRow } from '@kinemesh/sdk';
import type { ConservationLaw, Vec } from '@kinemesh/sdk';
import type { Limiter } from '../limiters.js';

/** The bound that each primitive variable must stay above, if it has one. */
function floorsOf({ primitives, dimension, gas }: ConservationLaw): (number | undefined)[] {
  const floors: (number | undefined)[] = primitives.flatMap((field) =>
    componentsOf(field, dimension).map(() => (field.positive ? 0 : undefined)),
  );
  if (gas) floors[dimension + 1] = gas.equationOfState.minimumPressure;
  return floors;
}

/** The squares of the sizes against which differences of the primitives are small. Only a gas has such sizes. */
function scalesOf({ size, dimension, gas }: ConservationLaw): (first: Vec, second: Vec) => Vec {
  const uses = { size, last: dimension + 1, gas: gas?.equationOfState };
  return kernel(uses, ({ size, last, gas }, first: Vec, second: Vec) => {
    const squares = new Float64Array(size);
    if (gas) {
      const density = Math.min(first[0], second[0]);
      const speedSquared = gas.soundSpeedSquared(
        density,
        gas.energy(density, Math.min(first[last], second[last])),
      );
      squares[0] = density * density;
      for (let k = 1; k < last; k++) squares[k] = speedSquared;
      squares[last] = (density * speedSquared) ** 2;
    }
    return squares;
  });
}

/** The relative jump at which a blind end keeps half its slope. */
const FADING_JUMP = 0.1;

/**
 * Van Leer's (1979) reconstruction along a `Line` of primitives. It gives the conserved states either side.
 *
 * Where the line leaves the domain (`blindEnds`) a node's gradient is one-sided, and any jump would pass for smooth.
 * Such an end is limited against the other's outer step, and loses its slope as the jump in a gas's pressure, or
 * another law's first variable, grows. Smooth flow keeps second order, and a shock reflects without ringing.
 */
export function muscl(
  law: ConservationLaw,
  limiter: Limiter,
  blind: Int32Array,
): (line: Vec, edge: number) => Vec[] {
  const uses = {
    size: law.size,
    last: law.gas ? law.dimension + 1 : law.size - 1,
    toConserved: law.toConserved,
    watched: law.gas ? law.dimension + 1 : 0,
    isGas: law.gas !== undefined,
    slope: limiter.slope,
    blind: limiter.linear ? undefined : blind,
    fading: FADING_JUMP ** 2,
    floors: floorsOf(law),
    scalesOf: scalesOf(law),
    readRow,
  };
  return kernel(uses, (uses, line: Vec, edge: number) => {
    const { size, last, watched, floors, readRow } = uses;
    const ends = [readRow(line, 1, size), readRow(line, 2, size)];
    const scales = uses.scalesOf(ends[0], ends[1]);
    const blindness = uses.blind ? uses.blind[edge] : 0;
    let faded = 1;
    if (blindness !== 0) {
      const [first, second] = [ends[0][watched], ends[1][watched]];
      const level = uses.fading * (uses.isGas ? scales[watched] : Math.min(first ** 2, second ** 2)) + 1e-100;
      faded = level / (level + (second - first) ** 2);
    }

    const states = [new Float64Array(size), new Float64Array(size)];
    for (let end = 0; end < 2; end++) {
      const isBlind = (blindness & (1 + end)) !== 0;
      const reach = (0.5 - end) * (isBlind ? faded : 1);
      const w = new Float64Array(size);
      for (let k = 0; k < size; k++) {
        const behind = isBlind ? line[3 * (1 - end) * size + k] : line[3 * end * size + k];
        // Turbulence is carried at first order, which keeps it from ringing at the edge of a boundary layer.
        let change = k > last ? 0 : reach * uses.slope(behind, ends[1][k] - ends[0][k], scales[k]);
        const floor = floors[k];
        if (floor !== undefined) {
          // Half a value's margin at most, so that a nearly empty volume cannot lose more than it holds.
          const most = 0.5 * (ends[end][k] - floor);
          change = Math.max(-most, Math.min(change, most));
        }
        w[k] = ends[end][k] + change;
      }
      uses.toConserved(w, states[end]);
    }
    return states;
  });
}
