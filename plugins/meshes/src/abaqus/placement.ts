import { cross } from '@kinemesh/sdk';
import type { Deck } from './deck.js';

type Vector = readonly number[];

/** Takes a point to where it stands in the model. */
export type Placement = (point: Vector) => Vector;

const minus = (a: Vector, b: Vector): Vector => a.map((x, axis) => x - b[axis]);
const unit = (a: Vector): Vector => a.map((x) => x / Math.hypot(...a));

/** The numbers of the current line, where an empty field is zero. */
export function readReals({ text }: Deck, what: string, most: number): number[] {
  const start = text.position;
  const values: number[] = [];
  while (!text.atLineEnd()) values.push(text.skipEmptyField() ? 0 : text.real(what));
  if (values.every(Number.isInteger)) {
    // A decimal comma splits a number in two, which shows in the count or in uneven separators.
    const line = text.bytes.toString('latin1', start, text.position);
    const uneven = /\d,\d/.test(line) && /,\s+\S/.test(line);
    if (!line.includes('.') && (uneven || values.length > most)) {
      text.fail(`"${line.trim().slice(0, 80)}" seems to hold a decimal comma. Write a decimal point`);
    }
  }
  return values;
}

function readRow(deck: Deck, length: number): Vector | undefined {
  if (!deck.nextData()) return undefined;
  const values = readReals(deck, 'a coordinate', length);
  return Array.from({ length }, (_, k) => values[k] ?? 0);
}

/** The data of *INSTANCE: a translation, then two points of an axis and the degrees to turn about it. */
export function readInstancePlacement(deck: Deck): Placement {
  const shift = readRow(deck, 3) ?? [0, 0, 0];
  const translate: Placement = (point) => point.map((x, axis) => x + shift[axis]);
  const row = readRow(deck, 7);
  if (!row || row[6] === 0) return translate;
  const origin = row.slice(0, 3);
  const axis = unit(minus(row.slice(3, 6), origin));
  if (axis.some(Number.isNaN)) deck.text.fail('the two points of the axis of rotation are the same');
  const angle = (row[6] * Math.PI) / 180;
  return (point) => {
    const moved = translate(point);
    const once = cross(axis, minus(moved, origin));
    const twice = cross(axis, once);
    return moved.map((x, i) => x + Math.sin(angle) * once[i] + (1 - Math.cos(angle)) * twice[i]);
  };
}

/** The data of *SYSTEM: the origin, a point on the x axis and a point in the xy plane, each optional. */
export function readSystem(deck: Deck): Placement | undefined {
  if (!deck.nextData()) return undefined;
  const row = readReals(deck, 'a coordinate', 6);
  const [origin, onAxis] = [0, 3].map((start) => [0, 1, 2].map((k) => row[start + k] ?? 0));
  const towards = row.length > 3 ? minus(onAxis, origin) : [1, 0, 0];
  const inPlane = readRow(deck, 3);
  const z = inPlane ? unit(cross(towards, minus(inPlane, origin))) : [0, 0, 1];
  const y = unit(cross(z, towards));
  const x = cross(y, z);
  if (x.some(Number.isNaN)) deck.text.fail('the points of *SYSTEM are in line');
  return ([a, b, c]) => origin.map((start, i) => start + a * x[i] + b * y[i] + c * z[i]);
}
