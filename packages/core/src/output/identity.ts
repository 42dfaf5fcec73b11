import { createHash } from 'node:crypto';
import type { Mesh } from '@kinemesh/mesh';
import { showPath, showValue, type Path } from '../case/problems.js';
import { longForm } from '../case/settings.js';
import { isMapping, type Mapping } from '../case/yaml-source.js';
import type { Simulation } from '../setup/simulation.js';

/** The mesh itself stands for its section of the case, so that its file may move or change its format. */
export function meshIdentity(mesh: Mesh): Mapping {
  const digest = (arrays: Iterable<NodeJS.ArrayBufferView>): string =>
    [...arrays]
      .reduce((hash, array) => hash.update(array), createHash('sha256'))
      .digest('hex')
      .slice(0, 16);
  return {
    nodes: mesh.nodeCount,
    cells: mesh.cellCount,
    coordinates: digest([mesh.points]),
    connectivity: digest([
      ...mesh.blocks.map(({ nodes }) => nodes),
      ...(mesh.periodicity ? [mesh.periodicity.master] : []),
    ]),
    boundaries: Object.fromEntries([...mesh.boundaries].map(([name, faces]) => [name, digest([faces])])),
  };
}

/** What must not change under a checkpoint. When to stop, how long the steps are and what to write may. */
export function identityOf({ resolved, domains, time, meshIdentities }: Simulation): Mapping {
  const sections = resolved.domains as Record<string, Mapping>;
  const { parameters = {}, coupling, monitors } = resolved;
  const withMeshes = domains.map(({ name }) => [name, { ...sections[name], mesh: meshIdentities[name] }]);
  const identity = {
    domains: Object.fromEntries(withMeshes),
    coupling,
    monitors,
    time: { steady: time.steady },
  };
  return JSON.parse(
    JSON.stringify({ parameters: parametersUsed(parameters as Mapping, identity), ...identity }),
  );
}

/** A parameter that only sets the end time, say, is free to change. */
function parametersUsed(parameters: Mapping, identity: Mapping): Mapping {
  const used = new Map<string, unknown>();
  const search = (value: unknown): void => {
    if (typeof value === 'object' && value !== null) Object.values(value).forEach(search);
    if (typeof value !== 'string') return;
    for (const word of value.match(/[\p{L}\p{N}_]+/gu) ?? []) {
      if (!Object.hasOwn(parameters, word) || used.has(word)) continue;
      used.set(word, parameters[word]);
      search(parameters[word]);
    }
  };
  search(identity);
  return Object.fromEntries(used);
}

/**
 * How a case differs from a checkpoint's, a line each. `given` is the case as the user wrote it: an option that
 * the checkpoint's version did not have is no difference while it keeps its default. Nor is a component that
 * is still `auto`, since this version has found no use for it.
 */
export function differences(saved: unknown, now: unknown, given: unknown, path: Path = []): string[] {
  if (JSON.stringify(saved) === JSON.stringify(now)) return [];
  if (given === undefined && (saved === undefined || now === 'auto')) return [];
  const [before, after] = [saved, now].map((side) =>
    isMapping(saved) || isMapping(now) ? longForm('type', side) : side,
  );
  if (!isMapping(before) || !isMapping(after) || before.type !== after.type) {
    const show = (side: unknown): string =>
      showValue(isMapping(side) && side.type ? side.type : (side ?? null));
    return [`${showPath(path)} was ${show(saved)} and is now ${show(now)}`];
  }
  const inside = isMapping(given) ? { discretisation: given.discretization, state: given, ...given } : {};
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].flatMap((key) =>
    differences(before[key], after[key], (inside as Mapping)[key], [...path, key]),
  );
}
