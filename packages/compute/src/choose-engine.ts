import { availableParallelism } from 'node:os';
import { Cache } from './cache.js';
import type { Backend, ComputeSettings } from './compute.js';
import type { Engine } from './engine.js';
import { InputError } from './errors.js';
import { jsEngine } from './js-engine.js';
import { nativeEngine } from './native/native-engine.js';
import { findToolchain } from './native/toolchain.js';

interface Chosen {
  readonly backend: Backend;
  readonly engine: Engine;
  readonly cache: Cache | undefined;
  readonly threads: number;
}

const MOST_THREADS = 1024;
const javaScript = (): Chosen => ({ backend: 'js', engine: jsEngine, cache: Cache.ifLasting(), threads: 1 });

function wantedThreads({ threads }: ComputeSettings): number {
  const given = threads ?? (process.env.KINEMESH_THREADS || availableParallelism());
  const count = Number(given);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_THREADS) return count;
  const source = threads === undefined ? 'KINEMESH_THREADS' : 'The number of threads';
  throw new InputError(`${source} must be a whole number from 1 to ${MOST_THREADS}, not ${given}.`);
}

/** The native back end, or the reason why this machine has none. */
function tryNative(wanted: number, notify: (message: string) => void): Chosen | string {
  let cache: Cache | undefined;
  const toolchain = findToolchain(() => (cache ??= Cache.open(notify)));
  if (typeof toolchain === 'string') return toolchain;
  const threads = toolchain.openmp.length > 0 ? wanted : 1;
  try {
    const engine = nativeEngine(toolchain, cache!, threads);
    if (threads < wanted) notify('The C compiler has no OpenMP, so kernels run on one thread.');
    return { backend: 'native', engine, cache, threads };
  } catch (error) {
    return `Compiled code could not be loaded (${(error as Error).message.split('\n')[0]})`;
  }
}

/** The best that the machine offers of what the settings ask for. */
export function chooseEngine(settings: ComputeSettings): Chosen {
  const { backend, notify = () => {} } = settings;
  const wanted = wantedThreads(settings);
  if (backend === 'js') return javaScript();
  const native = tryNative(wanted, notify);
  if (typeof native !== 'string') return native;
  if (backend === 'native') {
    throw new InputError(
      `${native}, so the native back end cannot run. Install gcc, or choose the js back end.`,
    );
  }
  notify(`${native}, so kernels run as JavaScript, which is several times slower.`);
  return javaScript();
}
