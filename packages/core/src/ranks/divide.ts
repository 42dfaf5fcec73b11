import { cellsAtBoundary, layersAround, placesAmong, submesh, UNREACHED } from '@kinemesh/mesh';
import type { Submesh } from '@kinemesh/mesh';
import { AlreadyReported, type Path } from '../case/problems.js';
import { selectDefault } from '../case/read-component.js';
import { read } from '../case/reader.js';
import type { Boundary, Conditions } from '../contracts/conditions.js';
import type { Mover, PositionMover } from '../contracts/mover.js';
import { BoundaryConstraints } from '../motion/node-constraints.js';
import { Choice, type Entry } from '../registry/registry.js';
import { provideMesh, type DomainPlan } from '../setup/domain-plan.js';
import type { MonitorPlan } from '../setup/monitors.js';
import type { Scope } from '../wiring/scope.js';
import { tokens } from '../wiring/tokens.js';
import { PartConstraints, throughShell, withGhostsFilled, type Shell } from './part-motion.js';
import { MeshPartition, type WholeMesh } from './partition.js';
import type { Ranks } from './ranks.js';

/** With fewer cells for each rank, a part would be little but ghosts. */
const FEWEST_CELLS = 8;
/** A monitor that asks for none of these sees nothing that is divided. */
const DIVIDED: readonly unknown[] = [tokens.mesh, tokens.view, tokens.geometry, tokens.discretisation];

/** What a domain keeps of its division among the ranks. */
export interface Division {
  readonly method: string;
  readonly overlap: number;
  readonly partition: MeshPartition;
  /** There where the mesh moves. */
  readonly shell?: Shell;
  /** The rank's own faces among some of the whole mesh, as its mesh numbers them; or all that it holds. */
  facesAmong(faces: Int32Array, which: 'owned' | 'held'): Int32Array;
  createMover(): Mover;
  /** Lets go of the whole mesh. */
  seal(): void;
}

/** The entries that see the mesh itself. Fluxes, materials and the like are local to a point or a face. */
function entriesOnMesh({ scope, mover, scheme }: DomainPlan, monitors: readonly MonitorPlan[]): Entry[] {
  const decided = (choice?: Choice<unknown>): Entry[] => {
    if (!choice) return [];
    choice.selection ??= selectDefault(scope.context, choice, read);
    if (!choice.selection) throw new AlreadyReported();
    return [choice.selection.entry];
  };
  return [
    ...decided(scheme?.discretisation),
    ...decided(mover),
    ...(scheme?.integrator.selection ? decided(scheme.integrator) : []),
    ...monitors
      .flatMap((monitor) => (monitor.scope === scope ? decided(monitor.choice) : []))
      .filter(({ inject = {} }) => Object.values(inject).some((token) => DIVIDED.includes(token))),
  ];
}

function whyWhole({ mesh, scope }: DomainPlan, entries: readonly Entry[], ranks: Ranks): string | undefined {
  const { material } = scope.context;
  const unfit = entries.find(({ overlap }) => overlap === undefined);
  if (unfit) return `the ${unfit.registry.singular} "${unfit.name}" does not work on a divided mesh`;
  if (material && !material.cutBoundary) return 'its material has no condition for the faces between ranks';
  if (mesh.cellCount < FEWEST_CELLS * ranks.size) return `it has only ${mesh.cellCount} cells`;
  return undefined;
}

/** The case's boundaries as far as a rank holds them, and the faces where its mesh was cut off. */
function partBoundaries(
  scope: Scope,
  own: Submesh,
  whole: readonly Boundary[],
  held: (faces: Int32Array) => Int32Array,
  path: Path,
): Boundary[] {
  const { material } = scope.context;
  const first = own.faces.length;
  const cut = {
    name: 'between ranks',
    faces: new Int32Array(own.mesh.boundaryFaces.count - first).map((_, k) => first + k),
    condition: material && scope.create(new Choice(material.boundaries, path, [material.cutBoundary!])),
    cut: true,
  };
  const kept = whole.map((boundary) => ({ ...boundary, faces: held(boundary.faces) }));
  return [...kept, cut].filter(({ faces }) => faces.length > 0);
}

function shellOf(
  ranks: Ranks,
  whole: WholeMesh,
  own: Submesh,
  boundaries: readonly Boundary[],
): Shell & { partition: MeshPartition } {
  const keeps = cellsAtBoundary(whole.mesh);
  for (const cell of own.cells) keeps[cell] = 1;
  const shell = submesh(whole.mesh, (cell) => keeps[cell] === 1, 'unlisted');
  const places = placesAmong(whole.mesh.nodeCount, shell.nodes);
  return {
    mesh: shell.mesh,
    constraints: new BoundaryConstraints(shell.mesh, boundaries),
    nodeOf: own.nodes.map((node) => places[node]),
    partition: new MeshPartition(ranks, shell, whole),
  };
}

function providePartition(scope: Scope, partition: MeshPartition): void {
  scope.provide(tokens.partition, partition);
  scope.provide(tokens.communicator, partition.nodes);
}

// Made apart from `divide`, so that its functions cannot keep the whole mesh alive.
function divisionOf(
  { scope, mover }: Pick<DomainPlan, 'scope' | 'mover'>,
  own: Submesh,
  parts: Pick<Division, 'method' | 'overlap' | 'partition'> & { shell?: ReturnType<typeof shellOf> },
): Division {
  const { partition, shell } = parts;
  const placeOf = new Map(Array.from(own.faces, (face, place) => [face, place]));
  const ownsCell = partition.cells.owned(own.cells.length)!;
  return {
    ...parts,
    facesAmong: (faces, which) =>
      faces
        .map((face) => placeOf.get(face) ?? -1)
        .filter((face) => face >= 0 && (which === 'held' || ownsCell[own.mesh.boundaryFaces.cell[face]])),
    createMover() {
      const { needs, overlap } = mover!.selection!.entry;
      if (!needs?.wholeBoundary) {
        const made = scope.create(mover!);
        return overlap === 0 ? made : withGhostsFilled(made, partition.nodes);
      }
      const around = scope.with(tokens.constraints, shell!.constraints);
      provideMesh(around, shell!.mesh);
      providePartition(around, shell!.partition);
      return throughShell(around.create(mover!) as PositionMover, shell!);
    },
    seal() {
      partition.seal();
      shell?.partition.seal();
    },
  };
}

/**
 * Turns the plan of a whole domain into that of this rank's part, and its scope with it. A domain that cannot be
 * divided stays whole, and every rank solves it alike; `reason` then says why.
 */
export function divide(
  plan: DomainPlan,
  monitors: readonly MonitorPlan[],
  ranks: Ranks,
): { plan: DomainPlan; reason?: string } {
  const { name, scope, mesh, mover } = plan;
  if (ranks.size === 1 || mesh.cellCount === 0) return { plan };
  const entries = entriesOnMesh(plan, monitors);
  const reason = whyWhole(plan, entries, ranks);
  if (reason) return { plan, reason };

  const overlap = Math.max(1, ...entries.map((entry) => entry.overlap!));
  const { owners, method } = ranks.partition(mesh);
  const layers = layersAround(mesh, (cell) => owners[cell] === ranks.rank, overlap);
  const whole = { mesh, owners, isOutermost: (cell: number): boolean => layers[cell] >= overlap };
  const own = submesh(mesh, (cell) => layers[cell] !== UNREACHED, 'boundary');
  const partition = new MeshPartition(ranks, own, whole);
  const conditions: Conditions = scope.get(tokens.conditions);
  const shell = mover && shellOf(ranks, whole, own, conditions.boundaries);
  const division = divisionOf({ scope, mover }, own, { method, overlap, partition, shell });

  const held = (faces: Int32Array): Int32Array => division.facesAmong(faces, 'held');
  const boundaries = partBoundaries(scope, own, conditions.boundaries, held, ['domains', name, 'boundaries']);
  const constraints = shell && new PartConstraints(own.mesh, shell);
  provideMesh(scope, own.mesh);
  providePartition(scope, partition);
  scope.provide(tokens.conditions, { ...conditions, boundaries });
  if (constraints) scope.provide(tokens.constraints, constraints);
  for (const named of scope.context.namedFaces ?? []) named.faces = division.facesAmong(named.faces, 'owned');
  return { plan: { ...plan, mesh: own.mesh, constraints, division } };
}
