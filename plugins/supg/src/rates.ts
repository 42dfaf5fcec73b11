import { dot, kernel, readRow } from '@kinemesh/sdk';
import type { Region } from './integrals/region.js';
import { BUNDLE, type SiteLayout } from './integrals/sites.js';
import type { Nodes } from './nodes.js';
import type { Problem } from './problem.js';
import { axis } from './terms/fluxes.js';

type Values = Float64Array;

/** A kernel function: the speed of the fastest wave at a node, relative to the mesh. */
function fastestWave({ law }: Problem, { place, velocity }: Nodes) {
  const { size, dimension, waveSpeeds } = law;
  const uses = { size, dimension, waveSpeeds, place, velocity, axis, dot, readRow };
  return kernel(uses, (uses, node: number, time: number, state: Values) => {
    const { dimension } = uses;
    const u = uses.readRow(state, node, uses.size);
    const drift = new Float64Array(dimension);
    let sound = 0;
    for (let i = 0; i < dimension; i++) {
      const speeds = new Float64Array(2);
      const speed = uses.velocity?.(node)[i] ?? 0;
      uses.waveSpeeds(u, { normal: uses.axis(dimension, i), speed, at: uses.place(node, time) }, speeds);
      drift[i] = 0.5 * (speeds[0] + speeds[1]);
      sound = Math.max(sound, 0.5 * (speeds[1] - speeds[0]));
    }
    return Math.sqrt(uses.dot(dimension, drift, drift)) + sound;
  });
}

/** Shares out among a cell's nodes its volume, and that over the length between nodes and over its square. */
function lumpingLoop({ compute, mesh }: Problem, layout: SiteLayout, lumped: Values) {
  const lump = kernel(
    { ...layout, dimension: mesh.dimension, lumped, BUNDLE },
    (uses, count: number, sites: Values, pointCount: number, nodes: Int32Array, functionCount: number) => {
      const { dimension, offsets, lumped, BUNDLE } = uses;
      for (let cell = 0; cell < count; cell++) {
        let volume = 0;
        let steepness = 0;
        for (let point = 0; point < pointCount; point++) {
          const start = uses.start(cell >> 3, cell & 7, point, pointCount);
          const weight = sites[start + BUNDLE * offsets.weight] / functionCount;
          volume += weight;
          for (let i = 0; i < dimension; i++)
            steepness += weight * sites[start + BUNDLE * (offsets.metric + i * dimension + i)];
        }
        for (let a = 0; a < functionCount; a++) {
          const node = nodes[cell * functionCount + a];
          lumped[3 * node] += volume;
          lumped[3 * node + 1] += Math.sqrt(0.5 * steepness * volume);
          lumped[3 * node + 2] += steepness;
        }
      }
    },
  );
  return compute.serial(lump, { name: 'supgLumping' });
}

/** How fast waves and diffusion could empty each node's share of the volume: the measure of local steps. */
export class Rates {
  /** Kernel functions. */
  readonly speed: (node: number, time: number, state: Values) => number;
  readonly volume: (node: number) => number;
  private readonly lumped: Values;
  private readonly lump;
  private readonly fill;
  private readonly shortest;

  constructor(
    private readonly problem: Problem,
    nodes: Nodes,
    layout: SiteLayout,
  ) {
    const { compute, law, space, communicator } = problem;
    const lumped = new Float64Array(3 * space.distinctCount);
    this.lumped = lumped;
    this.lump = lumpingLoop(problem, layout, lumped);
    this.speed = fastestWave(problem, nodes);
    this.volume = kernel({ lumped }, ({ lumped }, node: number) => lumped[3 * node]);

    const { size } = law;
    const emptying = kernel(
      { size, lumped, speed: this.speed, diffusivity: law.diffusion?.diffusivity, readRow },
      ({ size, lumped, speed, diffusivity, readRow }, node: number, time: number, state: Values) =>
        speed(node, time, state) * lumped[3 * node + 1] +
        (diffusivity?.(readRow(state, node, size)) ?? 0) * lumped[3 * node + 2],
    );
    this.fill = compute.forEach(
      kernel(
        { size, emptying },
        ({ size, emptying }, node: number, time: number, state: Values, out: Values) => {
          const rate = emptying(node, time, state);
          for (let k = 0; k < size; k++) out[node * size + k] = rate;
        },
      ),
      { name: 'supgInertia' },
    );
    this.shortest = compute.reduce(
      'min',
      kernel(
        { volume: this.volume, emptying, owned: communicator.owned(space.distinctCount) },
        ({ volume, emptying, owned }, node: number, time: number, state: Values) =>
          owned && owned[node] === 0 ? Infinity : volume(node) / emptying(node, time, state),
      ),
      { name: 'supgStep' },
    );
  }

  measure(cells: readonly Region[]): void {
    this.lumped.fill(0);
    for (const { count, sites, pointCount, nodes, functionCount } of cells)
      this.lump(count, sites, pointCount, nodes, functionCount);
  }

  /** For each entry of the state, its volume over its explicit step. */
  inertia(time: number, state: Values, out: Values): void {
    this.fill(this.problem.space.distinctCount, time, state, out);
  }

  explicitStep(time: number, state: Values): number {
    const { space, communicator } = this.problem;
    return communicator.min(this.shortest(space.distinctCount, time, state));
  }
}
