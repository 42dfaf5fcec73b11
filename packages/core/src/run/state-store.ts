import { InputError, type DataArray } from '@kinemesh/compute';
import type { Communicator } from '@kinemesh/linalg';
import type { State } from '../contracts/state.js';
import { Ranks } from '../ranks/ranks.js';
import { joinedAtRoot, partOf, wholeLength } from '../ranks/whole-arrays.js';

interface Slot {
  /** The live values, or a copy of them. */
  read(): DataArray;
  write(data: DataArray): void;
  /** On one rank. Undefined where the length may change. */
  readonly length?: number;
  /** There where ranks hold parts of it. */
  readonly communicator?: Communicator;
}

/** A copy of part of the state, to go back to. */
export interface Snapshot {
  save(): void;
  restore(): void;
}

/** Everything that outlives a step, by name. It serves step rejection, coupling rollback and restart alike. */
export class StateStore {
  private readonly slots = new Map<string, Slot>();
  private readonly refreshers: { owner: string; refresh: () => void }[] = [];

  /** The state of one component. `owner` is its place in the case. */
  scope(owner: string): State {
    const add = (name: string, slot: Slot): void => {
      const key = `${owner}/${name}`;
      if (this.slots.has(key)) throw new Error(`The state "${key}" is registered twice.`);
      this.slots.set(key, slot);
    };
    return {
      array(name, data, communicator) {
        const divided = communicator?.part && communicator;
        // A communicator that does not fit shows now, and not at the first checkpoint.
        const length = divided ? wholeLength(data, divided) : data.length;
        add(name, { read: () => data, write: (saved) => data.set(saved), length, communicator: divided });
        return data;
      },
      numbers(name, numbers) {
        for (const key of Object.keys(numbers)) {
          const write = (saved: DataArray): void => void Object.assign(numbers, { [key]: saved[0] });
          add(`${name}.${key}`, { read: () => Float64Array.of(numbers[key]), write, length: 1 });
        }
        return numbers;
      },
      list(name, list) {
        const write = (saved: DataArray): void => {
          list.length = saved.length;
          saved.forEach((value, i) => (list[i] = value));
        };
        add(name, { read: () => Float64Array.from(list), write });
        return list;
      },
      onRestore: (refresh) => void this.refreshers.push({ owner, refresh }),
    };
  }

  /** Covers the components at and below some places in the case. */
  snapshot(...places: string[]): Snapshot {
    const covers = (key: string): boolean =>
      places.some((place) => key === place || key.startsWith(`${place}.`) || key.startsWith(`${place}/`));
    const slots = [...this.slots].filter(([key]) => covers(key)).map(([, slot]) => slot);
    const copies: DataArray[] = [];
    return {
      save: () =>
        slots.forEach((slot, i) => {
          const data = slot.read();
          if (copies[i]?.length === data.length) copies[i].set(data);
          else copies[i] = data.slice();
        }),
      restore: () => {
        copies.forEach((copy, i) => slots[i].write(copy));
        for (const { owner, refresh } of this.refreshers) if (covers(owner)) refresh();
      },
    };
  }

  /** Everything, as one rank alone would hold it. Of several ranks all must ask, and the root is answered. */
  contents(ranks = new Ranks()): Map<string, DataArray> {
    return new Map(
      [...this.slots].map(([key, { read, communicator }]) => [
        key,
        communicator ? joinedAtRoot(read(), communicator, ranks) : read(),
      ]),
    );
  }

  /** Takes on saved contents, which must hold everything that is registered. */
  load(contents: ReadonlyMap<string, DataArray>): void {
    const matched = [...this.slots].map(([key, slot]) => {
      const data = contents.get(key);
      if (!data) throw new InputError(`The checkpoint holds no "${key}", which this run needs.`);
      if (slot.length !== undefined && slot.length !== data.length) {
        throw new InputError(
          `The checkpoint holds ${data.length} values of "${key}", but this run has ${slot.length}.`,
        );
      }
      return { slot, data };
    });
    for (const { slot, data } of matched)
      slot.write(slot.communicator ? partOf(data, slot.communicator) : data);
    for (const { refresh } of this.refreshers) refresh();
  }
}
