import { dot, kernel, readRow, writeRow, type Geometry } from '@kinemesh/sdk';
import { unitFace } from '../../faces.js';
import { blankFacets, joined, type CellGraph, type Facets } from '../../steady/cell-graph.js';
import { PENALTY } from '../flux/interface.js';
import type { KineticSpace } from '../space.js';
import type { FaceGroup, FaceGroups } from './groups.js';
import { paceOf } from './pace.js';

/** The faces as flat facets, and the steps that they allow. */
export interface Survey {
  readonly graph: CellGraph;
  /** Fills in the reciprocal of each cell's stable step, for the mesh and state as they are, and returns the largest of the rank's own. */
  frequencies(time: number, out: Float64Array): number;
}

/** Returns what measures a group's facets, and notes in `rates` how fast signals cross each. */
function groupSurvey(
  space: KineticSpace,
  geometry: Geometry,
  group: FaceGroup & Partial<FaceGroups['inner'][number] & FaceGroups['boundaries'][number]>,
  facets: Omit<Facets, 'cell'>,
  rates: Float64Array,
) {
  const { compute, law } = space;
  const uses = {
    ...group,
    ...facets,
    ...space.cells,
    dimension: law.dimension,
    size: law.size,
    points: geometry.points,
    velocity: geometry.velocity,
    exterior: group.condition?.exterior,
    right: group.right,
    rates,
    paceBetween: paceOf(law),
    helpers: { unitFace, dot, readRow, writeRow },
  };
  const atFace = kernel(uses, (uses, face: number, time: number) => {
    const { dimension, size, patch, centre, left, right, exterior } = uses;
    const { unitFace, dot, readRow, writeRow } = uses.helpers;
    const positions = patch.gather(uses.points, face);
    const normal = uses.normalOf(face, centre.tangentsAt(positions, 0));
    const middle = centre.valueAt(positions, 0);
    const at = [0, 0, 0, time];
    for (let d = 0; d < dimension; d++) {
      normal[d] *= uses.extent;
      at[d] = middle[d];
    }
    writeRow(uses.normals, face, dimension, normal);
    writeRow(uses.centres, face, dimension, middle);

    const speed = dot(dimension, centre.valueAt(patch.gather(uses.velocity, face), 0), normal);
    const surface = unitFace(dimension, { normal, speed, at }, 1);
    const own = readRow(uses.means, left.cell[face], size);
    const beyond = right ? readRow(uses.means, right.cell[face], size) : new Float64Array(size);
    if (exterior) exterior(own, surface, beyond);
    const rateIn = (cell: number): number => {
      const perDepth = surface.area / uses.volumes[cell];
      return perDepth * uses.paceBetween(own, beyond, surface, perDepth);
    };
    uses.rates[left.row[face]] = rateIn(left.cell[face]);
    if (right) uses.rates[right.row[face]] = rateIn(right.cell[face]);
  });
  const loop = compute.forEach(atFace, { name: 'face survey' });
  return (time: number) => loop(group.patch.count, time);
}

export function surveyOf(space: KineticSpace, geometry: Geometry, faces: FaceGroups): Survey {
  const { compute, mesh, cells, communicator } = space;
  const { dimension } = mesh;
  const { sides } = space.sides;
  const rates = new Float64Array(mesh.cellCount * sides);
  const inner = {
    ...blankFacets(joined(faces.inner.map(({ left }) => left.cell)), dimension),
    neighbour: joined(faces.inner.map(({ right }) => right.cell)),
  };
  const boundaries = faces.boundaries.map(({ left, condition, cut }) => ({
    ...blankFacets(left.cell, dimension),
    condition,
    cut,
  }));

  let first = 0;
  const surveys = [
    ...faces.inner.map((group) => {
      const part = { normals: inner.normals.subarray(first), centres: inner.centres.subarray(first) };
      first += group.patch.count * dimension;
      return groupSurvey(space, geometry, group, part, rates);
    }),
    ...faces.boundaries.map((group, b) => groupSurvey(space, geometry, group, boundaries[b], rates)),
  ];
  const sum = compute.reduce(
    'max',
    kernel(
      { rates, sides, owned: cells.owned },
      ({ rates, sides, owned }, cell: number, out: Float64Array) => {
        let total = 0;
        for (let side = 0; side < sides; side++) total += rates[cell * sides + side];
        out[cell] = total;
        return owned && owned[cell] === 0 ? 0 : total;
      },
    ),
    { name: 'stable step' },
  );
  const measure = (time = 0): void => surveys.forEach((survey) => survey(time));

  return {
    graph: { volumes: cells.volumes, inner, boundaries, communicator, penalty: PENALTY.jump, measure },
    frequencies(time, out) {
      measure(time);
      return sum(mesh.cellCount, out);
    },
  };
}
