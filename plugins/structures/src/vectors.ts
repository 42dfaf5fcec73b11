import type { Expression } from '@kinemesh/sdk';

/** Bodies work in three dimensions, whatever the case's. */
export type Triple = [number, number, number];

export const triple = (entry: (axis: number) => number): Triple => [entry(0), entry(1), entry(2)];
export const padded = (values: ArrayLike<number> = []): Triple => triple((i) => values[i] ?? 0);
export const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
/** a + s b */
export const plus = (a: Triple, b: Triple, s = 1): Triple => triple((i) => a[i] + s * b[i]);
export const times = (s: number, a: Triple): Triple => triple((i) => s * a[i]);

export function triplesOf(values: Float64Array, dimension: number): Triple[] {
  return Array.from({ length: values.length / dimension }, (_, p) =>
    padded(values.subarray(p * dimension, (p + 1) * dimension)),
  );
}

export function valueAt(field: readonly Expression[] | undefined, place: Triple, time: number): Triple {
  return triple((i) => field?.[i]?.(...place, time) ?? 0);
}
