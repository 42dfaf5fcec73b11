import { deserialize, serialize } from 'node:v8';
import type { Mesh } from '@kinemesh/mesh';
import type { Network } from '../contracts/network.js';
import { failureOf, gravest, PeerFailed } from './failure.js';

const OPERATIONS = { sum: (a: number, b: number): number => a + b, min: Math.min, max: Math.max };

/** What one rank has sent. Sums count minima and maxima too; messages and bytes are those of exchanges; seconds include waiting. */
export type Traffic = Record<'sums' | 'exchanges' | 'messages' | 'bytes' | 'seconds', number>;

/** The processes of a run: what they work out together, and how they fail together. Without a network there is one. */
export class Ranks {
  readonly rank: number;
  readonly size: number;
  readonly traffic: Traffic = { sums: 0, exchanges: 0, messages: 0, bytes: 0, seconds: 0 };
  private readonly agreed = new WeakSet<object>();
  private readonly scalar = new Float64Array(1);
  private readonly otherScalar = new Float64Array(1);

  constructor(private readonly network?: Network) {
    this.rank = network?.rank ?? 0;
    this.size = network?.size ?? 1;
  }

  /** The rank that speaks to the user, and writes whatever is written once. */
  get isRoot(): boolean {
    return this.rank === 0;
  }

  reduce(operation: keyof typeof OPERATIONS, value: number): number {
    this.scalar[0] = value;
    this.combine(operation, this.scalar);
    return this.scalar[0];
  }

  combine(operation: keyof typeof OPERATIONS, values: Float64Array): void {
    if (this.size === 1) return;
    const merge = OPERATIONS[operation];
    const other = values.length === 1 ? this.otherScalar : new Float64Array(values.length);
    this.traffic.sums++;
    this.butterfly((peer, meeting) => {
      this.swap([peer], [values], [other]);
      if (meeting === 'give') return;
      for (let k = 0; k < values.length; k++)
        values[k] = meeting === 'take' ? other[k] : merge(values[k], other[k]);
    });
  }

  gather<Value>(value: Value): Value[] {
    let known: [number, Value][] = [[this.rank, value]];
    this.butterfly((peer, meeting) => {
      const [other] = this.trade([peer], [meeting === 'take' ? [] : known]);
      if (meeting !== 'give') known = meeting === 'take' ? other : [...known, ...other];
    });
    return known.toSorted(([a], [b]) => a - b).map(([, own]) => own);
  }

  /** Has the root alone work something out, and tells the others. */
  fromRoot<Value>(work: () => Value): Value {
    return this.gather(this.isRoot ? work() : undefined)[0]!;
  }

  /** Shows the root each rank's value in turn. */
  toRoot<Value>(value: Value, receive: (value: Value) => void): void {
    if (!this.isRoot) return void this.trade([0], [value]);
    receive(value);
    for (let peer = 1; peer < this.size; peer++)
      receive(this.trade<Value | undefined>([peer], [undefined])[0]!);
  }

  /** Swaps any plain data with some ranks. */
  trade<Value>(peers: readonly number[], values: readonly Value[]): Value[] {
    const outgoing = values.map((value) => serialize(value));
    const lengths = peers.map(() => new Float64Array(1));
    this.swap(
      peers,
      outgoing.map(({ length }) => Float64Array.of(length)),
      lengths,
    );
    const incoming = lengths.map(([length]) => new Uint8Array(length));
    this.swap(peers, outgoing, incoming);
    return incoming.map((bytes) => deserialize(bytes) as Value);
  }

  swap(
    peers: readonly number[],
    outgoing: readonly ArrayBufferView[],
    incoming: readonly ArrayBufferView[],
  ): void {
    const start = performance.now();
    const answered = this.network!.swap(peers, outgoing, incoming);
    this.traffic.seconds += (performance.now() - start) / 1000;
    if (!answered) throw new PeerFailed();
  }

  partition(mesh: Mesh): ReturnType<Network['partition']> {
    return this.fromRoot(() => this.network!.partition(mesh));
  }

  /** Does some work that ends alike on all ranks: if it throws on any, at any point, the same is thrown on all. */
  together<Result>(work: () => Result): Result {
    if (this.size === 1) return work();
    try {
      const result = work();
      this.reduce('sum', 0);
      return result;
    } catch (error) {
      throw this.agreeOn(error);
    }
  }

  /** Stops the others at their next sum or exchange, where they must be in `together` or about to call this. */
  agreeOn(error: unknown): unknown {
    if (this.size === 1 || this.agreed.has(error as object)) return error;
    this.network!.recover();
    const common = gravest(this.gather(failureOf(error)).filter((failure) => failure !== undefined));
    this.agreed.add(common);
    return common;
  }

  /**
   * Recursive doubling: after meeting log₂(size) others in turn, each rank has heard from all. Those beyond the
   * largest power of two give what they have to a partner first, and take the result from it last.
   */
  private butterfly(meet: (peer: number, meeting: 'give' | 'merge' | 'take') => void): void {
    const { rank, size } = this;
    const power = 2 ** (31 - Math.clz32(size));
    if (rank >= power) {
      meet(rank - power, 'give');
      meet(rank - power, 'take');
      return;
    }
    if (rank + power < size) meet(rank + power, 'merge');
    for (let bit = 1; bit < power; bit *= 2) meet(rank ^ bit, 'merge');
    if (rank + power < size) meet(rank + power, 'give');
  }
}
