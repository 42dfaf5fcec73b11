import {
  cross,
  referenceCell,
  symmetricEigen,
  type Boundary,
  type SolidBoundary,
  type StructuralModel,
} from '@kinemesh/sdk';
import { faceOf, placeOfNode, type Space } from './operator.js';

type Supports = StructuralModel['supports'];

/** Normals that differ by less than about 20 degrees hold one direction, so a faceted curve can be slid along. */
const DISTINCT = 0.03;

/** What one face asks of one of its nodes. */
interface Hold {
  readonly face: number;
  readonly condition: SolidBoundary;
  readonly directions: readonly (readonly number[])[];
}

interface HeldNode {
  readonly node: number;
  readonly holds: readonly Hold[];
  /** Of the sum of n nᵀ over the holds' directions: the eigenpairs that count. */
  readonly axes: readonly { value: number; vector: number[] }[];
}

const dot = (a: readonly number[], b: ArrayLike<number>): number =>
  a.reduce((sum, x, i) => sum + x * b[i], 0);

function unitNormal(space: Space, corners: readonly number[]): number[] {
  const x = corners.map((node) => placeOfNode(space, node));
  const side = (from: number, to: number): number[] => x[to].map((value, i) => value - x[from][i]);
  const [a, b] = x.length === 2 ? [side(0, 1), [0, 0, 1]] : [side(0, 2), side(1, x.length === 4 ? 3 : 0)];
  const normal = cross(a, b);
  return normal.slice(0, space.mesh.dimension).map((n) => n / Math.hypot(...normal));
}

/** The nodes that boundaries hold. Where several meet, the node takes what suits them best, by least squares. */
export class SolidSupports implements Supports {
  readonly nodes: Int32Array;
  readonly projectors: Float64Array;
  readonly held: readonly HeldNode[];
  readonly displacement?: Supports['displacement'];

  constructor(
    private readonly space: Space,
    boundaries: readonly Boundary<SolidBoundary>[],
  ) {
    const d = space.mesh.dimension;
    const unit = (axis: number): number[] => Array.from({ length: d }, (_, i) => Number(i === axis));
    const square = (entry: (i: number, j: number) => number): number[] =>
      Array.from({ length: d * d }, (_, k) => entry(Math.floor(k / d), k % d));

    const holdsAt = new Map<number, Hold[]>();
    for (const { faces, condition } of boundaries) {
      const { holds } = condition;
      if (!holds?.length) continue;
      for (const face of faces) {
        const { shape, nodes } = faceOf(space, face);
        const corners = nodes.slice(0, referenceCell(shape).vertices.length);
        const hold = {
          face,
          condition,
          directions: holds === 'normal' ? [unitNormal(space, corners)] : holds.map(unit),
        };
        for (const node of nodes) holdsAt.set(node, [...(holdsAt.get(node) ?? []), hold]);
      }
    }
    this.held = [...holdsAt].map(([node, holds]) => {
      const directions = holds.flatMap((hold) => hold.directions);
      const pairs = symmetricEigen(
        d,
        square((i, j) => directions.reduce((sum, n) => sum + n[i] * n[j], 0)),
      );
      return { node, holds, axes: pairs.filter(({ value }) => value > DISTINCT * pairs[0].value) };
    });
    this.nodes = Int32Array.from(this.held, ({ node }) => node);
    this.projectors = Float64Array.from(
      this.held.flatMap(({ axes }) =>
        square((i, j) =>
          axes.length === d
            ? 0
            : axes.reduce((rest, { vector }) => rest - vector[i] * vector[j], Number(i === j)),
        ),
      ),
    );
    if (boundaries.some(({ condition }) => condition.displacement))
      this.displacement = (time, out) => this.prescribe(time, out);
  }

  /** Adds the part of each node's reaction that falls to some faces. The parts of all faces add up to the whole. */
  addReactions(faces: ReadonlySet<number>, reaction: Float64Array, out: Float64Array): void {
    const d = this.space.mesh.dimension;
    for (const held of this.held) {
      const own = held.holds.filter(({ face }) => faces.has(face));
      if (own.length === 0) continue;
      const shared = divide(held, reaction.subarray(held.node * d));
      for (const n of own.flatMap(({ directions }) => directions)) {
        for (let i = 0; i < d; i++) out[held.node * d + i] += dot(n, shared) * n[i];
      }
    }
  }

  private prescribe(time: number, out: Float64Array): void {
    const d = this.space.mesh.dimension;
    this.held.forEach((held, k) => {
      const wanted = new Float64Array(d);
      for (const { condition, directions } of held.holds) {
        const value = condition.displacement?.map(
          (u) => u(...placeOfNode(this.space, held.node), time) * (condition.factor?.(time) ?? 1),
        );
        if (value) for (const n of directions) for (let i = 0; i < d; i++) wanted[i] += dot(n, value) * n[i];
      }
      out.set(divide(held, wanted), k * d);
    });
  }
}

/** The pseudo-inverse of a node's sum of n nᵀ, times a vector. */
function divide({ axes }: HeldNode, vector: ArrayLike<number>): number[] {
  const parts = axes.map((axis) => dot(axis.vector, vector) / axis.value);
  return axes[0].vector.map((_, i) => axes.reduce((sum, axis, k) => sum + parts[k] * axis.vector[i], 0));
}
