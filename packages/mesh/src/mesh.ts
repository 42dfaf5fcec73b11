import type { MeshOperations } from './operations.js';

export type Dimension = 1 | 2 | 3;

export type Shape = 'line' | 'triangle' | 'quad' | 'tetrahedron' | 'hexahedron' | 'prism' | 'pyramid';

/** The cells of one shape. Cells are numbered through the blocks in turn. */
export interface CellBlock {
  readonly shape: Shape;
  /** The number of this block's first cell in the mesh. */
  readonly first: number;
  readonly count: number;
  readonly nodesPerCell: number;
  /** Each cell's nodes in the order of `lagrangeElement(shape, mesh.order)`: vertices first, as in VTK. */
  readonly nodes: Int32Array;
}

/** The faces that have a cell on one side only. Periodic faces are not among them. */
export interface BoundaryFaces {
  readonly count: number;
  readonly cell: Int32Array;
  /** Which of the cell's faces it is, in the order of `referenceCell(shape).faces`. */
  readonly side: Uint8Array;
}

/** Faces that two cells share. */
export interface FacePairs {
  readonly count: number;
  readonly cell: Int32Array;
  readonly side: Uint8Array;
  readonly neighbour: Int32Array;
  readonly neighbourSide: Uint8Array;
  /** Vertex k of the cell's side is vertex (twist - k) mod n of the neighbour's, of the n that it has. */
  readonly twist: Uint8Array;
}

/** Periodic faces that one rigid motion carries from their cells onto their neighbours. */
export interface PeriodicLink {
  readonly faces: FacePairs;
  /** The motion's rotation matrix, row by row. A translation has none. */
  readonly rotation?: Float64Array;
}

/** Nodes that are one point of a periodic domain. Each keeps its own position. */
export interface Periodicity {
  /** For every node, the lowest-numbered of its images; most nodes name themselves. */
  readonly master: Int32Array;
  /** Whether some images differ by a rotation, so that vectors turn between them. */
  readonly rotational: boolean;
  readonly links: readonly PeriodicLink[];
}

/** A checked mesh: every cell is right side out, every node is used, and numbering favours locality. */
export interface Mesh extends MeshTables, MeshOperations {}

export interface MeshTables {
  readonly dimension: Dimension;
  /** The polynomial degree of the cells' geometry. */
  readonly order: number;
  readonly nodeCount: number;
  /** Vertices are numbered before the nodes that only curve the cells. */
  readonly vertexCount: number;
  /** `dimension` coordinates for each node, before any motion. */
  readonly points: Float64Array;
  readonly cellCount: number;
  readonly blocks: readonly CellBlock[];
  readonly boundaryFaces: BoundaryFaces;
  /** Named sets of boundary faces. They may overlap, and need not cover the boundary. */
  readonly boundaries: ReadonlyMap<string, Int32Array>;
  /** The names in `boundaries` that a listing leaves out where it has others, such as Gmsh's elementary tags. */
  readonly auxiliaryNames?: ReadonlySet<string>;
  /** Names that mark faces, none of them on the boundary, each with a sentence that says why. */
  readonly idleNames?: ReadonlyMap<string, string>;
  readonly periodicity?: Periodicity;
}

/** The same few reference points in each of some cells of one block. Values at them run cell by cell. */
export interface CellPoints {
  /** An index into `mesh.blocks`. */
  readonly block: number;
  /** Cell numbers within the block. */
  readonly cells: Int32Array;
  /** `dimension` reference coordinates for each point. */
  readonly reference: Float64Array;
}

/** Points that lie on the same side of each of their cells. */
export interface FacePoints extends CellPoints {
  readonly side: number;
  /** The boundary face of each cell. */
  readonly faces: Int32Array;
}
