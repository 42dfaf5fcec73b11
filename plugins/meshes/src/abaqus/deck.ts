import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { InputError } from '@kinemesh/sdk';
import { asciiCompatible, quote, Scanner } from '../reading/scanner.js';

const STAR = '*'.charCodeAt(0);
const MOST_INCLUDES = 10_000;

/** A line such as `*Element, type=C3D8`. Its name and its parameters' names are in upper case, without blanks. */
export class Keyword {
  readonly name: string;
  private readonly parameters = new Map<string, string>();

  constructor(
    line: string,
    readonly place: string,
  ) {
    const normal = (word: string): string => word.replace(/\s/g, '').toUpperCase();
    const [name = '', ...parameters] = fieldsOf(
      line
        .slice(1)
        .replace(/=\s+/g, '=')
        .replace(/(?<=\S)\s+=/g, '='),
    );
    this.name = normal(name);
    for (const parameter of parameters) {
      const [key, ...value] = parameter.split('=');
      this.parameters.set(normal(key), value.join('=').trim());
    }
  }

  has(parameter: string): boolean {
    return this.parameters.has(parameter);
  }

  get(parameter: string): string | undefined {
    return this.parameters.get(parameter) || undefined;
  }

  require(parameter: string): string {
    return this.get(parameter) ?? this.fail(`*${this.name} needs ${parameter}=`);
  }

  fail(message: string): never {
    throw new InputError(`${this.place}: ${message}`);
  }
}

/** What commas or tabs separate, outside quotes. */
function fieldsOf(line: string): string[] {
  return (line.match(/(?:"[^"]*"|[^,\t"])+/g) ?? [])
    .map((field) => field.replaceAll('"', '').trim())
    .filter(Boolean);
}

/** The lines of an input file, with comments dropped and included files in their places. */
export class Deck {
  /** The file being read, at the current line. */
  text: Scanner;
  private readonly including: Scanner[] = [];
  private includes = 0;
  private upcoming?: Keyword;

  constructor(bytes: Uint8Array, path: string) {
    this.text = new Scanner(asciiCompatible(bytes), path, true);
  }

  /** Passes any data that was not read. */
  nextKeyword(): Keyword | undefined {
    while (this.nextData()) this.text.skipLine();
    const keyword = this.upcoming;
    this.upcoming = undefined;
    return keyword;
  }

  /** Moves to the next line of data, if the last keyword has another. */
  nextData(): boolean {
    while (!this.upcoming) {
      const { text } = this;
      text.skipSpace();
      if (text.atEnd) {
        const outer = this.including.pop();
        if (!outer) return false;
        this.text = outer;
      } else if (text.peek() !== STAR) return true;
      else if (text.bytes[text.position + 1] === STAR) text.skipLine();
      else this.readKeyword();
    }
    return false;
  }

  /** The fields of the current line of data. */
  takeFields(): string[] {
    const fields = fieldsOf(this.text.restOfLine());
    this.text.toLineEnd();
    return fields;
  }

  private readKeyword(): void {
    const { text } = this;
    const place = `${text.path}:${text.line}`;
    let line = '';
    do {
      line += text.restOfLine();
      text.skipLine();
      // Some writers leave a comma at the end of a keyword line that does not continue.
    } while (line.endsWith(',') && /^[a-z][\w ]*=|^(generate|internal|unsorted)\b/i.test(text.restOfLine()));
    const keyword = new Keyword(line, place);
    if (keyword.name !== 'INCLUDE') this.upcoming = keyword;
    const readsInput = /^(NODE|ELEMENT)$/.test(keyword.name) && keyword.has('INPUT');
    if (keyword.name === 'INCLUDE' || readsInput) this.include(keyword);
  }

  private include(keyword: Keyword): void {
    const name = keyword.require('INPUT').replaceAll('\\', '/');
    const open = [...this.including, this.text];
    // Abaqus looks beside the main file; other programs look beside the file that includes.
    const candidates = isAbsolute(name)
      ? [name]
      : [open[0], this.text].map(({ path }) => join(dirname(path), name));
    const path = candidates.flatMap((file) => [file, `${file}.gz`]).find(isFile);
    if (!path) keyword.fail(`cannot find the included file ${quote(name)}; looked for ${candidates[0]}`);
    if (open.some((file) => isFile(file.path) && realpathSync(file.path) === realpathSync(path))) {
      keyword.fail(`${quote(name)} includes itself`);
    }
    if (++this.includes > MOST_INCLUDES) keyword.fail(`more than ${MOST_INCLUDES} files are included`);
    let bytes: Uint8Array;
    try {
      bytes = readFileSync(path);
      if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = gunzipSync(bytes);
    } catch (error) {
      keyword.fail(`cannot read ${path}: ${(error as Error).message}`);
    }
    this.including.push(this.text);
    this.text = new Scanner(asciiCompatible(bytes), path, true);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
