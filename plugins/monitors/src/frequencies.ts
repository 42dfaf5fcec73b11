import { monitors, OptionError, tokens, z } from '@kinemesh/sdk';

export const frequencies = monitors.entry({
  name: 'frequencies',
  description: "A structure's lowest natural frequencies; the modes join its fields",
  needs: { forms: ['secondOrder'] },
  schema: z.object({ count: z.int().min(1).max(100).default(6) }),
  inject: { discretisation: tokens.discretisation, time: tokens.time },
  create({ count }, { discretisation, time }) {
    const form = discretisation.forms.secondOrder!;
    if (count > discretisation.unknowns)
      throw new OptionError('count', `this structure has only ${discretisation.unknowns} unknowns.`);
    // Found now, so that the modes are among the fields from the start.
    const unloaded = form.frequencies(count, { shown: true });
    return {
      columns: unloaded.map((_, k) => String(k + 1)),
      measure: () => (time.steady ? form.frequencies(count, { deformed: true, shown: true }) : unloaded),
    };
  },
});
