import { InputError, type Compute } from '@kinemesh/compute';
import { AlreadyReported, OptionError } from '../case/problems.js';
import { selectDefault } from '../case/read-component.js';
import { read } from '../case/reader.js';
import type { Coupler, Coupling } from '../contracts/coupler.js';
import type { FinerMoves } from '../contracts/finer-moves.js';
import type { Choice } from '../registry/registry.js';
import { holding } from '../registry/support.js';
import type { StateStore } from '../run/state-store.js';
import type { DomainPlan } from '../setup/domain-plan.js';
import type { Domain } from '../setup/domain.js';
import { listed } from '../text/suggest.js';
import type { Scope } from '../wiring/scope.js';
import { tokens } from '../wiring/tokens.js';
import { CoupledDomains } from './coupled-domains.js';
import { CoupledNodes, interfaceMesh } from './coupled-nodes.js';
import { WalledFluids } from './fluids.js';
import { layOut, shortestEdge, type Layout } from './layout.js';
import { Link } from './link.js';
import type { InterfacePlan } from './plan.js';
import { LinkedStructures } from './structures.js';
import { Wall } from './wall.js';

export interface Wiring {
  readonly run: Scope;
  readonly compute: Compute;
  readonly store: StateStore;
  planOf(domain: string): DomainPlan;
  /** Creates a domain, the first time that it is asked for. */
  domainOf(name: string): Domain;
}

function linkStructures(
  { interfaces, dimension, nodeCount }: Layout,
  { run, store, planOf, domainOf }: Wiring,
): LinkedStructures {
  const { problems } = run.context;
  const linked = new Map<Domain, Link[]>();
  for (const placed of interfaces) {
    const domain = domainOf(placed.structure.domain);
    const meshes = { fluid: interfaceMesh(planOf(placed.fluid.domain)), structure: domain.mesh };
    problems.attempt(['coupling', 'interfaces', placed.name], () => {
      const form = domain.discretisation?.forms.secondOrder;
      if (!form)
        throw new OptionError('between', `"${domain.name}" is no structure: it cannot be loaded and moved.`);
      if (meshes.fluid.dimension !== dimension || domain.mesh.dimension !== dimension) {
        throw new OptionError('between', 'coupled domains must all have the same dimension.');
      }
      linked.set(domain, [
        ...(linked.get(domain) ?? []),
        new Link(placed, run.create(placed.transfer), form, meshes),
      ]);
    });
  }
  if (problems.list.length > 0) throw new AlreadyReported();

  const state = store.scope('coupling.structures');
  const structures = new LinkedStructures(
    linked,
    state.array('loads', new Float64Array(dimension * nodeCount)),
  );
  state.onRestore(() => structures.load(structures.loads));
  return structures;
}

function whoOffers({ context: { catalogue } }: Scope, move: keyof FinerMoves): string {
  const offering = catalogue.registries
    .flatMap((registry) => catalogue.entries(registry))
    .filter(({ offers }) => holding(offers).includes(move))
    .map(({ registry, name }) => `the ${registry.singular} "${name}"`);
  return offering.length > 0 ? `It is offered by ${listed(offering)}.` : 'Nothing that is loaded offers it.';
}

/** A fluid's mesh starts where the structures' initial displacement puts it. */
function wallFluids(
  { interfaces, slots }: Layout,
  displacement: Float64Array,
  { run, compute, store, planOf, domainOf }: Wiring,
): WalledFluids {
  const parts = [...slots].map(([name, slotOf]) => {
    const nodes = new CoupledNodes(planOf(name), slotOf);
    nodes.displace(displacement);
    const domain = domainOf(name);
    if (domain.geometry.staged && nodes.whole.displacement.some((offset) => offset !== 0))
      throw new InputError(
        `the structure starts displaced, but the mover of "${name}" gives only velocities, so it cannot bring the mesh there. ` +
          'Mesh the displaced shape, or use a mover that gives positions.',
      );
    const own = interfaces.filter(({ fluid }) => fluid.domain === name);
    const walls = own.map(({ fluid: { faces }, ambientPressure }) => {
      const { division } = domain;
      const wallOn = (which: 'owned' | 'held'): Wall =>
        new Wall(domain, division?.facesAmong(faces, which) ?? faces, nodes.slotOf, ambientPressure, compute);
      const owned = wallOn('owned');
      return { owned, held: division ? wallOn('held') : owned };
    });
    return { domain, nodes, walls };
  });
  return new WalledFluids(parts, store.scope('coupling.fluids'), (move) => whoOffers(run, move));
}

function checkMoves(choice: Choice<Coupler>, fluids: WalledFluids, { context }: Scope): void {
  const { entry } = (choice.selection ??= selectDefault(context, choice, read)) ?? {};
  const move = entry?.needs?.move;
  const lacking = move && fluids.domains.find((_, f) => !fluids.moves[f][move]);
  if (!lacking) return;
  throw new InputError(
    `the coupler "${entry.name}" needs the finer move "${move}" of its fluids, which "${lacking.name}" does not offer as it is. ` +
      fluids.whoOffers(move),
  );
}

/** Creates the coupled domains, structures first, and the coupler over them. */
export function wireCoupling(
  plans: readonly InterfacePlan[],
  choice: Choice<Coupler>,
  wiring: Wiring,
): CoupledDomains {
  const { run, planOf } = wiring;
  const layout = layOut(plans, (name) => interfaceMesh(planOf(name)));
  const { dimension, nodeCount, interfaces, slots } = layout;
  const structures = linkStructures(layout, wiring);
  const displacement = new Float64Array(dimension * nodeCount);
  structures.displacement(displacement);
  const fluids = wallFluids(layout, displacement, wiring);

  const spacing = Math.min(
    ...[...slots].map(([name, slotOf]) => shortestEdge(interfaceMesh(planOf(name)), slotOf.keys())),
  );
  const coupling: Coupling = {
    dimension,
    size: displacement.length,
    interfaces: interfaces.map(({ name, first, nodes }) => ({
      name,
      from: dimension * first,
      to: dimension * (first + nodes.length),
    })),
    extent: Math.max(
      spacing,
      ...interfaces.map(({ points }) => points.reduce((most, x) => Math.max(most, Math.abs(x)), 0)),
    ),
    spacing,
    fluids,
    structures,
  };
  run.provide(tokens.coupling, coupling);
  run.context.problems.attempt(choice.path, () => checkMoves(choice, fluids, run));
  if (run.context.problems.list.length > 0) throw new AlreadyReported();
  return new CoupledDomains([...fluids.domains, ...structures.domains], coupling, run.create(choice));
}
