import { kernel, z, type Vec } from '@kinemesh/sdk';
import { inTurn, stageToken } from '../stage.js';
import { entropyNamed, entropyOption } from './entropy-choice.js';
import { graphViscosities, scaledViscosity } from './registry.js';

/** Guermond and Popov (2017), (30) and (32); Guermond, Nazarov, Popov and Tomas (2018), (3.10) and (3.11). */
export const smoothness = graphViscosities.entry({
  name: 'smoothness',
  description:
    'The guaranteed viscosity, times a power of an indicator that is 1 at extrema and 0 on slopes.',
  schema: z.object({
    power: z
      .number()
      .positive()
      .optional()
      .describe('Of the indicator: by default 2 for a scalar, and 4 for a system.'),
    weighting: z
      .enum(['stiffness', 'uniform'])
      .default('stiffness')
      .describe(
        'Of the neighbours. With those of the stiffness matrix a linear field is smooth on any mesh.',
      ),
    entropy: entropyOption.describe('Whose smoothness is judged: by default a scalar itself, or `physical`.'),
  }),
  inject: { stage: stageToken },
  create(options, { stage }) {
    const { law, graph, states, matrices } = stage;
    const { power = law.size === 1 ? 2 : 4, weighting, entropy } = options;
    const quantityOf =
      law.size === 1 && !entropy ? (u: Vec) => u[0] : entropyNamed(law, entropy ?? 'physical').value;
    const quantity = new Float64Array(graph.nodes);
    const indicator = new Float64Array(graph.nodes);
    const evaluate = stage.eachNode(
      'smoothQuantity',
      kernel({ quantity, quantityOf, states }, ({ quantity, quantityOf, states }, i: number) => {
        quantity[i] = quantityOf(states.get(i));
      }),
    );

    const stiffness = weighting === 'stiffness' ? matrices.stiffness : undefined;
    const judge = stage.eachNode(
      'smoothness',
      kernel(
        { around: graph.around, quantity, indicator, stiffness, power },
        ({ around, quantity, indicator, stiffness, power }, i: number) => {
          let net = 0;
          let total = 0;
          let floor = 0;
          around(i, (j, edge) => {
            const weight = stiffness ? stiffness[edge] : 1;
            net += weight * (quantity[j] - quantity[i]);
            total += Math.abs(weight * (quantity[j] - quantity[i]));
            floor = Math.max(floor, 1e-8 * Math.abs(weight * quantity[j]));
          });
          indicator[i] = total > 0 ? (Math.abs(net) / Math.max(total, floor)) ** power : 0;
        },
      ),
    );
    return scaledViscosity(stage, indicator, inTurn(evaluate, judge));
  },
});
