import { createRequire } from 'node:module';
import type * as Koffi from 'koffi';

export type Library = ReturnType<typeof Koffi.load>;

/** Loaded on demand, so that a run on one process never pays for it here. */
export function koffi(): typeof Koffi {
  return createRequire(import.meta.url)('koffi') as typeof Koffi;
}

/** The first of some shared libraries that loads. Its symbols are global, as its own plugins expect. */
export function loadFirst(names: readonly string[]): { name: string; library: Library } | undefined {
  for (const name of names) {
    try {
      return { name, library: koffi().load(name, { global: true }) };
    } catch {
      continue;
    }
  }
  return undefined;
}
