import { movers, tokens, z, type Mesh, type State } from '@kinemesh/sdk';
import { domainServices, type Domain } from '../domain.js';
import { stagedMover, type Interpolation, type Stage } from '../interpolation/staged-mover.js';
import { stencilSum } from '../interpolation/stencils.js';
import { radialInterpolation } from '../rbf/rbf.js';
import { Graph } from './graph.js';

/** The boundary of a 2-D mesh, as pairs of successive nodes. */
function wallsOf(mesh: Mesh): number[][] {
  if (mesh.dimension !== 2) return [];
  const { cell, side } = mesh.boundaryFaces;
  return [...cell].flatMap((own, face) => {
    const [start, end, ...between] = mesh.sideNodes(own, side[face]);
    const chain = [start, ...between, end];
    return chain.slice(1).map((node, k) => [chain[k], node]);
  });
}

/** Wood, Gil, Hassan and Bonet (2008), Eq. (51): nodes keep their volume coordinates in the graph. */
function graphMapping(
  { compute, mesh, communicator }: Domain,
  stage: Stage,
  state: State,
  rebuildBelow: number,
): Interpolation {
  const { dimension: d, points: initial } = mesh;
  const walls = wallsOf(mesh);
  const reference = state.array('reference', initial.slice(), communicator);
  const build = (): Graph => new Graph(reference.slice(), d, stage, walls, communicator.part?.numbers);
  let graph = build();
  // A coupler that takes a step again and again goes back and forth between two graphs.
  let other = graph;
  const adoptReference = (): void => {
    const fits = (known: Graph): boolean => known.reference.every((x, k) => x === reference[k]);
    if (fits(graph)) return;
    [graph, other] = [fits(other) ? other : build(), graph];
  };
  state.onRestore(adoptReference);

  const sum = stencilSum(compute, d, d + 1, 'set');
  const moved = new Float64Array(initial.length);
  return (displacement, start) => {
    for (let k = 0; k < moved.length; k++) moved[k] = initial[k] + displacement[k];
    if (rebuildBelow > 0 && communicator.min(graph.leastVolumeRatio(moved)) < rebuildBelow) {
      reference.set(start);
      // A rank knows where the step began only for its own part of the boundary.
      communicator.exchange(reference);
      adoptReference();
    }
    // Mapping the change since the reference, and not the positions, leaves a mesh at rest exactly where it is.
    for (let k = 0; k < moved.length; k++) moved[k] -= reference[k];
    sum(graph.stencils, moved, moved);
    for (const node of stage.targets) {
      for (let k = node * d; k < (node + 1) * d; k++) displacement[k] = reference[k] - initial[k] + moved[k];
    }
  };
}

export const delaunayGraph = movers.entry({
  name: 'delaunay-graph',
  description: 'Nodes keep their places within a Delaunay triangulation of the boundary nodes',
  needs: { wholeBoundary: true },
  overlap: 0,
  guarantees: { exactBoundaries: true, translation: true, validCells: true },
  schema: z.object({
    rebuildBelow: z
      .number()
      .min(0)
      .lt(1)
      .default(0.25)
      .describe('Triangulate anew when a simplex shrinks to this part of its volume; at 0, never'),
  }),
  inject: { ...domainServices, state: tokens.state },
  create: ({ rebuildBelow }, domain) =>
    stagedMover(domain, (stage) =>
      // A graph reaches only what its nodes surround.
      stage.inside
        ? graphMapping(domain, stage, domain.state, rebuildBelow)
        : radialInterpolation(domain, stage),
    ),
});
