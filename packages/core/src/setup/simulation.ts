import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Parameters, type Compute } from '@kinemesh/compute';
import { singleRank } from '@kinemesh/linalg';
import type { CaseDocument } from '../case/document.js';
import { AlreadyReported, Problems, showValue } from '../case/problems.js';
import { readExpression } from '../case/read-expression.js';
import { read } from '../case/reader.js';
import { CASE_FORMAT, caseSchema, outputSchema, timeSchema, type OutputSettings } from '../case/schema.js';
import { longForm } from '../case/settings.js';
import { written } from '../case/written.js';
import { isMapping, type Mapping } from '../case/yaml-source.js';
import { createHooks, type Hooks } from '../contracts/hooks.js';
import type { TimeSettings } from '../contracts/integrator.js';
import type { CoupledDomains } from '../coupling/coupled-domains.js';
import { CouplingPlan } from '../coupling/plan.js';
import { wireCoupling } from '../coupling/wire.js';
import { meshIdentity } from '../output/identity.js';
import { divide } from '../ranks/divide.js';
import { undivided } from '../ranks/partition.js';
import { Ranks } from '../ranks/ranks.js';
import type { Catalogue } from '../registry/catalogue.js';
import { StateStore } from '../run/state-store.js';
import { Scope } from '../wiring/scope.js';
import { tokens, type Log } from '../wiring/tokens.js';
import { isBody, planBody } from './body-plan.js';
import { planDomain, type DomainPlan } from './domain-plan.js';
import { Domain } from './domain.js';
import { createMonitors, planMonitor, writtenMonitor, type NamedMonitor } from './monitors.js';

const DEFAULT_TOLERANCE = 1e-8;

/** What a run is given from outside its case. */
export interface Environment {
  readonly catalogue: Catalogue;
  readonly compute: Compute;
  readonly log: Log;
  /** By default this process runs alone. */
  readonly ranks?: Ranks;
}

/** A case, wired and at its initial state. */
export interface Simulation extends Environment {
  readonly ranks: Ranks;
  readonly document: CaseDocument;
  readonly title: string;
  readonly time: TimeSettings;
  readonly output: OutputSettings;
  readonly domains: readonly Domain[];
  readonly coupled?: CoupledDomains;
  /** What a step advances: the coupled domains as one, and each of the others. */
  readonly parts: readonly (Domain | CoupledDomains)[];
  readonly monitors: readonly NamedMonitor[];
  readonly hooks: Hooks;
  readonly store: StateStore;
  /** The case with every default filled in. It runs as it stands. */
  readonly resolved: Mapping;
  /** What tells each domain's whole mesh from another. */
  readonly meshIdentities: Mapping;
}

/** The container of a run, before any domain. */
export function runScope(
  { catalogue, compute, log }: Environment,
  {
    directory = '.',
    parameters = new Parameters({}),
    problems = new Problems(),
    store = new StateStore(),
  } = {},
): Scope {
  const scope = new Scope({ catalogue, parameters, directory, problems }, store);
  scope.provide(tokens.compute, compute);
  scope.provide(tokens.log, log);
  scope.provide(tokens.partition, undivided);
  scope.provide(tokens.communicator, singleRank);
  return scope;
}

/** Checks a case and wires it. Throws one `InputError` that tells every problem found. */
export function setUp(document: CaseDocument, environment: Environment): Simulation {
  const { data, directory } = document;
  const { ranks = new Ranks(), log } = environment;
  const problems = new Problems();
  const store = new StateStore();
  const hooks = createHooks();
  const stopAtProblems = (): void => {
    if (problems.list.length > 0) throw document.error(problems.list);
  };

  if (document.warning) log.warn(document.warning);
  problems.list.push(...document.idleParameters());
  const definitions = readParameters(data.parameters, problems);
  const parameters = problems.attempt(['parameters'], () => new Parameters(definitions));
  const run = runScope(environment, { directory, parameters, problems, store });
  const { context } = run;
  if (!parameters) stopAtProblems();
  for (const name of Object.keys(definitions)) readExpression(context, name, ['parameters', name]);

  const top = read(context, caseSchema, data, []);
  if (problems.within(['format']))
    throw document.error(problems.list.filter(({ path }) => path[0] === 'format'));
  const given = problems.within(['time'])
    ? undefined
    : read(context, timeSchema, longForm('time', data.time), ['time']);
  const time = {
    steady: false,
    ...given,
    end: given?.end ?? Infinity,
    tolerance: given?.tolerance ?? DEFAULT_TOLERANCE,
  };
  const output = read(context, outputSchema, data.output ?? {}, ['output']) ?? {};
  context.steady = given?.steady;
  run.provide(tokens.hooks, hooks);
  run.provide(tokens.time, time);

  const rawDomains = isMapping(data.domains) ? data.domains : {};
  const scopes = new Map(Object.keys(rawDomains).map((name) => [name, run.child()]));
  if (top && scopes.size === 0) problems.add(['domains'], 'a case needs at least one domain.');
  const coupling = new CouplingPlan(run, scopes, data.coupling);
  let plans = planDomains(scopes, rawDomains, coupling);
  const interfaces = coupling.interfaces();
  const rawMonitors = isMapping(data.monitors) && scopes.size > 0 ? Object.entries(data.monitors) : [];
  const monitorPlans = rawMonitors.flatMap(([name, raw]) => planMonitor(run, scopes, name, raw) ?? []);
  stopAtProblems();

  // From here on ranks work together, so one cannot go on to gather more problems while the others wait for it.
  if (ranks.size > 1) problems.onFirst = stopAtProblems;
  const meshIdentities = Object.fromEntries(plans.map(({ name, mesh }) => [name, meshIdentity(mesh)]));
  plans = plans.map((whole) => {
    const { plan, reason } = divide(whole, monitorPlans, ranks);
    const isStructure = interfaces.some(({ structure }) => structure.domain === plan.name);
    if (reason && !isStructure) log.warn(`Every rank solves the whole of "${plan.name}", because ${reason}.`);
    return plan;
  });

  const created = new Map<string, Domain>();
  const planOf = (name: string): DomainPlan => plans.find((plan) => plan.name === name)!;
  const domainOf = (name: string): Domain => {
    const domain =
      created.get(name) ??
      problems.attempt(['domains', name], () => new Domain(planOf(name), environment.compute, store));
    if (!domain) throw new AlreadyReported();
    created.set(name, domain);
    return domain;
  };
  const { section } = coupling;
  const wiring = { run, compute: environment.compute, store, planOf, domainOf };
  const coupled =
    section && problems.attempt(['coupling'], () => wireCoupling(interfaces, section.coupler, wiring));
  stopAtProblems();
  const domains = plans.flatMap(({ name }) => problems.attempt([], () => domainOf(name)) ?? []);
  stopAtProblems();
  const ownColumns = [
    'step',
    'time',
    ...(coupled?.monitor.columns ?? []),
    ...(time.steady ? ['residual'] : []),
  ];
  const monitors = [...createMonitors(monitorPlans, ownColumns), ...(coupled ? [coupled.monitor] : [])];
  stopAtProblems();
  for (const { division } of plans) division?.seal();

  const resolved = written({
    format: CASE_FORMAT,
    title: top?.title,
    plugins: top?.plugins?.map((specifier) => fromAnywhere(specifier, directory)),
    parameters: data.parameters,
    domains: Object.fromEntries(plans.map(({ name, sections }) => [name, sections])),
    coupling: coupling.section,
    time: { ...given, tolerance: time.steady ? time.tolerance : undefined },
    monitors: Object.fromEntries(monitorPlans.map((plan) => [plan.name, writtenMonitor(plan)])),
    output,
  }) as Mapping;
  const title = top?.title ?? document.name;
  return {
    ...environment,
    ranks,
    document,
    title,
    time,
    output,
    domains,
    coupled,
    parts: [...(coupled ? [coupled] : []), ...domains.filter((domain) => !coupled?.domains.includes(domain))],
    monitors,
    hooks,
    store,
    resolved,
    meshIdentities,
  };
}

/** A plugin's path, made to hold from the folder of results too. A package keeps its name. */
function fromAnywhere(specifier: string, directory: string): string {
  const path = resolve(directory, specifier);
  return specifier.startsWith('.') || existsSync(path) ? path : specifier;
}

/** Bodies are read last, since they take their dimension from the meshes. */
function planDomains(scopes: ReadonlyMap<string, Scope>, raw: Mapping, coupling: CouplingPlan): DomainPlan[] {
  const meshed = [...scopes].map(([name, scope]) =>
    isBody(raw[name]) ? undefined : planDomain(scope, name, raw[name], coupling.boundariesOf(name)),
  );
  const dimension = meshed.find((plan) => plan)?.mesh.dimension;
  return [...scopes].flatMap(([name, scope], d) => {
    const section = raw[name];
    return (isBody(section) ? planBody(scope, name, section, dimension) : meshed[d]) ?? [];
  });
}

function readParameters(raw: unknown, problems: Problems): Record<string, string | number> {
  const entries = Object.entries(isMapping(raw) ? raw : {}).map(([name, value]) => {
    if (typeof value === 'string' || typeof value === 'number') return [name, value];
    problems.add(
      ['parameters', name],
      `a parameter is a number or an expression, but this is ${showValue(value)}.`,
    );
    return [name, 1];
  });
  return Object.fromEntries(entries);
}
