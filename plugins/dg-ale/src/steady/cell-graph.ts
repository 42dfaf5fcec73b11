import type { Boundary, Communicator, FluidBoundary, Vec } from '@kinemesh/sdk';

/** Flat faces of cells. Each has an outward normal as long as its area, and a centre; vectors lie side by side. */
export interface Facets {
  readonly cell: Int32Array;
  readonly normals: Float64Array;
  readonly centres: Float64Array;
}

/** Facets with a cell on each side. */
export interface Links extends Facets {
  readonly neighbour: Int32Array;
  /** Across a periodic turn, a kernel function: turns the neighbour's state, in place, into the cell's frame. */
  turn?(state: Vec): void;
}

/** Cells as first-order finite volumes see them. */
export interface CellGraph {
  readonly volumes: Float64Array;
  readonly inner: Links;
  /** Each of these acts on its cell alone. The neighbour has a facet of its own. */
  readonly turned?: readonly Links[];
  readonly boundaries: readonly (Facets & Pick<Boundary<FluidBoundary>, 'condition' | 'cut'>)[];
  /** For tables with a row for each cell. */
  readonly communicator: Communicator;
  /** The gradient that the scheme makes of a jump at a face, over the jump times area over volume. */
  readonly penalty: number;
  /** Fills in the volumes, normals and centres for the mesh as it is. */
  measure(): void;
}

export function blankFacets(cell: Int32Array, dimension: number): Facets {
  const [normals, centres] = [0, 1].map(() => new Float64Array(cell.length * dimension));
  return { cell, normals, centres };
}

export function joined(parts: readonly Int32Array[]): Int32Array {
  const all = new Int32Array(parts.reduce((total, { length }) => total + length, 0));
  let first = 0;
  for (const part of parts) {
    all.set(part, first);
    first += part.length;
  }
  return all;
}
