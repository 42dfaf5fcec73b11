import { heldValues, kernel, readRow } from '@kinemesh/sdk';
import type { Problem } from './problem.js';

/** The values that boundaries hold at the dual's nodes. Walls move at `meshVelocity`, which is given by vertex. */
export function heldOnDual(
  { cells, law, patches }: Problem,
  meshVelocity?: Float64Array,
): ReturnType<typeof heldValues> {
  const { vertexOf, facetNode } = cells.dual;
  const velocity =
    meshVelocity &&
    kernel({ dimension: law.dimension, meshVelocity, vertexOf, readRow }, (uses, node: number) =>
      uses.readRow(uses.meshVelocity, uses.vertexOf[node], uses.dimension),
    );
  return heldValues(
    cells.compute,
    { law, place: cells.place, velocity },
    patches.map((patch) => ({ ...patch, nodes: patch.facets.map((facet) => facetNode[facet]) })),
  );
}
