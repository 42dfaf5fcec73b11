import { InputError, structure, tokens, type View } from '@kinemesh/sdk';

export const inject = { ...structure.inject, dimension: tokens.dimension };
export type Services = Parameters<typeof structure>[2] & { readonly dimension: number };

/** What the view of any body has, since it has no cells. */
export const WITHOUT_CELLS: Pick<View, 'degree' | 'continuous' | 'sampler'> = {
  degree: 1,
  continuous: true,
  sampler() {
    throw new InputError('A body has no cells to sample. A probe can watch it.');
  },
};
