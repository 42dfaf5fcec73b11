import { kernel, type ConservationLaw, type Vec } from '@kinemesh/sdk';
import type { Problem } from './problem.js';

/** The part of its least initial value below which a pressure or density counts as lost. */
const LOST = 1e-8;

/**
 * The law, with constraints that fail a little before zero. Nothing keeps ringing from emptying a node, and since
 * updates are cut short of that, a run would otherwise creep towards it in ever shorter steps and never end.
 */
export function withMargins({ law, communicator }: Problem, initial: Float64Array): ConservationLaw {
  const constraints = law.constraints.map(({ field, value }) => {
    let least = Infinity;
    for (let first = 0; first < initial.length; first += law.size)
      least = Math.min(least, value(initial.subarray(first, first + law.size)));
    least = communicator.min(least);
    const floor = Float64Array.of(least > 0 ? LOST * least : 0);
    return { field, value: kernel({ value, floor }, ({ value, floor }, u: Vec) => value(u) - floor[0]) };
  });
  return { ...law, constraints };
}
