import type { Mesh } from '@kinemesh/mesh';
import type { Path } from '../case/problems.js';
import { refuseKey } from '../case/read-expression.js';
import { read } from '../case/reader.js';
import { domainSections } from '../case/schema.js';
import { isMapping, type Mapping } from '../case/yaml-source.js';
import type { Conditions } from '../contracts/conditions.js';
import type { Discretisation } from '../contracts/discretisation.js';
import type { Integrator } from '../contracts/integrator.js';
import type { Material } from '../contracts/material.js';
import type { Mover } from '../contracts/mover.js';
import type { NodeConstraints } from '../contracts/node-constraints.js';
import { BoundaryConstraints } from '../motion/node-constraints.js';
import type { Division } from '../ranks/divide.js';
import { discretisations } from '../registry/registries.js';
import type { Choice, Entry } from '../registry/registry.js';
import { listed } from '../text/suggest.js';
import type { Scope } from '../wiring/scope.js';
import { tokens } from '../wiring/tokens.js';
import { loadBoundaries, movesABoundary } from './boundaries.js';
import { loadMesh } from './mesh.js';

/** A domain that has been read and checked, before the costly parts are created. */
export interface DomainPlan {
  readonly name: string;
  readonly scope: Scope;
  readonly mesh: Mesh;
  readonly mover?: Choice<Mover>;
  readonly constraints?: NodeConstraints;
  /** Absent where the domain only moves. */
  readonly scheme?: {
    /** A body brings its own. */
    readonly discretisation?: Choice<Discretisation>;
    discretise(): Discretisation;
    readonly integrator: Choice<Integrator>;
  };
  /** There where `mesh` is this rank's part. */
  readonly division?: Division;
  /** Its sections, for the resolved case. */
  readonly sections: Mapping;
}

const PHYSICS_KEYS = ['discretisation', 'discretization', 'integrator', 'initial', 'bodyForce', 'source'];

/** Reads as much of a domain as its faults allow, so that they are all found in one go. */
export function planDomain(
  scope: Scope,
  name: string,
  raw: unknown,
  coupled: readonly string[],
): DomainPlan | undefined {
  const { context } = scope;
  const { problems } = context;
  const path = ['domains', name];
  if (!isMapping(raw)) return problems.add(path, 'a domain has keys such as "mesh" and "material".');
  const extensions = context.catalogue.materialRegistries.map(({ name }) => name);
  const keys = [...Object.keys(domainSections), ...extensions, 'body'];
  for (const [key, value] of Object.entries(raw))
    if (!keys.includes(key)) refuseKey(context, key, value, keys, path);
  context.namedFaces = [];
  const misspelt = problems.within(path);

  const loaded =
    raw.mesh === undefined && misspelt ? undefined : loadMesh(scope, raw.mesh, [...path, 'mesh']);
  if (loaded) provideMesh(scope, loaded.mesh);

  if (raw.material === undefined && misspelt) problems.excuse([...path, 'material']);
  else if (raw.material === undefined && [...PHYSICS_KEYS, ...extensions].some((key) => key in raw)) {
    problems.add([...path, 'material'], 'this is required, except in a domain that only moves its mesh.');
  }
  const materialChoice = read(context, domainSections.material, raw.material, [...path, 'material']);
  // Without a mesh, a material of any dimension still tells which keys and names are right.
  scope.provide(tokens.dimension, context.dimension ?? 3);
  const plain = materialChoice && problems.attempt(path, () => scope.create(materialChoice));
  const { material, added } = extendMaterial(scope, plain, raw, path);
  if (material) provideMaterial(scope, material);

  const follows = coupled.length > 0 && material?.coupledBoundary !== undefined;
  const moves =
    follows || movesABoundary(raw.boundaries) || (raw.mover !== undefined && raw.mover !== 'auto');
  context.coupled = follows;
  context.moving = follows || (moves && !context.steady);

  const physics = material && readPhysics(scope, material, raw, path);
  const { boundaries, resolved } = loadBoundaries(scope, raw.boundaries, [...path, 'boundaries'], coupled);
  scope.provide(tokens.conditions, { initial: {}, ...physics, boundaries });
  const constraints = moves && loaded ? new BoundaryConstraints(loaded.mesh, boundaries) : undefined;
  if (constraints) scope.provide(tokens.constraints, constraints);
  const mover = moves ? read(context, domainSections.mover, raw.mover, [...path, 'mover']) : undefined;
  if (follows) requireFollowing(context, mover);
  const chosen = raw.material === undefined ? undefined : readScheme(scope, raw, path);
  const scheme = chosen && { ...chosen, discretise: () => scope.create(chosen.discretisation) };

  const sections = {
    mesh: loaded?.resolved,
    material: materialChoice,
    ...added,
    ...chosen,
    mover,
    ...physics,
    boundaries: resolved,
  };
  return loaded && { name, scope, mesh: loaded.mesh, mover, constraints, scheme, sections };
}

/** A mover that never asks where the boundaries are would leave a structure behind. */
function requireFollowing({ problems, catalogue }: Scope['context'], mover?: Choice<Mover>): void {
  const follows = ({ inject = {} }: Entry<Mover>): boolean =>
    Object.values(inject).includes(tokens.constraints);
  const entry = mover?.selection?.entry;
  if (!entry || follows(entry)) return;
  const others = catalogue
    .entries(entry.registry)
    .filter(follows)
    .map(({ name }) => name);
  problems.add(
    mover.path,
    `the mover "${entry.name}" cannot follow a structure. Use ${listed(others, 'or')}.`,
  );
}

/** Applies the keys that plugins add to a domain. One at fault leaves the material as it was. */
function extendMaterial(
  scope: Scope,
  plain: Material | undefined,
  raw: Mapping,
  path: Path,
): { material?: Material; added: Mapping } {
  const added: Mapping = {};
  let material = plain;
  for (const { name, schema } of scope.context.catalogue.materialRegistries) {
    if (!material || raw[name] === undefined) continue;
    const inner = scope.with(tokens.material, material);
    const choice = read(inner.context, schema, raw[name], [...path, name]);
    material = (choice && scope.context.problems.attempt(path, () => inner.create(choice))) ?? material;
    added[name] = choice;
  }
  return { material, added };
}

export function provideMesh(scope: Scope, mesh: Mesh): void {
  scope.provide(tokens.mesh, mesh);
  Object.assign(scope.context, {
    mesh,
    dimension: mesh.dimension,
    shapes: mesh.blocks.map(({ shape }) => shape),
  });
}

function provideMaterial(scope: Scope, material: Material): void {
  scope.provide(tokens.material, material);
  scope.context.material = material;
  scope.context.fields = material.fields;
  scope.context.createState = (choice) => scope.create(choice);
}

function readPhysics(
  { context }: Scope,
  material: Material,
  raw: Mapping,
  path: Path,
): Omit<Conditions, 'boundaries'> {
  const { problems } = context;
  const initialPath = [...path, 'initial'];
  const initial = read(context, domainSections.initial, raw.initial, initialPath) ?? {};
  if (context.mesh && !problems.within(initialPath))
    problems.attempt(initialPath, () => material.checkInitial(initial));

  const takes = { bodyForce: material.takesBodyForce, source: material.balances };
  for (const [key, taken] of Object.entries(takes)) {
    if (!taken && key in raw) problems.add([...path, key], `this material's equations take no ${key}.`, true);
  }
  const balances = { ...context, fields: material.balances, createState: undefined };
  return {
    initial,
    bodyForce: read(context, domainSections.bodyForce, raw.bodyForce, [...path, 'bodyForce']),
    source: material.balances && read(balances, domainSections.source, raw.source, [...path, 'source']),
  };
}

function readScheme(
  { context }: Scope,
  raw: Mapping,
  path: Path,
): { discretisation: Choice<Discretisation>; integrator: Choice<Integrator> } | undefined {
  const key = 'discretization' in raw ? 'discretization' : 'discretisation';
  if (key === 'discretization' && 'discretisation' in raw) {
    context.problems.add([...path, key], 'this is given in both spellings. Remove one.', true);
  }
  const discretisation = read(context, discretisations.choice(), raw[key], [...path, key]);
  const integrator = read(context, domainSections.integrator, raw.integrator, [...path, 'integrator']);
  return discretisation && integrator && { discretisation, integrator };
}
