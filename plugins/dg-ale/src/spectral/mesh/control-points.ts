import { kernel, lagrangeElement, type Compute, type Mesh } from '@kinemesh/sdk';
import { bundled } from '../../layout.js';
import { cubeGrid, evenlySpaced } from '../lobatto.js';
import type { Elements } from './elements.js';
import { pointIn } from './splitting.js';

/** An evenly spaced grid in each element, through which the mesh's nodes give it its shape. */
export interface ControlPoints {
  readonly degree: number;
  /** A kernel function: one component, at one control point, of what `transfer` returned. */
  valueAt(values: Float64Array, element: number, point: number, axis: number): number;
  /** Prepares to carry a vector at each of the mesh's nodes to the control points. */
  transfer(): (nodal: Float64Array) => Float64Array;
}

/** Whole cells have such a grid among their own nodes. */
function ofWholeCells({ dimension, order, blocks: [block] }: Mesh): ControlPoints {
  const { values } = lagrangeElement(block.shape, order).tabulate(
    cubeGrid(evenlySpaced(order), dimension).flat(),
  );
  const size = block.nodesPerCell;
  const { slot, length } = bundled(size, 1);
  const nodes = new Int32Array(length(block.count));
  for (let point = 0; point < size; point++) {
    const node = values.subarray(point * size, (point + 1) * size).findIndex((value) => value > 0.5);
    for (let cell = 0; cell < block.count; cell++)
      nodes[slot(cell, point, 0)] = block.nodes[cell * size + node];
  }
  return {
    degree: order,
    valueAt: kernel(
      { nodes, slot, dimension },
      ({ nodes, slot, dimension }, values: Float64Array, element: number, point: number, axis: number) =>
        values[nodes[slot(element, point, 0)] * dimension + axis],
    ),
    transfer: () => (nodal) => nodal,
  };
}

function ofPieces(compute: Compute, mesh: Mesh, elements: Elements, degree: number): ControlPoints {
  const { dimension } = mesh;
  const grid = cubeGrid(evenlySpaced(degree), dimension);
  const { slot, length } = bundled(grid.length, dimension);
  const weights: number[] = [];
  const starts = elements.splittings.map(({ shape, pieces }) => {
    const start = weights.length;
    const points = pieces.flatMap((piece) => grid.flatMap((local) => pointIn(piece, local)));
    for (const value of lagrangeElement(shape, mesh.order).tabulate(points).values) weights.push(value);
    return start;
  });
  const shared = {
    dimension,
    slot,
    points: grid.length,
    weights: Float64Array.from(weights),
    startOf: elements.splittingOf.map((splitting) => starts[splitting]),
  };
  const firstOf = Int32Array.from([...elements.firstOf, elements.count]);

  const loops = mesh.blocks.map(({ first, count, nodes, nodesPerCell }) => {
    const uses = {
      ...shared,
      nodes,
      nodesPerCell,
      startOf: shared.startOf.subarray(first),
      firstOf: firstOf.subarray(first),
    };
    const interpolate = kernel(uses, (uses, cell: number, nodal: Float64Array, out: Float64Array) => {
      const { dimension, nodes, nodesPerCell, weights, points, firstOf } = uses;
      let row = uses.startOf[cell];
      for (let element = firstOf[cell]; element < firstOf[cell + 1]; element++) {
        for (let point = 0; point < points; point++) {
          for (let axis = 0; axis < dimension; axis++) {
            // Differences keep a constant exact, so that flat walls stay flat.
            const base = nodal[nodes[cell * nodesPerCell] * dimension + axis];
            let sum = 0;
            for (let k = 1; k < nodesPerCell; k++) {
              sum += weights[row + k] * (nodal[nodes[cell * nodesPerCell + k] * dimension + axis] - base);
            }
            out[uses.slot(element, point, axis)] = base + sum;
          }
          row += nodesPerCell;
        }
      }
    });
    const loop = compute.forEach(interpolate, { vectorise: false, name: 'control points' });
    return (nodal: Float64Array, out: Float64Array) => loop(count, nodal, out);
  });

  return {
    degree,
    valueAt: kernel(
      { slot },
      ({ slot }, values: Float64Array, element: number, point: number, axis: number) =>
        values[slot(element, point, axis)],
    ),
    transfer() {
      const out = new Float64Array(length(elements.count));
      return (nodal) => {
        for (const loop of loops) loop(nodal, out);
        return out;
      };
    },
  };
}

export function controlPoints(
  compute: Compute,
  mesh: Mesh,
  elements: Elements,
  degree: number,
): ControlPoints {
  if (!elements.split) return ofWholeCells(mesh);
  // A tetrahedron cut from a hexahedron lies askew to its axes, and so sees three times their degree.
  const askew = mesh.blocks.some(({ shape }) => shape === 'pyramid');
  return ofPieces(compute, mesh, elements, askew ? Math.min(degree, 3 * mesh.order) : mesh.order);
}
