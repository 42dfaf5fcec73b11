import { lagrangeElement, tessellate } from '@kinemesh/mesh';
import type { CellBlock, LagrangeSpace, Mesh, Shape } from '@kinemesh/mesh';
import { componentsOf, type Field } from '../contracts/field.js';
import type { View } from '../contracts/view.js';
import type { Domain } from '../setup/domain.js';

/** A domain's solution as values at the corners of straight cells. High-order cells are divided to show their shape. */
export interface Picture {
  readonly dimension: number;
  readonly points: Float64Array;
  /** Of one rank's piece: each point's number in the whole picture. */
  readonly numbers?: Int32Array;
  /** `parents` are the numbers of the mesh's own cells that these are, or are pieces of. */
  readonly cells: readonly { shape: Shape; nodesPerCell: number; nodes: Int32Array; parents: Int32Array }[];
  readonly fields: readonly { field: Field; components: number; values: Float64Array }[];
}

const count = (length: number, from = 0): Int32Array => new Int32Array(length).map((_, i) => from + i);

function straightCells(
  { shape, first, count: cellCount, nodes, nodesPerCell }: CellBlock,
  degree: number,
): Picture['cells'][0] {
  if (degree === 1) return { shape, nodesPerCell, nodes, parents: count(cellCount, first) };
  const pieces = tessellate(shape, degree);
  const corners = pieces.cells.flat();
  const divided = new Int32Array(cellCount * corners.length);
  for (let cell = 0, at = 0; cell < cellCount; cell++) {
    for (const corner of corners) divided[at++] = nodes[cell * nodesPerCell + corner];
  }
  const parents = count(cellCount * pieces.cells.length).map((i) => first + i / pieces.cells.length);
  return { shape: pieces.shape, nodesPerCell: pieces.cells[0].length, nodes: divided, parents };
}

/** Copies rows of `width` numbers: row `from[i]`, or else i, to row `to[i]`. */
function copyRows(
  width: number,
  source: Float64Array,
  from: Int32Array | undefined,
  target: Float64Array,
  to: Int32Array,
): void {
  for (let i = 0; i < to.length; i++) {
    for (let k = 0; k < width; k++) target[to[i] * width + k] = source[(from ? from[i] : i) * width + k];
  }
}

/** The points that show a view on a mesh, and each cell's among them. */
export function picturePoints(
  view: View,
  whole: Mesh,
): { space: LagrangeSpace; blocks: CellBlock[]; pointCount: number } {
  const mesh = view.mesh?.order === 1 ? whole.linear() : whole;
  const space = mesh.lagrangeSpace(Math.max(view.degree, mesh.order));
  // A discontinuous solution needs each cell's own copies of its nodes.
  let pointCount = view.continuous ? space.nodeCount : 0;
  const blocks = space.blocks.map((block) => {
    if (view.continuous) return block;
    pointCount += block.nodes.length;
    return { ...block, nodes: count(block.nodes.length, pointCount - block.nodes.length) };
  });
  return { space, blocks, pointCount };
}

function prepare(domain: Domain): () => Picture {
  const { view, geometry, mesh } = domain;
  if (view.outline) return prepareOutline(domain, view.outline);
  const { dimension } = mesh;
  const { space, blocks, pointCount } = picturePoints(view, mesh);
  const { degree } = space;
  const cells = blocks.map((block) => straightCells(block, degree));
  const cellPoints = blocks.map((own, block) => ({
    block,
    cells: count(own.count),
    reference: lagrangeElement(own.shape, degree).nodes,
  }));
  const samplers = view.fields.map(({ name }) => cellPoints.map((points) => view.sampler(name, points)));

  return () => {
    const positions = space.interpolate(geometry.points);
    const points = new Float64Array(pointCount * dimension);
    blocks.forEach(({ nodes }, b) => copyRows(dimension, positions, space.blocks[b].nodes, points, nodes));
    const fields = view.fields.map((field, f) => {
      const components = componentsOf(field, dimension).length;
      const values = new Float64Array(pointCount * components);
      blocks.forEach(({ nodes }, b) => {
        const sampled = new Float64Array(nodes.length * components);
        samplers[f][b](sampled);
        copyRows(components, sampled, undefined, values, nodes);
      });
      return { field, components, values };
    });
    return { dimension, points, cells, fields };
  };
}

/** A body that is a line, as a chain of segments. */
function prepareOutline({ view, mesh: { dimension } }: Domain, points: Float64Array): () => Picture {
  const stations = Array.from({ length: points.length / dimension }, (_, i) => [
    ...points.subarray(i * dimension, (i + 1) * dimension),
  ]);
  const nodes = count(2 * stations.length - 2).map((end) => (end + 1) >> 1);
  const samplers = view.fields.map(({ name }) => stations.map((station) => view.at!(name, station)));
  return () => {
    const fields = view.fields.map((field, f) => {
      const components = componentsOf(field, dimension).length;
      const values = new Float64Array(stations.length * components);
      samplers[f].forEach((sample, i) => sample(values.subarray(i * components, (i + 1) * components)));
      return { field, components, values };
    });
    return {
      dimension,
      points,
      cells: [{ shape: 'line', nodesPerCell: 2, nodes, parents: count(nodes.length / 2) }],
      fields,
    };
  };
}

/** A rigid body, say, has no shape to show. */
export function hasPicture({ mesh, view }: Domain): boolean {
  return mesh.cellCount > 0 || view.outline !== undefined;
}

/** Takes pictures of a domain as it is at each call. The first prepares for the rest. */
export function pictureTaker(domain: Domain): () => Picture {
  let take: (() => Picture) | undefined;
  return () => (take ??= prepare(domain))();
}
