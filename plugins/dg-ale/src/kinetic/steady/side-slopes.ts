import { dot, kernel, readRow, writeRow } from '@kinemesh/sdk';
import { boundarySlopes, innerSlopes, outflowSlopes, type Setting } from '../../steady/facet-slopes.js';
import { addMoments } from '../cells/projection.js';
import type { FaceGroup, FaceGroups, Owners } from '../faces/groups.js';
import type { KineticSpace } from '../space.js';

/** Tables with a row for each side of each cell. Their product is the slope of its outflow against its own unknowns. */
export interface SideSlopes {
  /** Of the first-order flow through the side, against the cell's mean. */
  readonly slopes: Float64Array;
  /** The side's mean of each product of two basis functions. */
  readonly products: Float64Array;
}

function productFiller(
  space: KineticSpace,
  group: FaceGroup,
  owners: Owners,
  products: Float64Array,
): () => void {
  const { compute, mesh, basis, ends } = space;
  const uses = {
    ...group,
    owners,
    products,
    basis,
    dimension: mesh.dimension,
    points: ends.end,
    dot,
    addMoments,
    readRow,
    writeRow,
  };
  const atFace = kernel(uses, (uses, face: number) => {
    const { rule, owners, basis } = uses;
    const positions = uses.patch.gather(uses.points, face);
    const variables = uses.readRow(owners.variables, face, positions.length);
    const sums = new Float64Array(basis.terms * basis.terms);
    for (let q = 0; q < rule.count(); q++) {
      const normal = uses.normalOf(face, rule.tangentsAt(positions, q));
      const functions = basis.monomials(rule.valueAt(variables, q));
      uses.addMoments(
        sums,
        functions,
        functions,
        rule.weights[q] * Math.sqrt(uses.dot(uses.dimension, normal, normal)),
      );
    }
    const area = sums[0];
    for (let k = 0; k < sums.length; k++) sums[k] /= area;
    uses.writeRow(uses.products, owners.row[face], sums.length, sums);
  });
  const loop = compute.forEach(atFace, { name: 'side products' });
  return () => loop(group.patch.count);
}

export function sideSlopes(
  space: KineticSpace,
  faces: FaceGroups,
  setting: Setting,
): SideSlopes & { measure(): void; linearise(): void } {
  const { compute, mesh, law, basis } = space;
  const { size } = law;
  const rows = mesh.cellCount * space.sides.sides;
  const [slopes, products] = [
    new Float64Array(rows * size * size),
    new Float64Array(rows * basis.terms ** 2),
  ];

  const [left, right] = (['left', 'right'] as const).map((side) =>
    Int32Array.from(faces.inner.flatMap((group) => Array.from(group[side].row))),
  );
  const uses = { size, slopes, left, right, slopesOf: innerSlopes(setting), outflowSlopes, writeRow };
  const inner = compute.forEach(
    kernel(uses, ({ size, slopes, left, right, slopesOf, outflowSlopes, writeRow }, facet: number) => {
      const both = slopesOf(facet);
      writeRow(slopes, left[facet], size * size, outflowSlopes(size, both, 0));
      writeRow(slopes, right[facet], size * size, outflowSlopes(size, both, 1));
    }),
    { name: 'side slopes' },
  );
  const boundaries = faces.boundaries.map(({ left: { row } }, b) => {
    const uses = {
      size,
      slopes,
      row,
      slopesOf: boundarySlopes(setting, setting.graph.boundaries[b]),
      writeRow,
    };
    const loop = compute.forEach(
      kernel(uses, ({ size, slopes, row, slopesOf, writeRow }, facet: number) =>
        writeRow(slopes, row[facet], size * size, slopesOf(facet)),
      ),
      { name: 'boundary side slopes', vectorise: false },
    );
    return () => loop(row.length);
  });
  const fillers = [
    ...[...faces.inner, ...faces.boundaries].map((group) =>
      productFiller(space, group, group.left, products),
    ),
    ...faces.inner.map((group) => productFiller(space, group, group.right, products)),
  ];

  return {
    slopes,
    products,
    measure: () => fillers.forEach((fill) => fill()),
    linearise() {
      inner(left.length);
      for (const fill of boundaries) fill();
    },
  };
}
