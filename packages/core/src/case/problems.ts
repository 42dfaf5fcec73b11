import { InputError } from '@kinemesh/compute';
import { suggest } from '../text/suggest.js';

export type Path = readonly (string | number)[];

export interface Problem {
  readonly path: Path;
  readonly message: string;
  /** Whether the key itself is at fault, and not its value. */
  readonly atKey?: boolean;
}

/** Thrown while a component is created, to blame one of its options. The core adds the file, line and column. */
export class OptionError extends InputError {
  readonly path: Path;

  /** For a name that is not known, `unknown` has the message go on with the nearest match and the names there are. */
  constructor(option: string | Path, message: string, unknown?: { name: string; known: readonly string[] }) {
    super(unknown ? `${message} ${suggest(unknown.name, unknown.known)}` : message);
    this.path = typeof option === 'string' ? [option] : option;
  }
}

/** Abandons a part of the set-up whose problem is already on the list. */
export class AlreadyReported extends InputError {}

export function showPath(path: Path): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key)).join('');
}

export function showValue(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  const text = typeof value === 'number' ? String(value) : JSON.stringify(value);
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.every((key, i) => String(key) === String(path[i]));
}

/** Gathers what is wrong with a case, so that it can all be told at once. */
export class Problems {
  readonly list: Problem[] = [];
  /** Once set, the first problem ends the set-up: this throws it, and nothing is attempted any more. */
  onFirst?: () => void;
  private readonly excused: Path[] = [];

  add(path: Path, message: string, atKey = false): undefined {
    this.list.push({ path, message, atKey });
    this.onFirst?.();
    return undefined;
  }

  /** Notes that a path is unusable through a fault that is reported elsewhere. */
  excuse(path: Path): undefined {
    this.excused.push(path);
    return undefined;
  }

  /** Whether something is already known to be wrong at or below a path. */
  within(path: Path): boolean {
    return [...this.list.map((problem) => problem.path), ...this.excused].some((known) =>
      startsWith(known, path),
    );
  }

  /** Runs a part of the set-up, noting any complaint about the input against a path. */
  attempt<Result>(path: Path, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (this.onFirst && this.list.length > 0) throw error;
      if (error instanceof AlreadyReported) return undefined;
      if (!(error instanceof InputError)) throw error;
      return this.add(error instanceof OptionError ? [...path, ...error.path] : path, error.message);
    }
  }
}
