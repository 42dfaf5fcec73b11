import type { Mesh, Network } from '@kinemesh/sdk';
import { bisectCoordinates } from './bisection.js';
import type { Mpi } from './library.js';
import { partitionWithMetis } from './metis.js';
import { waitUntil } from './waiting.js';

const ANY_TAG = -1;
/** Every MPI allows tags up to twice this. */
const EPOCHS = 16_383;
const NOTHING = new Uint8Array(1);

/**
 * A swap is a receive and a send for each peer, all at once. A rank that has failed answers each request with an
 * empty message under an odd tag, so no message is left over and nothing need be cancelled.
 */
export class MpiNetwork implements Network {
  readonly rank: number;
  readonly size: number;
  /** Counts recoveries, so that a rank which is still in one leaves alone the messages of those that are past it. */
  private epoch = 0;
  private requests = new Uint8Array(0);
  private slots: Uint8Array[] = [];
  private statuses = new Int32Array(0);
  private readonly flag = new Int32Array(1);

  constructor(
    private readonly mpi: Mpi,
    private readonly crowded: boolean,
  ) {
    this.rank = mpi.rank;
    this.size = mpi.size;
  }

  swap(
    peers: readonly number[],
    outgoing: readonly ArrayBufferView[],
    incoming: readonly ArrayBufferView[],
  ): boolean {
    const { calls, world, byte, status } = this.mpi;
    const count = peers.length;
    if (count === 0) return true;
    if (this.slots.length < 2 * count) this.makeRoom(2 * count);
    const { requests, slots, statuses, flag } = this;
    const tag = 2 * this.epoch;
    peers.forEach((peer, p) =>
      calls.Irecv(pointerTo(incoming[p]), lengthOf(incoming[p]), byte, peer, ANY_TAG, world, slots[p]),
    );
    peers.forEach((peer, p) =>
      calls.Isend(pointerTo(outgoing[p]), lengthOf(outgoing[p]), byte, peer, tag, world, slots[count + p]),
    );
    waitUntil(() => {
      calls.Testall(2 * count, requests, flag, statuses);
      return flag[0] !== 0;
    }, this.crowded);
    return peers.every((_, p) => statuses[p * status.length + status.tag] === tag);
  }

  recover(): void {
    const { calls, world, byte, anySource, handleBytes, status: layout } = this.mpi;
    const tag = 2 * this.epoch;
    const barrier = new Uint8Array(handleBytes);
    const [flag, length, status] = [1, 1, layout.length].map((ints) => new Int32Array(ints));
    calls.Ibarrier(world, barrier);
    waitUntil(() => {
      calls.Iprobe(anySource, tag, world, flag, status);
      if (flag[0]) {
        const peer = status[layout.source];
        calls.Get_count(status, byte, length);
        calls.Recv(new Uint8Array(length[0] + 1), length[0], byte, peer, tag, world, status);
        calls.Send(NOTHING, 0, byte, peer, tag + 1, world);
      }
      calls.Test(barrier, flag, status);
      return flag[0] !== 0;
    }, this.crowded);
    this.epoch = (this.epoch + 1) % EPOCHS;
  }

  partition(mesh: Mesh): ReturnType<Network['partition']> {
    const owners = partitionWithMetis(mesh, this.size);
    return owners
      ? { owners, method: 'METIS' }
      : { owners: bisectCoordinates(mesh, this.size), method: 'coordinates' };
  }

  close(): void {
    this.mpi.calls.Finalize();
  }

  private makeRoom(count: number): void {
    const { handleBytes, status } = this.mpi;
    this.requests = new Uint8Array(count * handleBytes);
    this.slots = Array.from({ length: count }, (_, k) => this.requests.subarray(k * handleBytes));
    this.statuses = new Int32Array(count * status.length);
  }
}

const pointerTo = (message: ArrayBufferView): ArrayBufferView => (message.byteLength > 0 ? message : NOTHING);

function lengthOf({ byteLength }: ArrayBufferView): number {
  if (byteLength < 2 ** 31) return byteLength;
  throw new RangeError(`A message of ${byteLength} bytes is too long for MPI. Use more ranks.`);
}
