import { kernel, linearPointMap } from '@kinemesh/sdk';
import type {
  Compute,
  Conditions,
  Expression,
  SolidBoundary,
  SolidMaterial,
  StructuralModel,
} from '@kinemesh/sdk';
import { freeMotions } from './free-motions.js';
import { elementOf, placeOfNode, type SolidOperator, type Space } from './operator.js';
import type { SolidSupports } from './supports.js';
import { loadedPatches } from './surface-loads.js';

type Values = Float64Array;

/** Writes a vector field's values at the nodes. */
export function atNodes(space: Space, field: readonly Expression[], time: number, out: Values): void {
  field.forEach((component, i) => {
    const uniform = component.dependsOnSpace ? undefined : component(0, 0, 0, time);
    for (let node = 0; node * field.length < out.length; node++)
      out[node * field.length + i] = uniform ?? component(...placeOfNode(space, node), time);
  });
}

/** Ties points to the nearest places on some boundary faces, and tells which face each fell on. */
export function surfaceMap(
  space: Space,
  points: Values,
  faces?: Int32Array,
): ReturnType<StructuralModel['pointMap']> & { faces: number[] } {
  const { mesh, blocks } = space;
  const d = mesh.dimension;
  const locator = mesh.faceLocator(faces ?? mesh.boundaryFaces.cell.map((_, face) => face));
  const places = Array.from({ length: points.length / d }, (_, p) =>
    locator.nearest(points.subarray(p * d, (p + 1) * d)),
  );
  const rows = places.flatMap(({ block, cell, face, reference }) => {
    const { nodes, nodesPerCell, first } = blocks[block];
    const element = elementOf(space, block);
    const values = new Float64Array(nodesPerCell);
    element.values(reference, values);
    const onFace = element.faceNodes(mesh.boundaryFaces.side[face]);
    return Array.from({ length: d }, (_, i) =>
      onFace.map((a) => [nodes[(cell - first) * nodesPerCell + a] * d + i, values[a]] as const),
    );
  });
  const gaps = Float64Array.from(places, ({ distance }) => distance);
  return { ...linearPointMap(rows, gaps), faces: places.map(({ face }) => face) };
}

/** Adds M (a + α v - g) at each node: a body force is an acceleration of the other sign. */
function inertiaLoop(
  compute: Compute,
  { mesh, pattern, lumpedMass, consistentMass }: SolidOperator,
  gravity: Values,
) {
  const { rowStart, column } = pattern;
  const uses = { d: mesh.dimension, rowStart, column, lumpedMass, consistentMass, gravity };
  const atNode = kernel(
    uses,
    (uses, node: number, a: Values, v: Values, alpha: number, loadFactor: number, out: Values) => {
      const { d, rowStart, column, lumpedMass, consistentMass, gravity } = uses;
      const add = (mass: number, from: number): void => {
        for (let i = 0; i < d; i++)
          out[node * d + i] +=
            mass * (a[from * d + i] + alpha * v[from * d + i] - loadFactor * gravity[from * d + i]);
      };
      if (!consistentMass) add(lumpedMass[node], node);
      else
        for (let slot = rowStart[node]; slot < rowStart[node + 1]; slot++)
          add(consistentMass[slot], column[slot]);
    },
  );
  return compute.forEach(atNode, { name: 'solid inertia' });
}

/** A scheme's stresses, with inertia, damping and loads. */
export function solidModel(
  operator: SolidOperator,
  supports: SolidSupports,
  {
    compute,
    material,
    conditions,
  }: { compute: Compute; material: SolidMaterial; conditions: Conditions<SolidBoundary> },
): StructuralModel {
  const { pattern, positions, lumpedMass, consistentMass } = operator;
  const { damping, finiteStrain, proportional } = material;
  const d = operator.mesh.dimension;
  const patches = loadedPatches(operator, conditions.boundaries, finiteStrain);
  const gravity = new Float64Array(positions.length);
  const addInertia = inertiaLoop(compute, operator, gravity);
  const { bodyForce = [] } = conditions;
  const varies = bodyForce.some(({ dependsOnTime }) => dependsOnTime);
  let gravityTime = 0;
  atNodes(operator, bodyForce, gravityTime, gravity);

  return {
    pattern,
    blockSize: d,
    coordinates: positions,
    linear: proportional && !finiteStrain,
    mass: consistentMass ? 'consistent' : 'lumped',
    lumpedMass: positions.map((_, k) => lumpedMass[Math.floor(k / d)]),
    supports,
    freeMotions: freeMotions(operator, supports),
    residual({ time, loadFactor, displacement, velocity, acceleration }, out) {
      if (varies && time !== gravityTime) atNodes(operator, bodyForce, (gravityTime = time), gravity);
      operator.internalForces(displacement, velocity, out);
      addInertia(pattern.rows, acceleration, velocity, damping.mass, loadFactor, out);
      for (const patch of patches) patch.addForces(time, displacement, -loadFactor, out);
    },
    tangent({ time, loadFactor, displacement }, weights, { values }) {
      const onStiffness = weights.stiffness + damping.stiffness * weights.damping;
      const onMass = weights.mass + damping.mass * weights.damping;
      if (onStiffness !== 0)
        operator.addStiffness(displacement, onStiffness, weights.stiffness / onStiffness, values);
      for (const patch of patches)
        patch.addDerivative(time, displacement, -loadFactor * weights.stiffness, pattern, values);
      if (onMass === 0) return;
      const masses = consistentMass ?? lumpedMass;
      for (let k = 0; k < masses.length; k++) {
        const block = (consistentMass ? k : pattern.diagonal[k]) * d * d;
        for (let i = 0; i < d; i++) values[block + i * (d + 1)] += onMass * masses[k];
      }
    },
    pointMap: (points, faces) => surfaceMap(operator, points, faces),
  };
}
