import { admissibility, faultFinder, kernel, type Discretisation } from '@kinemesh/sdk';
import type { Space } from './space.js';

export function spectralFaultFinder(
  { compute, law, grid, count }: Space,
  state: Float64Array,
): Discretisation['findFault'] {
  const uses = { grid, state, isAdmissible: admissibility(law) };
  const numberIfFaulty = kernel(uses, ({ grid, state, isAdmissible }, element: number) => {
    let sound = true;
    for (let node = 0; node < grid.nodeCount(); node++) {
      const u = grid.stateAt(state, element, node);
      let magnitude = 0;
      for (let k = 0; k < grid.size; k++) magnitude += Math.abs(u[k]);
      sound = sound && magnitude < Infinity && isAdmissible(u);
    }
    return sound ? Infinity : element;
  });
  const firstFaulty = compute.reduce('min', numberIfFaulty, { name: 'faults' });
  return () => {
    const element = firstFaulty(count);
    if (element === Infinity) return undefined;
    const rows = Array.from({ length: grid.nodes }, (_, node) => [...grid.stateAt(state, element, node)]);
    return faultFinder(compute, law, Float64Array.from(rows.flat()), (node) =>
      grid.positionAt(element, node),
    )();
  };
}
