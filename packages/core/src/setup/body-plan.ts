import { meshFrom, type Dimension, type Mesh } from '@kinemesh/mesh';
import { refuseKey } from '../case/read-expression.js';
import { read } from '../case/reader.js';
import { bodySections } from '../case/schema.js';
import { isMapping, type Mapping } from '../case/yaml-source.js';
import type { Scope } from '../wiring/scope.js';
import { tokens } from '../wiring/tokens.js';
import type { DomainPlan } from './domain-plan.js';

export function isBody(raw: unknown): raw is Mapping {
  return isMapping(raw) && 'body' in raw;
}

/** What stands for a body's mesh, so that nothing else need ask whether a domain has one. */
function emptyMesh(dimension: Dimension): Mesh {
  return meshFrom({
    dimension,
    order: 1,
    nodeCount: 0,
    vertexCount: 0,
    points: new Float64Array(0),
    cellCount: 0,
    blocks: [],
    boundaryFaces: { count: 0, cell: new Int32Array(0), side: new Uint8Array(0) },
    boundaries: new Map(),
  });
}

function impliedDimension({ initial, bodyForce }: Mapping): number | undefined {
  const vectors = [bodyForce, ...Object.values(isMapping(initial) ? initial : {})];
  return vectors.filter(Array.isArray).find(({ length }) => length >= 1 && length <= 3)?.length;
}

/** Reads a domain that has a `body` in place of a mesh. `around` is the dimension of the case's meshes. */
export function planBody(scope: Scope, name: string, raw: Mapping, around?: number): DomainPlan | undefined {
  const { context } = scope;
  const { problems } = context;
  const path = ['domains', name];
  const keys = Object.keys(bodySections);
  for (const [key, value] of Object.entries(raw))
    if (!keys.includes(key)) refuseKey(context, key, value, keys, path);

  const given = read(context, bodySections.dimension, raw.dimension, [...path, 'dimension']);
  const dimension = (given ?? around ?? impliedDimension(raw) ?? 2) as Dimension;
  const mesh = emptyMesh(dimension);
  Object.assign(context, { dimension, mesh, moving: false });
  scope.provide(tokens.dimension, dimension);
  scope.provide(tokens.mesh, mesh);

  const choice = read(context, bodySections.body, raw.body, [...path, 'body']);
  const body =
    choice && !problems.within(path) ? problems.attempt(path, () => scope.create(choice)) : undefined;
  if (!body) return undefined;
  context.fields = body.fields;
  const conditions = {
    initial: read(context, bodySections.initial, raw.initial, [...path, 'initial']) ?? {},
    bodyForce: read(context, bodySections.bodyForce, raw.bodyForce, [...path, 'bodyForce']),
  };
  const integrator = read(context, bodySections.integrator, raw.integrator, [...path, 'integrator']);
  if (!integrator) return undefined;
  const scheme = { discretise: () => body.discretise(conditions), integrator };
  return { name, scope, mesh, scheme, sections: { body: choice, dimension, integrator, ...conditions } };
}
