import { InputError } from '@kinemesh/sdk';
import { koffi, loadFirst, type Library } from './foreign.js';
import type { Launch } from './launch.js';
import { sleep } from './waiting.js';

/** MPI fixes the calls but not the types. These are the two families' handles, constants and layouts. */
interface Abi {
  /** The C type that holds a handle, and its size. */
  readonly handle: 'intptr_t' | 'int';
  readonly handleBytes: number;
  readonly world: number | bigint;
  readonly byte: number | bigint;
  readonly anySource: number;
  /** MPI_Status, in ints. */
  readonly status: { readonly length: number; readonly source: number; readonly tag: number };
}

const MPICH: Abi = {
  handle: 'int',
  handleBytes: 4,
  world: 0x44000000,
  byte: 0x4c00010d,
  anySource: -2,
  status: { length: 5, source: 2, tag: 3 },
};

function abiOf(library: Library, name: string): Abi {
  const text = Buffer.alloc(8192);
  library.func('int MPI_Get_library_version(void *, void *)')(text, new Int32Array(1));
  const version = text.toString('latin1', 0, text.indexOf(0));
  if (/MPICH|MVAPICH|Intel/i.test(version)) return MPICH;
  if (!/Open MPI|Spectrum/i.test(version))
    throw new Error(`${name} is neither Open MPI nor of MPICH's family, but "${version.split('\n')[0]}"`);
  const addressOf = (symbol: string): bigint => koffi().address(library.symbol(symbol));
  return {
    handle: 'intptr_t',
    handleBytes: 8,
    world: addressOf('ompi_mpi_comm_world'),
    byte: addressOf('ompi_mpi_byte'),
    anySource: -1,
    status: { length: 6, source: 0, tag: 1 },
  };
}

type Call = (...args: (number | bigint | ArrayBufferView | null)[]) => number;

/** The few calls that are used, on a library that has been initialised. An error inside one aborts the whole job. */
export interface Mpi extends Abi {
  readonly rank: number;
  readonly size: number;
  readonly calls: Record<keyof typeof SIGNATURES, Call>;
}

// H stands for a handle.
const SIGNATURES = {
  Init_thread: 'void *, void *, int, void *',
  Finalize: '',
  Comm_rank: 'H, void *',
  Comm_size: 'H, void *',
  Isend: 'void *, int, H, int, int, H, void *',
  Irecv: 'void *, int, H, int, int, H, void *',
  Send: 'void *, int, H, int, int, H',
  Recv: 'void *, int, H, int, int, H, void *',
  Iprobe: 'int, int, H, void *, void *',
  Get_count: 'void *, H, void *',
  Ibarrier: 'H, void *',
  Test: 'void *, void *, void *',
  Testall: 'int, void *, void *, void *',
};

/** Kernels have threads of their own, but only the main one calls MPI. */
const THREAD_FUNNELED = 1;

function bind({ libraries }: Launch): Omit<Mpi, 'rank' | 'size'> & { name: string } {
  const found = loadFirst(libraries);
  if (!found)
    throw new Error(
      `there is no ${libraries.filter((name) => !name.endsWith('dylib')).join(' or ') || libraries[0]}`,
    );
  const abi = abiOf(found.library, found.name);
  const calls = Object.entries(SIGNATURES).map(([call, parameters]) => [
    call,
    found.library.func(`int MPI_${call}(${parameters.replaceAll('H', abi.handle)})`),
  ]);
  return { ...abi, name: found.name, calls: Object.fromEntries(calls) };
}

/** All ranks meet the same trouble and cannot talk, so the first tells it and the others wait to be ended. */
function refuse({ rank, size }: Launch, trouble: string): never {
  if (rank > 0) {
    sleep(3000);
    process.exit(2);
  }
  throw new InputError(
    `Kinemesh was started as one of ${size ?? 'several'} processes, but cannot join them: ${trouble}. Install the ` +
      "launcher's MPI library, or give its path in KINEMESH_MPI_LIBRARY, or run without mpirun.",
  );
}

export function openMpi(launch: Launch): Mpi {
  let bound: ReturnType<typeof bind>;
  try {
    bound = bind(launch);
  } catch (error) {
    return refuse(launch, (error as Error).message);
  }
  const { calls, world, name } = bound;
  const [rank, size] = [new Int32Array(1), new Int32Array(1)];
  calls.Init_thread(null, null, THREAD_FUNNELED, new Int32Array(1));
  calls.Comm_rank(world, rank);
  calls.Comm_size(world, size);
  if (size[0] !== (launch.size ?? size[0])) {
    calls.Finalize();
    refuse(launch, `${name} does not belong to this launcher, and sees ${size[0]} of them`);
  }
  return { ...bound, rank: rank[0], size: size[0] };
}
