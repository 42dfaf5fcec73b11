import { kernel, writeRow } from '@kinemesh/sdk';
import { blankFacets, type CellGraph, type Facets } from '../../steady/cell-graph.js';
import type { Space } from '../space.js';
import type { Group, Side, Surface } from '../surface.js';
import { subcellFace } from '../terms/subcells.js';

/** Returns what measures the first facets, one for each point of a group. */
function pointMeasurer({ compute, grid }: Space, { left, count }: Group, facets: Facets): () => void {
  const measure = kernel(
    { grid, left, ...facets, writeRow },
    ({ grid, left, normals, centres, writeRow }, point: number) => {
      const { normal, area, at } = left.faceAt(point, 0);
      const share = (area * grid.weights[left.node[point]]) / grid.lineWeights[0];
      for (let d = 0; d < grid.dimension; d++) normals[point * grid.dimension + d] = share * normal[d];
      writeRow(centres, point, grid.dimension, at);
    },
  );
  const loop = compute.forEach(measure, { vectorise: false, name: 'face facets' });
  return () => loop(count);
}

/** The facets across periodic turns and on boundaries, given the cell at each facet of a side. */
function outerFacets({ inner, boundaries }: Surface, dimension: number, cellsOf: (side: Side) => Int32Array) {
  return {
    turned: inner.slice(1).map(({ left, right, turn }) => ({
      ...blankFacets(cellsOf(left), dimension),
      neighbour: cellsOf(right),
      turn,
    })),
    boundaries: boundaries.map(({ left, condition, cut }) => ({
      ...blankFacets(cellsOf(left), dimension),
      condition,
      cut,
    })),
  };
}

/** The subcells around the nodes, element by element. The facets between elements come first, point by point. */
export function subcellGraph(space: Space, surface: Surface): CellGraph {
  const { compute, grid, metrics, count } = space;
  const { dimension, n, nodes, nodeOn, lines } = grid;
  const cellsOf = ({ element, node }: Side): Int32Array =>
    node.map((own, point) => element[point] * nodes + own);
  const [between] = surface.inner;

  const [cell, neighbour] = [between.left, between.right].map((side, step) => {
    const cells = new Int32Array(between.count + count * lines * (n - 1));
    cells.set(cellsOf(side));
    for (let element = 0, facet = between.count; element < count; element++) {
      for (let row = 0; row < lines * n; row++)
        if (row % n < n - 1) cells[facet++] = element * nodes + nodeOn[row + step];
    }
    return cells;
  });
  const inner = { ...blankFacets(cell, dimension), neighbour };
  const { turned, boundaries } = outerFacets(surface, dimension, cellsOf);
  const volumes = new Float64Array(count * nodes);

  const uses = {
    grid,
    ...inner,
    volumes,
    jacobianAt: metrics.jacobianAt,
    faceOf: subcellFace(space),
    writeRow,
  };
  const measureWithin = compute.forEach(
    kernel(uses, (uses, element: number, first: number) => {
      const { grid } = uses;
      const { dimension, n, weights } = grid;
      for (let node = 0; node < grid.nodeCount(); node++) {
        uses.volumes[element * grid.nodes + node] = weights[node] * uses.jacobianAt(element, node);
      }
      for (let line = 0; line < grid.lineCount(); line++) {
        const share = weights[grid.nodeOn[line * n]] / grid.lineWeights[0];
        for (let i = 0; i < n - 1; i++) {
          const facet = first + (element * grid.lines + line) * (n - 1) + i;
          const { normal, at } = uses.faceOf(element, line, i, 0);
          for (let d = 0; d < dimension; d++) uses.normals[facet * dimension + d] = share * normal[d];
          uses.writeRow(uses.centres, facet, dimension, at);
        }
      }
    }),
    { vectorise: false, name: 'subcell facets' },
  );
  const facets = [inner, ...turned, ...boundaries];
  const measurers = [
    () => measureWithin(count, between.count),
    ...[...surface.inner, ...surface.boundaries].map((group, g) => pointMeasurer(space, group, facets[g])),
  ];
  return {
    volumes,
    inner,
    turned,
    boundaries,
    communicator: space.elements.communicator,
    penalty: 1.5,
    measure: () => measurers.forEach((measure) => measure()),
  };
}

/** Whole elements, as sums of their subcells. Those must have been measured first. */
export function elementGraph(
  { grid, basis, count }: Space,
  surface: Surface,
  subcells: CellGraph,
): CellGraph {
  const { dimension, nodes } = grid;
  const perFace = grid.lines / dimension;
  const ofFaces = ({ element }: Side): Int32Array => element.filter((_, point) => point % perFace === 0);
  const [between] = surface.inner;
  const inner = { ...blankFacets(ofFaces(between.left), dimension), neighbour: ofFaces(between.right) };
  const { turned, boundaries } = outerFacets(surface, dimension, ofFaces);
  const volumes = new Float64Array(count);

  /** Sums runs of rows of a table. */
  function sum(parts: Float64Array, run: number, width: number, scale: number, out: Float64Array): void {
    out.fill(0);
    for (let row = 0; row < (out.length / width) * run; row++) {
      for (let k = 0; k < width; k++)
        out[Math.floor(row / run) * width + k] += scale * parts[row * width + k];
    }
  }
  return {
    volumes,
    inner,
    turned,
    boundaries,
    communicator: subcells.communicator,
    penalty: 0.75 * basis.degree * (basis.degree + 1),
    measure() {
      sum(subcells.volumes, nodes, 1, 1, volumes);
      const fine = [subcells.inner, ...subcells.turned!, ...subcells.boundaries];
      [inner, ...turned, ...boundaries].forEach(({ normals, centres }, k) => {
        sum(fine[k].normals, perFace, dimension, 1, normals);
        sum(fine[k].centres, perFace, dimension, 1 / perFace, centres);
      });
    },
  };
}
