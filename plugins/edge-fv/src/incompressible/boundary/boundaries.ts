import { dot, NumericalError, readRow, writeRow, type IncompressibleFluid, type Log } from '@kinemesh/sdk';
import type { ControlVolumes } from '../../geometry/control-volumes.js';
import type { Closure } from '../space/closure.js';
import { HeldRows } from './held-rows.js';
import { valueAt, type Patch } from './patches.js';
import { smoothGroups, tangentProjector } from './slip-directions.js';
import { surfaceStrain } from './surface-strain.js';

type Values = Float64Array;

/** How the mesh moves at the end of a step. */
export interface MeshMotion {
  /** Of every vertex. */
  readonly velocity: Values;
  /** The volume that each facet sweeps in unit time. Without it, a facet moves with its node. */
  readonly facets?: Values;
  /** A net volume flux below this is round-off in the swept volumes. */
  readonly noise: number;
}

/** The parts of the flow through a closed domain by which it may fail to balance, silently and at all. */
const IMBALANCE = { warned: 1e-3, refused: 0.05 };

/** Evaluates the boundary conditions, and fills the rows that kernels read. */
export class Boundaries {
  readonly rows: HeldRows;
  /** Whether no pressure is given anywhere. */
  readonly closed: boolean;
  /** Whether anything here changes on a mesh at rest. */
  readonly variesInTime: boolean;
  private readonly claims: { patch: Patch; nodes: number[] }[];
  private readonly openNodes: { patch: Patch; nodes: number[] }[];
  private readonly slipSurfaces = new Map<number, number[][]>();
  private readonly wallVelocity: Values;
  private readonly strain;
  private time = 0;
  private warned = false;

  constructor(
    private readonly cells: ControlVolumes,
    private readonly closure: Closure,
    readonly patches: readonly Patch[],
    private readonly fluid: IncompressibleFluid['incompressible'],
    private readonly log: Log,
  ) {
    const { communicator, dimension, dual } = cells;
    this.rows = new HeldRows(
      cells,
      patches.flatMap(({ facets }) => [...facets]),
    );
    this.wallVelocity = new Float64Array(cells.geometry.points.length);
    this.strain = surfaceStrain(cells, closure);
    const claim = (claiming: readonly Patch[]): Boundaries['claims'] => {
      const taken = new Set<number>();
      return claiming.map((patch) => ({
        patch,
        nodes: Array.from(patch.facets, (facet) => dual.facetNode[facet]).filter(
          (node) => !taken.has(node) && taken.add(node),
        ),
      }));
    };
    this.claims = claim(patches);
    this.openNodes = claim(patches.filter(({ kind }) => kind === 'open'));
    this.closed = communicator.max(this.openNodes.length) === 0;
    const given = patches.flatMap(({ velocity = [], pressure }) => [...velocity, pressure]);
    this.variesInTime = communicator.max(Number(given.some((value) => value?.dependsOnTime))) > 0;
    for (const { nodes } of this.openNodes) for (const node of nodes) this.rows.open[node] = 1;

    const slipFacets = new Set(patches.flatMap(({ kind, facets }) => (kind === 'slip' ? [...facets] : [])));
    const { start, items } = dual.nodeFacets;
    for (const { patch, nodes } of this.claims) {
      if (patch.kind !== 'slip' && patch.kind !== 'open') continue;
      for (const node of nodes) {
        const own = [...items.subarray(start[node], start[node + 1])].filter((facet) =>
          slipFacets.has(facet),
        );
        if (own.length > 0) this.slipSurfaces.set(node, smoothGroups(cells, own));
        else writeRow(this.rows.free, this.rows.rowOf[node], dimension ** 2, tangentProjector(cells, []));
      }
    }
  }

  /** The mean of the given pressures, over the density. */
  get meanPressure(): number {
    const { rowOf, open, pressure } = this.rows;
    const count = this.cells.total((node) => open[node]);
    return this.cells.total((node) => (open[node] ? pressure[rowOf[node]] : 0)) / Math.max(count, 1);
  }

  update(time: number, motion: MeshMotion): void {
    this.time = time;
    if (this.cells.geometry.moving) this.wallVelocity.set(motion.velocity);
    this.cells.takeCoupledVelocity(this.wallVelocity);
    this.holdVelocities();
    this.openUp(motion);
    this.findFluxes(motion);
  }

  /** Sets the pressure and the viscous flux of traction-free boundaries, which follow from the velocity along them. */
  followStress(q: Values): void {
    const { cells, rows, fluid } = this;
    const { dimension, dual } = cells;
    const patches = this.openNodes.filter(({ patch }) => patch.tractionFree);
    if (patches.length === 0) return;
    const viscosity = fluid.viscosity / fluid.density;
    const [normalStress, areas] = [0, 1].map(() => new Float64Array(rows.nodes.length));
    const change = new Float64Array(dimension);
    rows.stress.fill(0);
    for (const facet of patches.flatMap(({ patch }) => [...patch.facets])) {
      const row = rows.rowOf[dual.facetNode[facet]];
      const normal = readRow(cells.now.metrics.facetNormals, facet, dimension);
      const area = Math.sqrt(dot(dimension, normal, normal));
      this.strain(q, facet, change);
      const stress = (-2 * viscosity * dot(dimension, change, normal)) / area ** 2;
      for (let d = 0; d < dimension; d++)
        rows.stress[row * dimension + d] += stress * normal[d] + viscosity * change[d];
      normalStress[row] += stress * area;
      areas[row] += area;
    }
    for (const { patch, nodes } of patches) {
      for (const node of nodes) {
        const row = rows.rowOf[node];
        rows.pressure[row] = this.givenPressure(patch, node) + normalStress[row] / areas[row];
      }
    }
  }

  private givenPressure({ pressure }: Patch, node: number): number {
    return valueAt(this.cells, pressure, node, this.time) / this.fluid.density;
  }

  /** One component of the velocity that a patch asks of a node. */
  private velocityOn({ kind, velocity, slides }: Patch, node: number, d: number): number {
    const { cells } = this;
    const carried = kind === 'slip' || (kind === 'wall' && !slides);
    const own = carried ? this.wallVelocity[cells.dual.vertexOf[node] * cells.dimension + d] : 0;
    return own + valueAt(cells, velocity?.[d], node, this.time);
  }

  private holdVelocities(): void {
    const { cells, rows } = this;
    const { dimension } = cells;
    const wanted = new Float64Array(dimension);
    for (const { patch, nodes } of this.claims) {
      if (patch.kind === 'open') continue;
      for (const node of nodes) {
        const row = rows.rowOf[node];
        for (let d = 0; d < dimension; d++) wanted[d] = this.velocityOn(patch, node, d);
        if (patch.kind === 'slip')
          writeRow(rows.free, row, dimension ** 2, tangentProjector(cells, this.slipSurfaces.get(node)!));
        for (let a = 0; a < dimension; a++) {
          let held = wanted[a];
          for (let b = 0; b < dimension; b++)
            held -= rows.free[(row * dimension + a) * dimension + b] * wanted[b];
          rows.velocity[row * dimension + a] = held;
        }
      }
    }
  }

  private openUp(motion: MeshMotion): void {
    const { cells, rows } = this;
    const { dimension, dual, now } = cells;
    rows.gates.fill(0);
    for (const { patch, nodes } of this.openNodes) {
      for (const node of nodes) {
        const row = rows.rowOf[node];
        rows.pressure[row] = this.givenPressure(patch, node);
        for (let d = 0; d < dimension; d++)
          rows.entering[row * dimension + d] = this.velocityOn(patch, node, d);
      }
      if (!patch.resistsBackflow) continue;
      for (const facet of patch.facets) {
        const gate = rows.rowOf[dual.facetNode[facet]] * (dimension + 1);
        for (let d = 0; d < dimension; d++)
          rows.gates[gate + d] += 0.5 * now.metrics.facetNormals[facet * dimension + d];
        rows.gates[gate + dimension] += 0.5 * (motion.facets?.[facet] ?? 0);
      }
    }
  }

  /** A wall passes just the volume that it sweeps, so a body that moves in a closed domain leaves it in balance. */
  private facetFlux(patch: Patch, facet: number, motion: MeshMotion): number {
    const { cells, rows, closure } = this;
    const { dimension, dual, now } = cells;
    const node = dual.facetNode[facet];
    if (patch.kind === 'slip' && patch.slides) return 0;
    const swept = patch.kind !== 'velocity' && !patch.slides ? motion.facets?.[facet] : undefined;
    let flux = swept ?? 0;
    for (let d = 0; d < dimension; d++) {
      const own = rows.velocity[rows.rowOf[node] * dimension + d];
      let u = patch.kind === 'velocity' ? own : this.velocityOn(patch, node, d);
      if (swept !== undefined) u -= motion.velocity[dual.vertexOf[node] * dimension + d];
      for (let k = 2 * facet; k < 2 * facet + 2 && patch.kind === 'velocity'; k++) {
        const neighbour = rows.rowOf[dual.nodeEdges.neighbour[closure.slots[k]]];
        u += closure.weights[k] * (rows.velocity[neighbour * dimension + d] - own);
      }
      flux += u * now.metrics.facetNormals[facet * dimension + d];
    }
    return flux;
  }

  private findFluxes(motion: MeshMotion): void {
    const { cells, rows } = this;
    const { dimension, dual, now } = cells;
    const owned = cells.communicator.owned(dual.nodeCount);
    rows.leaving.fill(0);
    let traffic = 0;
    const totals = this.patches.map((patch) => {
      let total = 0;
      if (patch.kind === 'open') return total;
      for (const facet of patch.facets) {
        const node = dual.facetNode[facet];
        const flux = this.facetFlux(patch, facet, motion);
        rows.leaving[node] += flux;
        if (owned && !owned[node]) continue;
        total += flux;
        // Flow along the boundary counts too: on a faceted curve a little of it seems to cross.
        let [speed, area] = [0, 0];
        for (let d = 0; d < dimension; d++) {
          speed += rows.velocity[rows.rowOf[node] * dimension + d] ** 2;
          area += now.metrics.facetNormals[facet * dimension + d] ** 2;
        }
        traffic += 0.5 * Math.max(Math.abs(flux), 0.1 * Math.sqrt(speed * area));
      }
      return total;
    });
    if (!this.closed) return;
    const { communicator } = cells;
    const net = communicator.sum(totals.reduce((sum, total) => sum + total, 0));
    if (net === 0) return;
    if (Math.abs(net) > motion.noise) this.reportImbalance(Math.abs(net) / communicator.sum(traffic), totals);
    const { volumes } = now.metrics;
    cells.blend(-net / cells.total((node) => volumes[node]), volumes, 1, rows.leaving);
  }

  private reportImbalance(part: number, ownTotals: readonly number[]): void {
    const refused = part > IMBALANCE.refused;
    if (!refused && (this.warned || !(part > IMBALANCE.warned))) return;
    const totals = new Map<string, number>();
    const own = this.patches.map(({ name }, k) => ({ name, total: ownTotals[k] }));
    for (const { name, total } of this.cells.communicator.gather(own).flat())
      totals.set(name, (totals.get(name) ?? 0) + total);
    const largest = Math.max(...[...totals.values()].map(Math.abs));
    const inflowsFirst = [...totals].toSorted(
      ([a, x], [b, y]) => Math.sign(x) - Math.sign(y) || a.localeCompare(b),
    );
    const flows = inflowsFirst.flatMap(([name, total]) =>
      Math.abs(total) > 1e-9 * largest
        ? [`${Number(Math.abs(total).toPrecision(4))} ${total > 0 ? 'leaves' : 'enters'} by "${name}"`]
        : [],
    );
    const facts = `the flow through the boundary does not balance: in unit time, a volume of ${flows.join(' and ')}.`;
    if (refused) {
      throw new NumericalError(
        `${facts} An incompressible fluid in a closed domain cannot take up the difference. Correct the velocities or the motion, or open a boundary with "outflow".`,
      );
    }
    this.warned = true;
    this.log.warn(`At t = ${this.time} ${facts} The difference is spread over the domain.`);
  }
}
