/** A node that is a periodic copy of another. */
export interface PeriodicImage {
  readonly node: number;
  readonly master: number;
  /** Turns the master's displacement into this node's, by rows. */
  readonly rotation: Float64Array;
}

/**
 * What a domain's boundaries ask of a mover. A node on several boundaries is driven if one of them moves, else
 * fixed if one is fixed or they meet in a corner, else it slides. Displacements are from `mesh.points`, and
 * their arrays hold `dimension` numbers for every node of the mesh. Nothing here remembers an earlier call.
 */
export interface NodeConstraints {
  /** For each node, how many directions it may choose among: 0 if driven or fixed, `dimension` inside. */
  readonly freedom: Uint8Array;
  /** The nodes that the case or a coupler moves, in rising order, as are the next two. */
  readonly driven: Int32Array;
  readonly fixed: Int32Array;
  readonly sliding: Int32Array;
  /** Whether some nodes slide on other than a plane or a straight line. */
  readonly curved: boolean;
  readonly images: readonly PeriodicImage[];

  /**
   * The driven nodes of coupled boundaries. Before each move a coupler fills, node by node, the `displacement` at the
   * end of the step, and the steady `velocity` that leads there, which a mover that gives velocities must take.
   */
  readonly coupled: {
    readonly nodes: Int32Array;
    readonly displacement: Float64Array;
    readonly velocity: Float64Array;
  };

  /** Sets the displacements of the driven and the fixed nodes. */
  drive(time: number, displacement: Float64Array): void;
  /** Brings the sliding nodes among `nodes` back to the nearest point of their surface or ridge. */
  slide(nodes: Int32Array, displacement: Float64Array): void;
  /** Gives the images of each free or sliding node their mean displacement. */
  tie(displacement: Float64Array): void;
  /** Writes, by rows, the matrix that projects onto the directions open to a node where it has been displaced to. */
  projector(node: number, displacement: Float64Array, out: Float64Array): void;
}
