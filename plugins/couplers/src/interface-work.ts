import { monitors, OptionError, tokens, z } from '@kinemesh/sdk';
import { combine, dot } from './vectors.js';

export const interfaceWork = monitors.entry({
  name: 'interface-work',
  description:
    'The work that the structures have taken from the fluids so far, and the defect that the coupling has made',
  schema: z.object({ interface: z.string().optional().describe('All of them by default.') }),
  supports: { time: 'unsteady' },
  inject: { coupling: tokens.coupling, state: tokens.state },
  create({ interface: name }, { coupling, state }) {
    const { fluids, structures, interfaces, size } = coupling;
    const part = name === undefined ? { from: 0, to: size } : interfaces.find((known) => known.name === name);
    if (!part)
      throw new OptionError('interface', `unknown interface "${name}".`, {
        name: String(name),
        known: interfaces.map((known) => known.name),
      });

    /** The trapezoidal sum of one side's own forces along its own path. */
    function ledger(side: string): (loads: Float64Array, displacement: Float64Array) => number {
      const [formerLoads, formerPlace] = ['loads', 'place'].map((what) =>
        state.array(`${side}-${what}`, new Float64Array(size)),
      );
      const sum = state.numbers(side, { work: 0, begun: 0 });
      const own = (vector: Float64Array): Float64Array => vector.subarray(part!.from, part!.to);
      return (loads, displacement) => {
        if (sum.begun)
          sum.work +=
            dot(own(combine(loads, 1, formerLoads)), own(combine(displacement, -1, formerPlace))) / 2;
        sum.begun = 1;
        formerLoads.set(loads);
        formerPlace.set(displacement);
        return sum.work;
      };
    }
    const [given, taken] = [ledger('fluid'), ledger('structure')];
    const [loads, place] = [new Float64Array(size), new Float64Array(size)];
    return {
      columns: ['', 'defect'],
      measure(time) {
        fluids.loads(loads);
        fluids.displacement(place);
        const byFluids = given(loads, place);
        structures.displacement(place);
        const onStructures = taken(time > 0 ? structures.loads : loads, place);
        return [onStructures, onStructures - byFluids];
      },
    };
  },
});
