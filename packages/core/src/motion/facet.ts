import {
  add,
  cross,
  dot,
  lagrangeElement,
  pointAt,
  referenceCell,
  unit,
  ZERO,
  type LagrangeElement,
  type Mesh,
  type Shape,
  type Triple,
} from '@kinemesh/mesh';

/** A piece of what nodes slide on, as it lay before any motion: a boundary face, or an edge on a ridge. */
export class Facet {
  readonly element: LagrangeElement;
  readonly points: readonly Triple[];
  /** The direction at each of its nodes: the unit tangent of a line, or the unit normal of a face. */
  readonly directions: readonly Triple[];
  /** Across each side, the facet that continues it smoothly. */
  readonly neighbours: (Facet | undefined)[] = [];

  constructor(
    mesh: Mesh,
    readonly shape: Shape,
    readonly nodes: readonly number[],
    /** Nodes never slide from one group to another. */
    readonly group: string,
  ) {
    const element = (this.element = lagrangeElement(shape, mesh.order));
    this.points = nodes.map((node) => pointAt(mesh.points, mesh.dimension, node));
    this.directions = nodes.map((_, a) => {
      const [first, second] = this.tangents(element.nodes.subarray(a * element.dimension));
      return unit(second ? cross(first, second) : first);
    });
  }

  get vertices(): readonly number[] {
    return this.nodes.slice(0, referenceCell(this.shape).vertices.length);
  }

  directionAt(node: number): Triple {
    return this.directions[this.nodes.indexOf(node)];
  }

  /** The derivatives of the position by each reference coordinate. */
  tangents(reference: ArrayLike<number>): Triple[] {
    const { dimension } = this.element;
    const gradients: number[] = [];
    this.element.gradients(reference, gradients);
    const along = (axis: number): Triple =>
      this.points.reduce(
        (sum, point, a) => add(sum, add(point, this.points[0], -1), gradients[a * dimension + axis]),
        ZERO,
      );
    return dimension === 1 ? [along(0)] : [along(0), along(1)];
  }

  /** The part of a vector that lies along this kind of facet, where it has the given direction. */
  tangential(direction: Triple, vector: Triple): Triple {
    const size = dot(direction, vector);
    return this.shape === 'line' ? add(ZERO, direction, size) : add(vector, direction, -size);
  }
}

/** The facets at each of their nodes. */
export function facetsByNode(facets: readonly Facet[]): Map<number, Facet[]> {
  const byNode = new Map<number, Facet[]>();
  for (const facet of facets) {
    for (const node of facet.nodes) {
      const list = byNode.get(node);
      if (list) list.push(facet);
      else byNode.set(node, [facet]);
    }
  }
  return byNode;
}
