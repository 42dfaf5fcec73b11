import { resolve } from 'node:path';
import type { Expression } from '@kinemesh/compute';
import { componentsOf, type Field, type FieldValues } from '../contracts/field.js';
import { states } from '../registry/registries.js';
import { whyUnreadable } from '../text/files.js';
import { suggest } from '../text/suggest.js';
import type { Context, Read } from './context.js';
import type { Mark, NamedFaces } from './marks.js';
import { showValue, type Path } from './problems.js';
import { readComponent } from './read-component.js';
import { findSplitExpression, isConstant, readExpression, readNumber, refuseKey } from './read-expression.js';
import { writtenAs } from './written.js';
import { isMapping } from './yaml-source.js';

export function readMarked(context: Context, mark: Mark, raw: unknown, path: Path, read: Read): unknown {
  switch (mark.kind) {
    case 'component':
      return readComponent(context, mark, raw, path, read);
    case 'expression':
      return readScalar(context, raw, path, mark.positive);
    case 'vector':
      return readList<unknown>(
        context,
        raw,
        path,
        context.dimension,
        mark.varying ? readExpression : readNumber,
      );
    case 'fields':
      return readFields(context, raw, path, read);
    case 'field':
      return readFieldName(context, raw, path);
    case 'boundary':
      return readBoundaryNames(context, raw, path);
    case 'file':
      return readFile(context, raw, path);
  }
}

function readScalar(context: Context, raw: unknown, path: Path, positive = false): Expression | undefined {
  const expression = readExpression(context, raw, path);
  if (!expression || !positive || !isConstant(expression) || expression(0, 0, 0, 0) > 0) return expression;
  return context.problems.add(path, `this must be positive, but is ${expression(0, 0, 0, 0)}.`);
}

function readList<Item>(
  context: Context,
  raw: unknown,
  path: Path,
  length: number | undefined,
  readItem: (context: Context, raw: unknown, path: Path) => Item | undefined,
): Item[] | undefined {
  const list: unknown = length === 1 && !Array.isArray(raw) ? [raw] : raw;
  if (Array.isArray(list) && findSplitExpression(context, list, path)) return undefined;
  if (!Array.isArray(list) || (length !== undefined && list.length !== length)) {
    const tooLong = Array.isArray(list) && list.length > (length ?? 0);
    const hint =
      tooLong && list.every(Number.isInteger) ? ' A decimal comma would split a number in two.' : '';
    const expected =
      length === undefined ? 'components' : `${length} components in this ${context.dimension}-D domain`;
    return context.problems.add(path, `expected a list of ${expected}, but found ${showValue(raw)}.${hint}`);
  }
  const items = list.map((item: unknown, i) => readItem(context, item, [...path, i]));
  return items.every((item) => item !== undefined) ? items : undefined;
}

function readFields(context: Context, raw: unknown, path: Path, read: Read): FieldValues | undefined {
  const { fields, problems, dimension, createState } = context;
  if (!fields) return problems.add(path, 'there are no fields here to give values to.');
  if (createState && (typeof raw === 'string' || (isMapping(raw) && 'type' in raw))) {
    const choice = readComponent(context, { registry: states, defaults: [] }, raw, path, read);
    if (!choice || problems.within(path)) return undefined;
    return problems.attempt(path, () => writtenAs({ ...createState(choice) }, choice));
  }
  const names = fields.map(({ name }) => name);
  if (!isMapping(raw))
    return problems.add(path, `expected values for some of ${names.join(', ')}; found ${showValue(raw)}.`);

  const values: Record<string, Expression[]> = {};
  for (const [name, value] of Object.entries(raw)) {
    const field = fields.find((known) => known.name === name);
    const where = [...path, name];
    if (!field) {
      refuseKey(context, name, value, names, path);
    } else if (field.kind === 'scalar') {
      const expression = readScalar(context, value, where, field.positive);
      if (expression) values[name] = [expression];
    } else {
      const length = dimension && componentsOf(field, dimension).length;
      const components = readList(context, value, where, length, readExpression);
      if (components) values[name] = components;
    }
  }
  return writtenAs(values, raw);
}

function readFieldName({ fields = [], problems }: Context, raw: unknown, path: Path): Field | undefined {
  const field = fields.find(({ name }) => name === raw);
  if (field) return writtenAs({ ...field }, field.name);
  return problems.add(
    path,
    `unknown field ${showValue(raw)}. ${suggest(
      String(raw),
      fields.map(({ name }) => name),
    )}`,
  );
}

export function facesNamed(
  { mesh, problems }: Context,
  name: string,
  path: Path,
  atKey = false,
): Int32Array | undefined {
  if (!mesh) return problems.excuse(path);
  const faces = mesh.boundaries.get(name);
  const others =
    mesh.boundaries.size > 0 ? suggest(name, [...mesh.boundaries.keys()]) : 'It names none; use "groups".';
  const hint = mesh.idleNames?.get(name) ?? others;
  return faces ?? problems.add(path, `the mesh has no boundary "${name}". ${hint}`, atKey);
}

function readBoundaryNames(context: Context, raw: unknown, path: Path): NamedFaces | undefined {
  const list: unknown[] = Array.isArray(raw) ? raw : [raw];
  if (list.length === 0 || list.some((name) => typeof name !== 'string' && typeof name !== 'number')) {
    return context.problems.add(
      path,
      `expected a boundary's name or a list of them, but found ${showValue(raw)}.`,
    );
  }
  const names = list.map(String);
  const sets = names.map((name, i) => facesNamed(context, name, Array.isArray(raw) ? [...path, i] : path));
  if (!sets.every((set) => set !== undefined)) return undefined;
  const named = { names, faces: Int32Array.from(new Set(sets.flatMap((set) => [...set]))) };
  context.namedFaces?.push(named);
  return writtenAs(named, raw);
}

function readFile({ directory, problems }: Context, raw: unknown, path: Path): string | undefined {
  if (typeof raw !== 'string')
    return problems.add(path, `expected a file's path, but found ${showValue(raw)}.`);
  // Cases from Windows part folders with backslashes, and macOS may store accents decomposed.
  const spellings = [raw, raw.replaceAll('\\', '/'), raw.normalize('NFD')].map((text) =>
    resolve(directory, text),
  );
  const file = spellings.find((spelling) => !whyUnreadable(spelling));
  return file ?? problems.add(path, `cannot read ${spellings[1]}: ${whyUnreadable(spellings[1])}`);
}
