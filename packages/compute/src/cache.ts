import { randomUUID } from 'node:crypto';
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { digest } from './digest.js';

const DAY = 86_400_000;
const LONGEST_UNUSED = 30 * DAY;
const MOST_BYTES = 500e6;
/** An empty file, as old as the last pruning. */
const PRUNED = 'pruned';

function wantedFolder(): string {
  const { KINEMESH_CACHE, XDG_CACHE_HOME = '' } = process.env;
  const shared = (): string => (isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache'));
  return resolve(KINEMESH_CACHE || join(shared(), 'kinemesh'), 'kernels');
}

/** Code in the folder gets run, so nobody else may have been able to put it there. */
function makePrivate(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const status = lstatSync(folder);
  if (!status.isDirectory()) throw new Error(`${folder} is a link`);
  if (!process.getuid) return;
  if (status.uid !== process.getuid()) throw new Error(`${folder} belongs to another user`);
  if (status.mode & 0o022) throw new Error(`others can write to ${folder}`);
  // This also fails, as it should, on a read-only disk.
  chmodSync(folder, 0o700);
}

let temporary: string | undefined;

function temporaryFolder(): string {
  if (temporary) return temporary;
  const folder = mkdtempSync(join(tmpdir(), 'kinemesh-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return (temporary = folder);
}

/** A file's date is that of its last use, to within a day. */
function noteUse(path: string): void {
  const now = new Date();
  if (now.getTime() - statSync(path).mtimeMs > DAY) utimesSync(path, now, now);
}

/** Files that are made once and checked at each use. Any number of processes may share them. */
export class Cache {
  private constructor(readonly folder: string) {}

  /** The user's own folder, or else one that goes with the process. */
  static open(notify: (message: string) => void): Cache {
    try {
      return Cache.lasting();
    } catch (error) {
      notify(
        `Compiled kernels will not be kept (${(error as Error).message}). Set KINEMESH_CACHE to a folder of your own.`,
      );
      return new Cache(temporaryFolder());
    }
  }

  static ifLasting(): Cache | undefined {
    try {
      return Cache.lasting();
    } catch {
      return undefined;
    }
  }

  private static lasting(): Cache {
    const cache = new Cache(wantedFolder());
    makePrivate(cache.folder);
    return cache;
  }

  /** The path of a sound entry. */
  find(name: string): string | undefined {
    const path = join(this.folder, name);
    try {
      for (const file of [path, `${path}.sum`]) noteUse(file);
      return digest(readFileSync(path)) === readFileSync(`${path}.sum`, 'utf8') ? path : undefined;
    } catch {
      return undefined;
    }
  }

  /** As `find`, but if there is none, `make` writes it to the path that it is given. */
  obtain(name: string, make: (path: string) => void): string {
    const path = join(this.folder, name);
    if (this.find(name)) return path;
    return this.withScratch((scratch) => {
      const made = join(scratch, name);
      make(made);
      writeFileSync(`${made}.sum`, digest(readFileSync(made)));
      renameSync(made, path);
      renameSync(`${made}.sum`, `${path}.sum`);
      return path;
    });
  }

  withScratch<Result>(use: (folder: string) => Result): Result {
    makePrivate(this.folder);
    const folder = mkdtempSync(join(this.folder, 'build-'));
    try {
      return use(folder);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** A text as `write` left it. */
  read(name: string): string | undefined {
    const path = join(this.folder, name);
    try {
      noteUse(path);
      const content = readFileSync(path, 'utf8');
      const text = content.slice(content.indexOf('\n') + 1);
      return content.startsWith(digest(text)) ? text : undefined;
    } catch {
      return undefined;
    }
  }

  /** Keeps a text that can be made again, so a full disk is no failure. */
  write(name: string, text: string): void {
    const partial = join(this.folder, `build-${randomUUID()}`);
    try {
      writeFileSync(partial, `${digest(text)}\n${text}`);
      renameSync(partial, join(this.folder, name));
      this.prune();
    } catch {
      rmSync(partial, { force: true });
    }
  }

  /** Once a day, removes what has long gone unused, and the oldest past a size. Today's files may be in use. */
  private prune(): void {
    const now = Date.now();
    const stamp = join(this.folder, PRUNED);
    if (now - (statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0) < DAY) return;
    writeFileSync(stamp, '');
    const files = readdirSync(this.folder).flatMap((name) => {
      const path = join(this.folder, name);
      const status = lstatSync(path, { throwIfNoEntry: false });
      return status ? { path, age: now - status.mtimeMs, size: status.size } : [];
    });
    let bytes = 0;
    for (const { path, age, size } of files.toSorted((a, b) => a.age - b.age)) {
      bytes += size;
      if (age > (bytes > MOST_BYTES ? DAY : LONGEST_UNUSED)) rmSync(path, { recursive: true, force: true });
    }
  }
}
