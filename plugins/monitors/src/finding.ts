import type { Field, Mesh } from '@kinemesh/sdk';
import { meshOf, valuesAt, type Watched } from './shared.js';

export type Location = NonNullable<ReturnType<ReturnType<Mesh['locator']>['locate']>>;

/** What a rank has found for a point. Of several, the nearest wins, and then the first in `order`. */
export interface Claim<Value> {
  readonly distance: number;
  readonly order: number;
  readonly value: Value;
}

export function wholeCell({ partition }: Watched, { cell }: Location): number {
  return partition.cells.part?.numbers[cell] ?? cell;
}

/** A rank claims only what lies in its own cells. */
export function claimOf<Value>(
  watched: Watched,
  location: Location,
  read: () => Value,
): Claim<Value> | undefined {
  if (watched.partition.cells.owned(watched.mesh.cellCount)?.[location.cell] === 0) return undefined;
  return { distance: location.distance, order: wholeCell(watched, location), value: read() };
}

/** For each point, the value of the best of the ranks' claims: what one rank alone would have found. */
export function settle<Value>(
  { partition }: Watched,
  claims: readonly (Claim<Value> | undefined)[],
): (Value | undefined)[] {
  const all = partition.cells.gather(claims);
  return claims.map(
    (_, point) =>
      all.flatMap((own) => own[point] ?? []).sort((a, b) => a.distance - b.distance || a.order - b.order)[0]
        ?.value,
  );
}

export function readerAt(
  watched: Watched,
  field: Field,
  { block, cell, reference }: Location,
): () => Float64Array {
  const cells = Int32Array.of(cell - meshOf(watched).blocks[block].first);
  return valuesAt(watched, field, { block, cells, reference });
}
