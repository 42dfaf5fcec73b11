import type { Mesh } from '@kinemesh/sdk';

function cellCentres({ blocks, points, dimension, cellCount }: Mesh): Float64Array[] {
  return Array.from({ length: dimension }, (_, axis) => {
    const centres = new Float64Array(cellCount);
    for (const { first, nodes, nodesPerCell } of blocks) {
      nodes.forEach(
        (node, at) =>
          (centres[first + Math.floor(at / nodesPerCell)] += points[node * dimension + axis] / nodesPerCell),
      );
    }
    return centres;
  });
}

/** Recursive coordinate bisection (Berger and Bokhari 1987): each cut is across the longest side of a set of cells. */
export function bisectCoordinates(mesh: Mesh, ranks: number): Int32Array {
  const axes = cellCentres(mesh);
  const owners = new Int32Array(mesh.cellCount);

  function assign(cells: Int32Array, first: number, count: number): void {
    if (count === 1) return cells.forEach((cell) => (owners[cell] = first));
    const sides = axes.map(
      (x) =>
        cells.reduce((most, cell) => Math.max(most, x[cell]), -Infinity) -
        cells.reduce((least, cell) => Math.min(least, x[cell]), Infinity),
    );
    const along = axes[sides.indexOf(Math.max(...sides))];
    cells.sort((a, b) => along[a] - along[b] || a - b);
    const lower = count >> 1;
    const cut = Math.round((cells.length * lower) / count);
    assign(cells.subarray(0, cut), first, lower);
    assign(cells.subarray(cut), first + lower, count - lower);
  }

  assign(
    owners.map((_, cell) => cell),
    0,
    ranks,
  );
  return owners;
}
