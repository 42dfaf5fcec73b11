import { constantExpression } from '@kinemesh/compute';
import { faceCentre, type Mesh } from '@kinemesh/mesh';
import type { Context } from '../case/context.js';
import { showValue, type Path } from '../case/problems.js';
import { readComponent } from '../case/read-component.js';
import { refuseKey } from '../case/read-expression.js';
import { facesNamed } from '../case/read-marked.js';
import { read } from '../case/reader.js';
import { motionSchema } from '../case/schema.js';
import { longForm } from '../case/settings.js';
import { written } from '../case/written.js';
import { isMapping, type Mapping } from '../case/yaml-source.js';
import type { Boundary, BoundaryMotion } from '../contracts/conditions.js';
import { rigidDisplacement } from '../motion/rigid.js';
import { showPoint } from '../text/format.js';
import { listed } from '../text/suggest.js';
import type { Scope } from '../wiring/scope.js';

/** Whether any boundary is made to move. It is asked before anything else is read, since it limits the choices. */
export function movesABoundary(raw: unknown): boolean {
  return isMapping(raw) && Object.values(raw).some((entry) => isMapping(entry) && isMapping(entry.motion));
}

/** Reads a domain's `boundaries` section, and gives every boundary face its condition. */
export function loadBoundaries(
  scope: Scope,
  raw: unknown,
  path: Path,
  coupled: readonly string[],
): { boundaries: Boundary[]; resolved: Mapping } {
  const { problems, material, mesh } = scope.context;
  if (raw !== undefined && !isMapping(raw)) {
    problems.add(path, `expected a condition under each boundary's name, but found ${showValue(raw)}.`);
  }
  const entries = isMapping(raw) ? { ...raw } : {};
  // A coupled boundary needs no entry, and `default` does not reach it.
  for (const name of coupled) {
    if (mesh?.boundaries.has(name)) entries[name] ??= material?.coupledBoundary ?? {};
    else problems.excuse(path);
  }
  const faces = assignFaces(scope.context, Object.keys(entries), path);
  const unnamed = faces.get('default');
  if (mesh && unnamed?.length && !('default' in entries)) {
    if (material && !material.defaultBoundary) problems.add(path, uncoveredFaces(mesh, unnamed), true);
    else entries.default = {};
  }

  const boundaries: Boundary[] = [];
  const resolved = Object.entries(entries).map(([name, entry]) => {
    const { boundary, spelling } = loadBoundary(scope, entry, [...path, name]);
    const own = faces.get(name);
    if (coupled.includes(name) && boundary.motion)
      problems.add([...path, name, 'motion'], 'a coupled boundary moves with its structure.', true);
    const follows = coupled.includes(name) && material?.coupledBoundary;
    if (follows && boundary.condition && material.isWall?.(boundary.condition) === false)
      problems.add(
        [...path, name],
        'this condition lets the fluid through, but a coupled boundary is the surface of a structure. Use wall or slip-wall.',
      );
    if (own?.length)
      boundaries.push({ name, faces: own, ...boundary, ...(follows && { motion: { kind: 'coupled' } }) });
    return [name, spelling];
  });
  return { boundaries, resolved: Object.fromEntries(resolved) };
}

function loadBoundary(
  scope: Scope,
  raw: unknown,
  path: Path,
): { boundary: Pick<Boundary, 'condition' | 'motion'>; spelling: unknown } {
  const { context } = scope;
  const { material, problems } = context;
  const { motion: rawMotion, ...rest } = isMapping(raw) ? raw : { type: raw, motion: undefined };
  const motion = rawMotion === undefined ? undefined : readMotion(context, rawMotion, [...path, 'motion']);
  if (!material) {
    if (!problems.within([...path.slice(0, 2), 'material'])) {
      for (const [key, value] of Object.entries(rest)) refuseKey(context, key, value, ['motion'], path);
    }
    return { boundary: { condition: undefined, motion }, spelling: raw };
  }

  const kind = {
    registry: material.boundaries,
    defaults: material.defaultBoundary ? [material.defaultBoundary] : [],
  };
  const choice = readComponent(context, kind, isMapping(raw) ? rest : raw, path, read, ['motion']);
  const condition =
    choice && !problems.within(path) ? problems.attempt(path, () => scope.create(choice)) : undefined;
  const spelling = motion
    ? { ...(longForm('type', written(choice)) as Mapping), motion: rawMotion }
    : written(choice);
  return { boundary: { condition, motion }, spelling };
}

function readMotion(context: Context, raw: unknown, path: Path): BoundaryMotion | undefined {
  const { problems, dimension = 3 } = context;
  const motion = read(context, motionSchema, raw, path);
  if (!motion) return undefined;
  if (motion === 'slide') return { kind: 'slide' };
  if (problems.within(path)) return undefined;
  if (motion.displacement) {
    if (Object.keys(motion).length > 1)
      return problems.add(path, 'give a displacement or a rigid motion, not both.');
    return { kind: 'prescribed', displacement: motion.displacement };
  }

  const zero = constantExpression(0);
  const { angle = zero, about = [], axis = [0, 0, 1] } = motion;
  const { translation = Array.from({ length: dimension }, () => zero) } = motion;
  const length = Math.hypot(...axis);
  if (!motion.angle && !motion.translation)
    return problems.add(path, 'give a displacement, an angle or a translation.');
  if (motion.angle && dimension === 1) return problems.add([...path, 'angle'], 'nothing can turn in 1-D.');
  if (length === 0) return problems.add([...path, 'axis'], 'an axis cannot be zero.');
  if (dimension === 2 && Math.abs(axis[2]) !== length)
    return problems.add([...path, 'axis'], 'in 2-D the axis is z.');
  const displacement = rigidDisplacement({ angle, about, axis: axis.map((x) => x / length), translation });
  return { kind: 'prescribed', displacement };
}

/** The faces of each name; under `default`, those of none. */
function assignFaces(context: Context, names: readonly string[], path: Path): Map<string, Int32Array> {
  const { mesh, problems } = context;
  const assigned = new Map<string, Int32Array>();
  const owners: (string | undefined)[] = Array.from({ length: mesh?.boundaryFaces.count ?? 0 });
  for (const name of names.filter((key) => key !== 'default')) {
    const faces = facesNamed(context, name, [...path, name], true);
    if (!faces) continue;
    const rival = faces.find((face) => owners[face] !== undefined);
    if (rival !== undefined) {
      problems.add(
        [...path, name],
        `"${name}" shares faces with "${owners[rival]}", and a face takes one condition.`,
        true,
      );
    }
    for (const face of faces) owners[face] = name;
    assigned.set(name, faces);
  }
  // After a misspelt name, the faces that it meant would be reported again as bare.
  const unnamed = problems.within(path)
    ? []
    : [...owners.keys()].filter((face) => owners[face] === undefined);
  return assigned.set('default', Int32Array.from(unnamed));
}

function uncoveredFaces(mesh: Mesh, faces: Int32Array): string {
  const bare = new Set(faces);
  const names = [...mesh.boundaries]
    .filter(([name, own]) => !mesh.auxiliaryNames?.has(name) && own.some((face) => bare.has(face)))
    .map(([name]) => `"${name}"`);
  const near = showPoint(faceCentre(mesh, faces[0]));
  const where = names.length > 0 ? `on ${listed(names)}` : `in no named boundary, the first at ${near}`;
  return `${faces.length} faces ${where} have no condition. Give them one, or add a "default".`;
}
