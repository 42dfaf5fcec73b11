import { join } from 'node:path';
import { InputError } from '@kinemesh/compute';
import type { Mapping } from '../case/yaml-source.js';
import type { Simulation } from '../setup/simulation.js';
import { DamagedCheckpoint, encodeCheckpoint, readCheckpoint, type Checkpoint } from './checkpoint-file.js';
import type { OutputFolder } from './folder.js';
import { differences, identityOf } from './identity.js';

export const CHECKPOINT_NAME = /^checkpoint-(\d+)\.bin$/;

/** The checkpoint is whole, but of another case. */
export class CaseChanged extends InputError {}

/** The latest checkpoint of a folder and the one before it. */
export class Checkpoints {
  private readonly identity: Mapping;
  /** The newest that is known to be whole. */
  private good?: string;

  constructor(
    private readonly simulation: Simulation,
    private readonly folder: OutputFolder,
  ) {
    this.identity = identityOf(simulation);
  }

  write(step: number): void {
    const { folder, identity, good } = this;
    const { store, ranks } = this.simulation;
    const contents = store.contents(ranks);
    if (!ranks.isRoot) return;
    const name = `checkpoint-${String(step).padStart(8, '0')}.bin`;
    folder.write(name, encodeCheckpoint({ identity, contents }), {
      durable: true,
    });
    if (name === good) return;
    for (const other of this.newestFirst()) if (other !== name && other !== good) folder.remove(other);
    this.good = name;
  }

  /** Loads the newest whole checkpoint. False if the run ended before it had written any. */
  resume(): boolean {
    const names = this.newestFirst();
    for (const name of names) {
      try {
        this.load(readCheckpoint(join(this.folder.path, name)));
        this.good = name;
        return true;
      } catch (error) {
        if (!(error instanceof DamagedCheckpoint)) throw error;
        this.simulation.log.warn(error.message);
      }
    }
    if (names.length > 0)
      throw new InputError(`No checkpoint in ${this.folder.path} is whole, so the run cannot resume.`);
    return false;
  }

  private load({ identity, contents }: Checkpoint): void {
    const changes = differences(identity, this.identity, this.simulation.document.data);
    if (changes.length > 0) {
      throw new CaseChanged(
        `Cannot resume ${this.folder.path}, because the case has changed:\n  ${changes.join('\n  ')}\n` +
          'Only "time", "output" and "title" may change. Undo the rest, or start a new run.',
      );
    }
    this.simulation.store.load(contents);
  }

  private newestFirst(): string[] {
    const step = (name: string): number => Number(CHECKPOINT_NAME.exec(name)?.[1]);
    return this.folder.filesWhere((name) => CHECKPOINT_NAME.test(name)).toSorted((a, b) => step(b) - step(a));
  }
}
