import type { Boundary, Communicator, FluidBoundary } from '@kinemesh/sdk';

/** Flat faces of cells. Each has an outward normal as long as its area, and a centre; vectors lie side by side. */
export interface Facets {
  readonly cell: Int32Array;
  readonly normals: Float64Array;
  readonly centres: Float64Array;
}

/** Cells as first-order finite volumes see them. */
export interface CellGraph {
  readonly volumes: Float64Array;
  readonly inner: Facets & { readonly neighbour: Int32Array };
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
