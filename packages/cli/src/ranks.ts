import { availableParallelism, cpus, hostname } from 'node:os';
import { Catalogue, networks, Ranks, type Network } from '@kinemesh/core';
import { bundledPlugins } from './bundled.js';

/** The network of whichever launcher has started this process as one of several. */
function joinNetwork(): Network | undefined {
  for (const entry of new Catalogue(bundledPlugins).entries(networks)) {
    const network = entry.create({}, {});
    if (network) return network;
  }
  return undefined;
}

/** Does some work on every rank. Whatever ends it on one ends it on all, and the root alone throws that. */
export async function onRanks(work: (ranks: Ranks) => Promise<void>): Promise<void> {
  const network = joinNetwork();
  const ranks = new Ranks(network);
  try {
    await work(ranks);
    ranks.together(() => {});
  } catch (error) {
    const common = ranks.agreeOn(error);
    if (ranks.isRoot) throw common;
  } finally {
    // A launcher ends all ranks as soon as one reports a failure, which could cut the root's message short.
    if (!ranks.isRoot) process.exitCode = 0;
    network?.close();
  }
}

/** Ranks on one machine share its cores, unless the launcher has bound each to fewer or the user has chosen. */
export function defaultThreads(ranks: Ranks): number | undefined {
  if (ranks.size === 1) return undefined;
  const beside = ranks.gather(hostname()).filter((host) => host === hostname()).length;
  if (process.env.KINEMESH_THREADS) return undefined;
  return Math.max(1, Math.min(availableParallelism(), Math.floor(cpus().length / beside)));
}
