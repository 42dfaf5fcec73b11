import {
  appendFileSync,
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '@kinemesh/compute';
import { acquireLock } from './lock.js';

/** Lists the files that runs have written here, so that nobody else's is ever taken for ours. */
const MANIFEST = '.kinemesh-files';
/** Begins the manifest's line that names the case. */
const CASE_LINE = '.case ';
const PARTIAL = '.kinemesh-partial';

/** What every run writes, besides its fields, tables and checkpoints. */
export const FILES = {
  history: 'history.csv',
  summary: 'summary.json',
  resolvedCase: 'resolved-case.yaml',
} as const;

/** The results could not be written. The input is not at fault, nor are the numerics. */
export class OutputError extends Error {
  override name = 'OutputError';
}

export interface FolderRequest {
  /** By default `results/<name>`, or the next free `<name>-2`. */
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly resume?: boolean;
}

/** A user's name for something, as part of a file's name. */
export function fileStem(name: string): string {
  const escape = (character: string): string => `%${character.codePointAt(0)?.toString(16).padStart(2, '0')}`;
  return name.replaceAll(/[^\p{L}\p{N} _.,=+-]|^\./gu, escape).slice(0, 60) || '_';
}

function manifestOf(folder: string): string[] {
  const manifest = join(folder, MANIFEST);
  return existsSync(manifest) ? readFileSync(manifest, 'utf8').split('\n') : [];
}

/** The folder that a run would use: the latest of its case if it is to resume or overwrite, else a new one. */
function choosePath(stem: string, { out, overwrite, resume }: FolderRequest): string {
  if (out !== undefined) return out;
  const pathOf = (number: number): string => join('results', number > 1 ? `${stem}-${number}` : stem);
  // The name does not tell a second run of wing.yaml from the first of wing-2.yaml.
  const isAnothers = (number: number): boolean =>
    manifestOf(pathOf(number)).some((line) => line.startsWith(CASE_LINE) && line !== CASE_LINE + stem);
  const numbers = (existsSync('results') ? readdirSync('results') : []).flatMap((entry) => {
    if (entry === stem) return 1;
    const suffix = entry.startsWith(`${stem}-`) ? entry.slice(stem.length + 1) : '';
    return /^[1-9]\d{0,5}$/.test(suffix) ? Number(suffix) : [];
  });
  const latest = Math.max(0, ...numbers.filter((number) => !isAnothers(number)));
  if (latest > 0 && (resume || overwrite)) return pathOf(latest);
  let next = latest + 1;
  while (existsSync(pathOf(next))) next++;
  return pathOf(next);
}

/** A folder of results, locked for one run. Files appear in it whole or not at all. */
export class OutputFolder {
  private readonly own: Set<string>;

  private constructor(
    readonly path: string,
    readonly release: () => void,
    private readonly stem = '',
    /** The rank of a process that writes here under the root's lock, and only to names that the root has claimed. */
    private readonly guest?: number,
  ) {
    this.own = new Set(manifestOf(path).filter((name) => name === basename(name) && /^[^.]/.test(name)));
  }

  /** `name` is the case's, or empty where a given folder is only visited. */
  static open(name: string, request: FolderRequest): OutputFolder {
    if (request.overwrite && request.resume) throw new InputError('Give --overwrite or --resume, not both.');
    const fresh = request.out === undefined && !request.overwrite && !request.resume;
    const stem = name && fileStem(name);
    for (let path = 'results'; ;) {
      try {
        path = choosePath(stem, request);
        if (request.resume && !existsSync(path))
          throw new InputError(`There is no run in ${path} to resume.`);
        const created = mkdirSync(path, { recursive: true });
        // Another run has just taken this number.
        if (fresh && created === undefined) continue;
        return new OutputFolder(path, acquireLock(path), stem);
      } catch (error) {
        if (error instanceof InputError) throw error;
        throw new InputError(`Cannot write results to ${path}: ${(error as Error).message}.`);
      }
    }
  }

  static visit(path: string, rank: number): OutputFolder {
    return new OutputFolder(path, () => {}, '', rank);
  }

  get files(): string[] {
    return this.filesWhere(() => true);
  }

  /** Looks on the disk only for the names that are asked for. */
  filesWhere(wanted: (name: string) => boolean): string[] {
    return [...this.own].filter((name) => wanted(name) && this.holds(name));
  }

  /** Makes way for a new run, which will write the files that `planned` recognises. */
  clear(overwrite: boolean, planned: (name: string) => boolean): void {
    const inTheWay = readdirSync(this.path).filter((name) => this.own.has(name) || planned(name));
    if (inTheWay.length > 0 && !overwrite) {
      throw new InputError(
        `${this.path} already holds results, such as ${inTheWay[0]}. ` +
          'Give --resume to continue them, --overwrite to replace them, or another --out.',
      );
    }
    // Checkpoints go first: one that outlived its history would be resumed in vain.
    for (const name of inTheWay.toSorted()) this.remove(name);
    this.guard(MANIFEST, () => rmSync(join(this.path, MANIFEST), { force: true }));
    this.own.clear();
  }

  /** Takes a file for ours, so that it may be replaced. */
  adopt(name: string): void {
    if (this.own.has(name)) return;
    const heading = this.own.size === 0 && this.stem ? `\n${CASE_LINE}${this.stem}` : '';
    this.guard(MANIFEST, () => appendFileSync(join(this.path, MANIFEST), `${heading}\n${name}\n`));
    this.own.add(name);
  }

  /** The path of a file that the caller will write by itself. */
  claim(name: string): string {
    if (!this.own.has(name) && this.holds(name)) {
      throw new OutputError(
        `${join(this.path, name)} was not written by Kinemesh, and is in the way. Move it, and try again.`,
      );
    }
    this.adopt(name);
    return join(this.path, name);
  }

  /** If `durable`, the file is on the disk before it takes its name. */
  write(name: string, pieces: Iterable<string | NodeJS.ArrayBufferView>, { durable = false } = {}): void {
    const target = this.guest ? join(this.path, name) : this.claim(name);
    const partial = join(this.path, `${PARTIAL}${this.guest ?? ''}`);
    this.guard(name, () => {
      rmSync(partial, { force: true });
      const file = openSync(partial, 'wx');
      try {
        for (const piece of pieces) writeFileSync(file, piece);
        if (durable) fsyncSync(file);
      } catch (error) {
        rmSync(partial);
        throw error;
      } finally {
        closeSync(file);
      }
      renameSync(partial, target);
    });
  }

  /** A folder, such as that of one run of a comparison, loses only the files that runs wrote. */
  remove(name: string): void {
    const path = join(this.path, name);
    if (!lstatSync(path, { throwIfNoEntry: false })?.isDirectory())
      return this.guard(name, () => rmSync(path, { force: true }));
    const inner = new OutputFolder(path, acquireLock(path));
    try {
      inner.clear(true, () => false);
    } finally {
      inner.release();
    }
    if (readdirSync(path).length === 0) rmdirSync(path);
  }

  /** Turns the system's complaint about a file into ours. */
  guard<Result>(name: string, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (!code) throw error;
      const cause = ['ENOSPC', 'EDQUOT'].includes(code) ? 'the disk is full' : message;
      throw new OutputError(
        `Cannot write ${join(this.path, name)}: ${cause}. Once that is mended, --resume continues from the last checkpoint.`,
      );
    }
  }

  private holds(name: string): boolean {
    return lstatSync(join(this.path, name), { throwIfNoEntry: false }) !== undefined;
  }
}
