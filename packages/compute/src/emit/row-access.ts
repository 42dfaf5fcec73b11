import type { Element } from '../ir/program.js';
import { BUNDLE } from './blocks.js';
import { ELEMENT_TYPES } from './scalar-c.js';
import { list } from './targets/shared.js';

/** An index that each lane can work out from an entry of an `Int32Array`, without the vector unit. */
export interface Listed {
  /** The address of lane 0's entry, and the step to the next lane's. */
  readonly entries: string;
  readonly stride: number;
  index(entry: string): string;
}

/** One group of accesses, as C text. Offsets count from the group's first element. */
export interface RowAccess {
  readonly element: Element;
  readonly array: string;
  /** The first element's index in lane 0, and in every lane. */
  readonly start: string;
  readonly starts: string;
  /** The step from lane to lane, or NaN. */
  readonly stride: number;
  readonly mask: string;
  readonly lanes: number;
  /** The mask is that of the whole batch. */
  readonly wholeBatch: boolean;
  readonly listed: Listed | undefined;
  /** In rising order of offset: the variable to load, or the vector to store. */
  readonly values: ReadonlyMap<number, string>;
}

const WIDEST_MOVE = 4;
const WIDEST_PACKED = 5;

const scalarRows = (lanes: number, address: (lane: number) => string): string =>
  `struct { i64 lane[W]; } r = {{${list(lanes, (lane) => `(i64)(${address(lane)})`)}}};`;

/** Lanes that are switched off point at `idle`, where an access can do no harm. */
function addresses(
  { array, start, starts, stride, mask, lanes, wholeBatch }: RowAccess,
  idle: string,
): string {
  if (wholeBatch && lanes < BUNDLE && !Number.isNaN(stride)) {
    const row = (lane: number): string => `${array} + ${start} + ${lane * stride}`;
    return scalarRows(lanes, (lane) =>
      lane ? `to - i > ${lane} ? (void *)(${row(lane)}) : ${idle}` : row(0),
    );
  }
  const wanted = `ints((i64)${array}) + ${starts} * (i64)sizeof *${array}`;
  return `ROWS(r, select_int(${mask}, ${wanted}, ints((i64)${idle})));`;
}

/** The same for loads from listed rows. In the last batch, spare lanes repeat the last entry. */
function listedAddresses({ array, lanes }: RowAccess, { entries, stride, index }: Listed): string {
  return `int padded[W * ${stride}];
const int *list = __builtin_expect(to - i >= W, 1) ? ${entries} : pad(${entries}, ${stride}, to - i, padded);
${scalarRows(lanes, (lane) => `${array} + ${index(`(i64)list[${lane * stride}]`)}`)}`;
}

/** Cuts the offsets into runs of neighbours, each as its first offset and its width. */
function runs({ element, values }: RowAccess, gaps: boolean): [from: number, width: number][] {
  const widest = element === 'f64' ? WIDEST_MOVE : 1;
  const found: [number, number][] = [];
  for (const offset of values.keys()) {
    const run = found.at(-1);
    const joins = run && offset - run[0] < widest && (gaps || offset === run[0] + run[1]);
    if (joins) run[1] = offset - run[0] + 1;
    else found.push([offset, 1]);
  }
  return found;
}

/** Lane `l` of the result is lane `pick(l)[1]` of `sources[pick(l)[0]]`. */
function permute(sources: string[], pick: (lane: number) => [source: number, lane: number]): string {
  const picks = Array.from({ length: BUNDLE }, (_, lane) => pick(lane));
  return sources.reduce((sofar, source, k) => {
    const order = picks.map(([from, at], lane) => (from === k ? BUNDLE + at : k === 1 ? at : lane));
    return `SHUFFLE(${sofar}, ${source}, ${order.join(', ')})`;
  });
}

/** The lanes' rows lie end to end, so that a few whole vectors hold them all. Only AVX-512 can mask and shuffle those. */
function isPacked({ element, stride, lanes, wholeBatch }: RowAccess, span: number): boolean {
  return (
    lanes === BUNDLE &&
    wholeBatch &&
    element === 'f64' &&
    stride >= Math.max(span, 2) &&
    stride <= WIDEST_PACKED
  );
}

/** The address and mask of each of those vectors. */
function packedVectors({ array, start, stride }: RowAccess, span: number): string[] {
  const bits = `((1LL << ((to - i < W ? to - i : W) * ${stride} - ${stride - span})) - 1)`;
  return Array.from(
    { length: stride },
    (_, k) => `${array} + ${start} + ${k} * W, (vm)(${bits} >> ${k} * W)`,
  );
}

const spanOf = ({ values }: RowAccess): number => Math.max(...values.keys()) + 1;

function loadPacked(access: RowAccess): string[] {
  const loads = packedVectors(access, spanOf(access)).map((place, k) => `vd d${k} = load_f64(${place});`);
  const columns = [...access.values].map(([offset, name]) => {
    const column = permute(
      loads.map((_, k) => `d${k}`),
      (lane) => {
        const at = lane * access.stride + offset;
        return [Math.floor(at / BUNDLE), at % BUNDLE];
      },
    );
    return `${name} = ${column};`;
  });
  return ['{', ...loads, ...columns, '}'];
}

function storePacked(access: RowAccess): string[] {
  const { stride, values } = access;
  return packedVectors(access, stride).map((place, k) => {
    const vector = permute([...values.values()], (lane) => {
      const at = k * BUNDLE + lane;
      return [at % stride, Math.floor(at / stride)];
    });
    return `store_f64(${place}, ${vector});`;
  });
}

export function loadRow(access: RowAccess): string[] {
  const { element, array, start, stride, mask, values } = access;
  if (stride === 1) {
    return [...values].map(([k, v]) => `${v} = load_${element}(${array} + ${start} + ${k}, ${mask});`);
  }
  if (isPacked(access, spanOf(access))) return loadPacked(access);
  if (stride === 2 && element === 'i32' && values.size === 2 && values.has(1)) {
    // The ends of an edge, read as the two halves of one word.
    const pair = `load_f64((double *)(${array} + ${start}), ${mask})`;
    return [`{ vi both = (vi)${pair}; ${values.get(0)} = both << 32 >> 32; ${values.get(1)} = both >> 32; }`];
  }
  const type = ELEMENT_TYPES[element];
  const vector = element === 'f64' || element === 'f32' ? 'vd' : 'vi';
  const moves = runs(access, true).map(([k, width]) => {
    if (width === 1) return `${values.get(k)} = gather(${vector}, ${type}, r, ${k});`;
    const columns = Array.from({ length: width }, (_, j) =>
      values.has(k + j) ? `${values.get(k + j)} = c[${j}];` : '',
    );
    return `{ vd c[${WIDEST_MOVE}]; load${width}(r, ${k}, c); ${columns.join(' ')} }`;
  });
  // Some lane is always on, so the array is at least as long as one row.
  const rows = access.listed ? listedAddresses(access, access.listed) : addresses(access, array);
  return ['{', rows, ...moves, '}'];
}

export function storeRow(access: RowAccess): string[] {
  const { element, array, start, stride, mask, values } = access;
  if (stride === 1) {
    return [...values].map(([k, v]) => `store_${element}(${array} + ${start} + ${k}, ${mask}, ${v});`);
  }
  if (values.size === stride && isPacked(access, spanOf(access))) return storePacked(access);
  const moves = runs(access, false).map(([k, width]) => {
    if (width === 1) return `scatter(${ELEMENT_TYPES[element]}, r, ${k}, ${values.get(k)});`;
    const columns = Array.from({ length: width }, (_, j) => values.get(k + j));
    return `{ vd c[${WIDEST_MOVE}] = {${columns.join(', ')}}; store${width}(r, ${k}, c); }`;
  });
  return ['{', addresses(access, 'sink'), ...moves, '}'];
}
