import type { Communicator, Part } from '@kinemesh/linalg';
import type { Ranks } from './ranks.js';

/** The items that go to each neighbouring rank in an exchange, and those that come from it. */
interface Routes {
  readonly peers: readonly number[];
  readonly sent: readonly Int32Array[];
  readonly received: readonly Int32Array[];
}

function findRoutes(ranks: Ranks, numbers: Int32Array, owners: Int32Array): Routes {
  const ghosts = new Map<number, number[]>();
  owners.forEach((owner, item) => {
    if (owner < 0 || owner === ranks.rank) return;
    if (!ghosts.has(owner)) ghosts.set(owner, []);
    ghosts.get(owner)!.push(item);
  });
  const peers = ranks
    .gather([...ghosts.keys()])
    .flatMap((asked, peer) => (ghosts.has(peer) || asked.includes(ranks.rank) ? [peer] : []));
  const received = peers.map((peer) => Int32Array.from(ghosts.get(peer) ?? []));
  const wanted = ranks.trade(
    peers,
    received.map((items) => items.map((item) => numbers[item])),
  );

  const itemOf = new Map<number, number>();
  for (const list of wanted) for (const number of list) itemOf.set(number, -1);
  numbers.forEach((number, item) => itemOf.has(number) && itemOf.set(number, item));
  return { peers, received, sent: wanted.map((list) => list.map((number) => itemOf.get(number)!)) };
}

/** The communicator of one kind of item in a divided domain. */
export class SharedItems implements Communicator {
  readonly rank: number;
  readonly size: number;
  private routes?: Routes;
  private readonly masks = new Map<number, Uint8Array>();
  private readonly buffers = new Map<number, Record<'outgoing' | 'incoming', Float64Array[]>>();

  constructor(
    private readonly ranks: Ranks,
    readonly part: Part,
    /** The rank that owns each item; -1 for padding. */
    readonly owners: Int32Array,
  ) {
    this.rank = ranks.rank;
    this.size = ranks.size;
  }

  sum(value: number): number {
    return this.ranks.reduce('sum', value);
  }

  min(value: number): number {
    return this.ranks.reduce('min', value);
  }

  max(value: number): number {
    return this.ranks.reduce('max', value);
  }

  combine(operation: 'sum' | 'min' | 'max', values: Float64Array): void {
    this.ranks.combine(operation, values);
  }

  gather<Value>(value: Value): Value[] {
    return this.ranks.gather(value);
  }

  owned(entries: number): Uint8Array {
    const { masks, owners, rank } = this;
    const width = this.widthOf(entries);
    if (!masks.has(width))
      masks.set(
        width,
        new Uint8Array(entries).map((_, k) => Number(owners[Math.floor(k / width)] === rank)),
      );
    return masks.get(width)!;
  }

  exchange(field: Float64Array): void {
    const { ranks, buffers } = this;
    const width = this.widthOf(field.length);
    const { peers, sent, received } = (this.routes ??= findRoutes(ranks, this.part.numbers, this.owners));
    const room = (items: Int32Array): Float64Array => new Float64Array(items.length * width);
    if (!buffers.has(width)) buffers.set(width, { outgoing: sent.map(room), incoming: received.map(room) });
    const { outgoing, incoming } = buffers.get(width)!;

    sent.forEach((items, p) => pack(field, width, items, outgoing[p]));
    ranks.swap(peers, outgoing, incoming);
    received.forEach((items, p) => unpack(incoming[p], width, items, field));
    ranks.traffic.exchanges++;
    ranks.traffic.messages += peers.length;
    for (const { byteLength } of outgoing) ranks.traffic.bytes += byteLength;
  }

  private widthOf(entries: number): number {
    const width = entries / this.owners.length;
    if (Number.isInteger(width)) return width;
    throw new RangeError(
      `A field of ${entries} entries does not fit a communicator of ${this.owners.length} items`,
    );
  }
}

function pack(field: Float64Array, width: number, items: Int32Array, out: Float64Array): void {
  for (let i = 0; i < items.length; i++) {
    for (let k = 0; k < width; k++) out[i * width + k] = field[items[i] * width + k];
  }
}

function unpack(packed: Float64Array, width: number, items: Int32Array, field: Float64Array): void {
  for (let i = 0; i < items.length; i++) {
    for (let k = 0; k < width; k++) field[items[i] * width + k] = packed[i * width + k];
  }
}
