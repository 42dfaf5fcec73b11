import type { DataArray } from '@kinemesh/compute';
import type { Communicator } from '@kinemesh/linalg';

/**
 * Where a component registers whatever outlives a step. That alone makes it part of step rejection, coupling
 * rollback and restart. Names need only be unique within the component, and are stored in checkpoints.
 */
export interface State {
  /**
   * Registers an array and returns it. It is restored in place. One that is divided among ranks needs its
   * communicator; any other must be the same on all of them.
   */
  array<Data extends DataArray>(name: string, data: Data, communicator?: Communicator): Data;
  /** Registers an object of numbers and returns it. It is restored in place. */
  numbers<Numbers extends Record<string, number>>(name: string, numbers: Numbers): Numbers;
  /** Registers a list of numbers whose length may change, and returns it. It is restored in place. */
  list(name: string, list: number[]): number[];
  /** Called after any restoring, to refresh what is derived from the state. */
  onRestore(refresh: () => void): void;
}
