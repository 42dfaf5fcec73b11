import { structure, tokens } from '@kinemesh/sdk';
import type {
  Conditions,
  Discretisation,
  Geometry,
  Log,
  Mesh,
  SecondOrderForm,
  SolidBoundary,
  SolidMaterial,
  Token,
  View,
} from '@kinemesh/sdk';
import { atNodes, solidModel, surfaceMap } from './model.js';
import { nodesOn, placeOfNode, type SolidOperator } from './operator.js';
import { SolidSupports } from './supports.js';
import { loadedPatches } from './surface-loads.js';
import { solidView } from './view.js';

export const inject = {
  ...structure.inject,
  log: tokens.log,
  mesh: tokens.mesh,
  geometry: tokens.geometry,
  material: tokens.material as Token<SolidMaterial>,
  conditions: tokens.conditions as Token<Conditions<SolidBoundary>>,
};

export type Services = Parameters<typeof structure>[2] & {
  readonly log: Log;
  readonly mesh: Mesh;
  readonly geometry: Geometry;
  readonly material: SolidMaterial;
  readonly conditions: Conditions<SolidBoundary>;
};

/** A solid in the total Lagrangian description: all that the schemes have in common. */
export function continuum(
  operatorOn: (mesh: Mesh) => SolidOperator,
  options: Parameters<typeof structure>[1],
  services: Services,
): Discretisation {
  const { compute, mesh, geometry, material, conditions } = services;
  const d = mesh.dimension;
  const operator = operatorOn({ ...mesh, points: geometry.points });
  const supports = new SolidSupports(operator, conditions.boundaries);
  const form = structure(
    solidModel(operator, supports, services),
    options,
    services,
    (displacement, velocity) => {
      atNodes(operator, conditions.initial.displacement ?? [], 0, displacement);
      atNodes(operator, conditions.initial.velocity ?? [], 0, velocity);
    },
  );
  const pick = (nodes: Int32Array, value: (k: number) => number): Float64Array =>
    new Float64Array(nodes.length * d).map((_, k) => value(nodes[Math.floor(k / d)] * d + (k % d)));

  const attached: { attachment: ReturnType<SecondOrderForm['attach']>; faces: number[] }[] = [];
  const { attach } = form;
  form.nodesOn = (faces) => pick(nodesOn(operator, faces), (k) => operator.positions[k]);
  form.attach = (points, faces) => {
    const attachment = attach(points, faces);
    attached.push({ attachment, faces: surfaceMap(operator, points, faces).faces });
    return attachment;
  };

  const forcesOn: View['forcesOn'] = (faces) => {
    const chosen = new Set(faces);
    const nodes = nodesOn(operator, faces);
    const own = conditions.boundaries.map((boundary) => ({
      ...boundary,
      faces: boundary.faces.filter((face) => chosen.has(face)),
    }));
    const patches = loadedPatches(operator, own, material.finiteStrain);
    const nodal = new Float64Array(form.displacement.length);
    return () => {
      nodal.fill(0);
      supports.addReactions(chosen, form.reaction, nodal);
      for (const patch of patches) patch.addForces(form.time, form.displacement, 1, nodal);
      for (const { attachment, faces: faceOfPoint } of attached)
        attachment.spread(
          attachment.forces.map((force, k) => (chosen.has(faceOfPoint[Math.floor(k / d)]) ? force : 0)),
          nodal,
        );
      // At small strain, equilibrium is that of the undeformed shape.
      const positions = pick(
        nodes,
        (k) => operator.positions[k] + (material.finiteStrain ? form.displacement[k] : 0),
      );
      return { positions, forces: pick(nodes, (k) => nodal[k]) };
    };
  };

  return {
    nodes: operator.pattern.rows,
    unknowns: form.unknowns,
    forms: { secondOrder: form },
    defaultIntegrators: ['generalised-alpha', 'static'],
    view: solidView(operator, form, material, compute, forcesOn),
    findFault() {
      const fault = form.findFault();
      return (
        fault && { ...fault, position: placeOfNode(operator, Math.floor(fault.unknown / d)).slice(0, d) }
      );
    },
  };
}
