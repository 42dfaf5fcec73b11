import type { DataArray } from '@kinemesh/compute';
import type { Communicator } from '@kinemesh/linalg';
import type { Ranks } from './ranks.js';

// Checkpoints hold arrays as a run on one rank has them, so that any number of ranks can take them up.

const like = (data: DataArray, length: number): DataArray =>
  new (data.constructor as new (length: number) => DataArray)(length);

/** Rows of `width` entries, by their numbers. Number -1 gives zeros. */
function rowsOf(data: DataArray, width: number, numbers: Int32Array): DataArray {
  const rows = like(data, numbers.length * width);
  numbers.forEach((number, row) => {
    for (let k = 0; k < width && number >= 0; k++) rows[row * width + k] = data[number * width + k];
  });
  return rows;
}

export function wholeLength(data: DataArray, { part }: Communicator): number {
  const { numbers, total } = part!;
  if (data.length % numbers.length === 0) return (data.length / numbers.length) * total;
  throw new RangeError(
    `An array of ${data.length} entries does not fit a communicator of ${numbers.length} items`,
  );
}

export function partOf(whole: DataArray, { part }: Communicator): DataArray {
  return rowsOf(whole, whole.length / part!.total, part!.numbers);
}

/** The whole of a divided array at the root; elsewhere nothing. */
export function joinedAtRoot(data: DataArray, communicator: Communicator, ranks: Ranks): DataArray {
  const { numbers, total } = communicator.part!;
  const width = data.length / numbers.length;
  const isOwned = communicator.owned(numbers.length)!;
  const owned = numbers.map((_, item) => item).filter((item) => isOwned[item]);
  const whole = like(data, ranks.isRoot ? total * width : 0);
  ranks.toRoot(
    { places: owned.map((item) => numbers[item]), rows: rowsOf(data, width, owned) },
    ({ places, rows }) => {
      places.forEach((place, row) => {
        for (let k = 0; k < width; k++) whole[place * width + k] = rows[row * width + k];
      });
    },
  );
  return whole;
}
