import type { Entry } from './registry.js';

/** Rises only when plugins written for the one before would no longer work. */
const API_VERSION = 1;

export interface Plugin {
  readonly name: string;
  /** Recorded with every result. */
  readonly version?: string;
  readonly apiVersion: number;
  readonly entries: readonly Entry[];
}

/** Marks a plugin with the copy of the core that defined it. Every copy uses this key. */
const CORE = Symbol.for('kinemesh.core');
const THIS_CORE = { url: import.meta.url };

/** A plugin that names no API version is taken as written for the first. */
export function definePlugin(plugin: Omit<Plugin, 'apiVersion'> & Partial<Plugin>): Plugin {
  return Object.assign({ apiVersion: 1, ...plugin }, { [CORE]: THIS_CORE });
}

function entryFault(entry: Partial<Entry> | undefined, index: number): string | undefined {
  if (typeof entry?.registry?.name !== 'string' || typeof entry.name !== 'string')
    return `has something other than a named entry at entries[${index}]. Make one with, say, fluxes.entry({name, ...}).`;
  const lacking = [
    typeof entry.description !== 'string' && 'a description',
    typeof entry.schema?.shape !== 'object' && 'a schema made by z.object',
    typeof entry.create !== 'function' && 'a function "create"',
  ].find(Boolean);
  return lacking ? `has the ${entry.registry.singular} "${entry.name}" without ${lacking}.` : undefined;
}

/** Why something cannot serve as a plugin here, as words to follow its name; nothing if it can. */
export function pluginFault(candidate: unknown): string | undefined {
  const plugin = (candidate ?? {}) as Partial<Plugin> & { [CORE]?: typeof THIS_CORE };
  const { name, apiVersion, entries, [CORE]: core = THIS_CORE } = plugin;
  if (apiVersion !== undefined && apiVersion !== API_VERSION) {
    const advice = apiVersion > API_VERSION ? 'Upgrade Kinemesh.' : 'Update the plugin.';
    return `needs version ${apiVersion} of the plugin API, and this Kinemesh has version ${API_VERSION}. ${advice}`;
  }
  if (core !== THIS_CORE) {
    return (
      `brings a second copy of the core, from ${core.url}. ` +
      'It should import "kinemesh" as a peer dependency, and not bundle it.'
    );
  }
  if (typeof name !== 'string' || apiVersion === undefined || !Array.isArray(entries))
    return 'is not a plugin. It should end with: export default definePlugin({ name, entries }).';
  return entries.map(entryFault).find(Boolean);
}
