const NEVER_WOKEN = new Int32Array(new SharedArrayBuffer(4));

/** How long a rank polls without a pause: long enough that a nap adds little to the wait, unless others need its core. */
const SPIN_MILLISECONDS = { alone: 2, crowded: 0.02 };
const NAP_MILLISECONDS = 0.05;

export function sleep(milliseconds: number): void {
  Atomics.wait(NEVER_WOKEN, 0, 0, milliseconds);
}

/** MPI's own waits spin for good, which starves the very rank that is awaited when cores are short. */
export function waitUntil(isDone: () => boolean, crowded: boolean): void {
  const restless = performance.now() + SPIN_MILLISECONDS[crowded ? 'crowded' : 'alone'];
  while (!isDone()) if (performance.now() > restless) sleep(NAP_MILLISECONDS);
}
