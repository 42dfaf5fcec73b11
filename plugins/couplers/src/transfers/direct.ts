import { InputError, PointTree, transfers, z, type Transfer } from '@kinemesh/sdk';

type TransferMap = ReturnType<Transfer>;
type TransferProblem = Parameters<Transfer>[0];

/** Of the interface's size: the digits that a mesh file may have lost. */
const COINCIDENT = 1e-6;

const itself = (anchor: number): TransferMap['rows'][number] => ({ anchors: [anchor], weights: [1] });

/** Prepares to find the structure's nodes that are nearest to each of the fluid's. */
export function nearestNodes(
  { dimension, points }: TransferProblem,
  nodes: Float64Array,
  wanted: number,
): (point: number) => { nodes: Int32Array; squares: Float64Array } {
  const count = nodes.length / dimension;
  const search = new PointTree(
    Float64Array.from([...nodes, ...points]),
    dimension,
    new Int32Array(count).map((_, i) => i),
  ).searcher(Math.min(wanted, count));
  return (point) => search(count + point);
}

/** Every fluid node is carried by the structure itself. */
export function carried({ dimension, points }: TransferProblem): TransferMap {
  return {
    anchors: points,
    rows: Array.from({ length: points.length / dimension }, (_, point) => itself(point)),
  };
}

export const nearestProjection = transfers.entry({
  name: 'nearest-projection',
  description:
    "A fluid node follows the nearest point of the structure's surface, by the structure's own shape functions.",
  preferred: true,
  schema: z.object({}),
  create: () => carried,
});

export const matching = transfers.entry({
  name: 'matching',
  description: 'Every fluid node is a node of the structure; an error if one is not.',
  schema: z.object({}),
  create: () => (problem) => {
    const { dimension, points, nodes } = problem;
    if (!nodes)
      throw new InputError(
        'a body without a mesh has no nodes to match. Use the transfer nearest-projection.',
      );
    const nearest = nearestNodes(problem, nodes, 1);
    const size = points.reduce(
      (most, x, at) => Math.max(most, Math.abs(x - points[at % dimension]), 1e-6 * Math.abs(x)),
      0,
    );
    const rows = Array.from({ length: points.length / dimension }, (_, point) => {
      const found = nearest(point);
      const gap = Math.sqrt(found.squares[0]);
      if (gap <= COINCIDENT * size) return itself(found.nodes[0]);
      const place = [...points.subarray(point * dimension, (point + 1) * dimension)].map((x) =>
        Number(x.toPrecision(6)),
      );
      throw new InputError(
        `the meshes do not match: the fluid's node at (${place.join(', ')}) is ${gap.toPrecision(3)} from the nearest of the structure's. ` +
          'Use the transfer nearest-projection or rbf.',
      );
    });
    return { anchors: nodes, rows };
  },
});
