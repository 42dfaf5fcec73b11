import {
  Algebra,
  blockMatrix,
  kernel,
  sparsePattern,
  requireConverged,
  slotOf,
  type BlockMatrix,
  type LinearSolver,
  type Pattern,
} from '@kinemesh/sdk';
import type { Domain } from '../domain.js';

/** The same couplings between the nodes' masters. */
function foldPattern({ rows, rowStart, column }: Pattern, masters: Int32Array): Pattern {
  const edges = new Int32Array(2 * column.length);
  for (let row = 0; row < rows; row++) {
    for (let slot = rowStart[row]; slot < rowStart[row + 1]; slot++) {
      edges[2 * slot] = masters[row];
      edges[2 * slot + 1] = masters[column[slot]];
    }
  }
  return sparsePattern(rows, edges);
}

interface Reduction {
  readonly n: number;
  readonly stiffness: BlockMatrix;
  readonly reduced: BlockMatrix;
  readonly masters: Int32Array;
  readonly maps: Float64Array;
  readonly slotOf: typeof slotOf;
}

/** A = Tᵀ K T, completed on the diagonal in the directions that a node cannot take. */
function reduce({ n, stiffness, reduced, masters, maps, slotOf }: Reduction): void {
  const { rowStart, column, diagonal } = stiffness.pattern;
  const target = reduced.pattern;
  const [from, to] = [stiffness.values, reduced.values];
  for (let k = 0; k < to.length; k++) to[k] = 0;
  for (let i = 0; i < masters.length; i++) {
    for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
      const j = column[slot];
      const at = slotOf(target.rowStart, target.column, masters[i], masters[j]) * n * n;
      for (let r = 0; r < n; r++) {
        for (let l = 0; l < n; l++) {
          let left = 0;
          for (let k = 0; k < n; k++) left += maps[(i * n + k) * n + r] * from[(slot * n + k) * n + l];
          for (let c = 0; c < n; c++) to[at + r * n + c] += left * maps[(j * n + l) * n + c];
        }
      }
    }
    let scale = 0;
    for (let r = 0; r < n; r++) scale += from[(diagonal[i] * n + r) * n + r] / n;
    for (let r = 0; r < n; r++) {
      for (let c = 0; c < n; c++) {
        const open = masters[i] === i ? maps[(i * n + r) * n + c] : 0;
        to[(target.diagonal[i] * n + r) * n + c] += scale * ((r === c ? 1 : 0) - open);
      }
    }
  }
}

/** out = factor Tᵀ v, summed over each master's images. */
function restrict(
  { n, masters, maps }: Reduction,
  factor: number,
  values: Float64Array,
  out: Float64Array,
): void {
  for (let k = 0; k < out.length; k++) out[k] = 0;
  for (let i = 0; i < masters.length; i++) {
    for (let r = 0; r < n; r++) {
      for (let c = 0; c < n; c++)
        out[masters[i] * n + c] += factor * maps[(i * n + r) * n + c] * values[i * n + r];
    }
  }
}

/** u += T w */
function extend({ n, masters, maps }: Reduction, unknowns: Float64Array, out: Float64Array): void {
  for (let i = 0; i < masters.length; i++) {
    for (let r = 0; r < n; r++) {
      for (let c = 0; c < n; c++) out[i * n + r] += maps[(i * n + r) * n + c] * unknowns[masters[i] * n + c];
    }
  }
}

/**
 * Minimises uᵀ K u over the displacements u = g + T w. At a node T is zero if it is held, projects onto its track
 * if it slides, and turns its master's unknowns if it is a periodic image. A scalar K serves each axis in turn.
 */
export class Equilibrium {
  private readonly reduction: Reduction;
  private readonly algebra: Algebra;
  private readonly reduce: () => void;
  private readonly restrict: (factor: number, values: Float64Array, out: Float64Array) => void;
  private readonly extend: (unknowns: Float64Array, out: Float64Array) => void;
  private readonly work: Record<'given' | 'force' | 'load' | 'unknowns', Float64Array>;

  constructor(
    private readonly domain: Domain,
    stiffness: BlockMatrix,
    private readonly solver: LinearSolver,
    private readonly slidingNodes: 'slide' | 'held',
  ) {
    const { compute, communicator, mesh, constraints } = domain;
    const n = stiffness.blockSize;
    const masters = Int32Array.from(constraints.freedom.keys());
    for (const { node, master } of constraints.images) masters[node] = master;
    const pattern =
      constraints.images.length > 0 ? foldPattern(stiffness.pattern, masters) : stiffness.pattern;
    const maps = new Float64Array(mesh.nodeCount * n * n);
    constraints.freedom.forEach((freedom, node) => {
      if (freedom === mesh.dimension) for (let r = 0; r < n; r++) maps[(node * n + r) * n + r] = 1;
    });
    this.reduction = { n, stiffness, reduced: blockMatrix(pattern, n), masters, maps, slotOf };
    this.algebra = new Algebra(compute, communicator);
    this.reduce = compute.serial(kernel(this.reduction, reduce));
    this.restrict = compute.serial(kernel(this.reduction, restrict));
    this.extend = compute.serial(kernel(this.reduction, extend));
    const vector = (): Float64Array => new Float64Array(mesh.nodeCount * n);
    this.work = { given: vector(), force: vector(), load: vector(), unknowns: vector() };
  }

  /** Takes up the stiffness as it is now, on the mesh that it was assembled on. */
  setup(displacement: Float64Array, coordinates: Float64Array, repeated: boolean): void {
    const { constraints } = this.domain;
    const { n, maps, reduced } = this.reduction;
    if (this.slidingNodes === 'slide') {
      for (const node of constraints.sliding)
        constraints.projector(node, displacement, maps.subarray(node * n * n));
    }
    for (const { node, master, rotation } of constraints.images) {
      for (let entry = 0; entry < n * n; entry++) {
        const [r, c] = [Math.floor(entry / n), entry % n];
        let sum = 0;
        for (let k = 0; k < n; k++) sum += rotation[r * n + k] * maps[(master * n + k) * n + c];
        maps[node * n * n + entry] = sum;
      }
    }
    this.reduce();
    this.solver.setup(reduced, { symmetric: true, coordinates, repeated });
  }

  /** Turns g, which is zero in the directions that are open, into the solution. `guess` helps an iterative solver. */
  solve(displacement: Float64Array, guess: Float64Array): void {
    const { given, force, load, unknowns } = this.work;
    const { n, stiffness, masters } = this.reduction;
    const { mesh, communicator } = this.domain;
    const passes = mesh.dimension / n;
    for (let pass = 0; pass < passes; pass++) {
      for (let k = 0; k < given.length; k++) {
        const node = (k / n) | 0;
        given[k] = displacement[k * passes + pass];
        force[k] = masters[node] === node ? guess[k * passes + pass] : 0;
      }
      this.restrict(1, force, unknowns);
      this.algebra.multiply(stiffness, given, force);
      this.restrict(-1, force, load);
      requireConverged(this.solver.solve(load, unknowns, { tolerance: 1e-11 }), "the mesh's motion");
      communicator.exchange(unknowns);
      this.extend(unknowns, given);
      // A ghost on a seam may have its master elsewhere.
      if (mesh.periodicity) communicator.exchange(given);
      for (let k = 0; k < given.length; k++) displacement[k * passes + pass] = given[k];
    }
  }
}
