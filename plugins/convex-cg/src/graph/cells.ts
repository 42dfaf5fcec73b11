import { cofactors, determinant, jacobianAt, kernel } from '@kinemesh/sdk';
import { lagrangeElement, quadrature, referenceCell } from '@kinemesh/sdk';
import type { CellBlock, Compute, Mesh, Vec } from '@kinemesh/sdk';
import { cornerNodes, type Graph } from './graph.js';

/** Quadrature of the linear shape functions over one block's cells. */
export interface CellRule {
  readonly vertices: number;
  /** The graph's node at each vertex of each cell. */
  readonly corners: Int32Array;
  /** Visits each point with its share of the volume, the shape functions and their gradients. */
  integrate(cell: number, visit: (volume: number, values: Vec, gradients: Vec) => void): void;
}

function cellRule(
  mesh: Mesh,
  block: CellBlock,
  graph: Graph,
  points: Float64Array,
  degree: number,
): CellRule {
  const { dimension } = mesh;
  const { points: reference, weights: ruleWeights } = quadrature(block.shape, degree);
  const weights = [...ruleWeights];
  const linear = lagrangeElement(block.shape, 1).tabulate(reference);
  const vertices = referenceCell(block.shape).vertices.length;
  const { nodes, nodesPerCell } = block;
  const mapping = lagrangeElement(block.shape, mesh.order).tabulate(reference).gradients;
  const tables = { dimension, vertices, weights, linear, nodes, nodesPerCell, points, mapping };
  return {
    vertices,
    corners: cornerNodes(block, graph.nodeOf),
    integrate: kernel({ ...tables, jacobianAt, cofactors, determinant }, (uses, cell, visit) => {
      const { dimension, vertices, weights, linear, nodes, nodesPerCell, points, mapping } = uses;
      for (let q = 0; q < weights.length; q++) {
        const jacobian = new Float64Array(dimension * dimension);
        const cofactors = new Float64Array(dimension * dimension);
        uses.jacobianAt(dimension, nodesPerCell, nodes, cell, points, mapping, q, jacobian);
        uses.cofactors(dimension, jacobian, cofactors);
        const determinant = uses.determinant(dimension, jacobian);

        const values = new Float64Array(vertices);
        const gradients = new Float64Array(vertices * dimension);
        for (let a = 0; a < vertices; a++) {
          values[a] = linear.values[q * vertices + a];
          for (let d = 0; d < dimension; d++) {
            for (let r = 0; r < dimension; r++) {
              const slope = linear.gradients[(q * vertices + a) * dimension + r];
              gradients[a * dimension + d] += cofactors[d * dimension + r] * (1 / determinant) * slope;
            }
          }
        }
        visit(weights[q] * determinant, values, gradients);
      }
    }),
  };
}

/** Splits cells into sets in which no two share a node. */
function colour({ corners, vertices }: CellRule, nodes: number): Int32Array[] {
  const sets: Int32Array[] = [];
  const takenIn = new Int32Array(nodes).fill(-1);
  let waiting = new Int32Array(corners.length / vertices).map((_, cell) => cell);
  while (waiting.length > 0) {
    const chosen = new Uint8Array(waiting.length);
    waiting.forEach((cell, k) => {
      for (let a = 0; a < vertices; a++) if (takenIn[corners[cell * vertices + a]] === sets.length) return;
      for (let a = 0; a < vertices; a++) takenIn[corners[cell * vertices + a]] = sets.length;
      chosen[k] = 1;
    });
    sets.push(waiting.filter((_, k) => chosen[k] === 1));
    waiting = waiting.filter((_, k) => chosen[k] === 0);
  }
  return sets;
}

export interface Cells {
  readonly compute: Compute;
  readonly mesh: Mesh;
  readonly graph: Graph;
  /** Where the geometry nodes are at this stage. */
  readonly points: Float64Array;
}

/** A loop over all cells whose body may add to the arrays of the cell's own nodes and edges. */
export function cellLoop(
  { compute, mesh, graph, points }: Cells,
  degreeOn: (block: CellBlock) => number,
  bodyOf: (rule: CellRule) => (cell: number) => void,
): () => void {
  const loops = mesh.blocks.map((block) => {
    const rule = cellRule(mesh, block, graph, points, degreeOn(block));
    const body = kernel({ body: bodyOf(rule) }, ({ body }, k: number, cells: Int32Array) => body(cells[k]));
    return { run: compute.forEach(body), sets: colour(rule, graph.nodes) };
  });
  return () => {
    for (const { run, sets } of loops) for (const cells of sets) run(cells.length, cells);
  };
}
