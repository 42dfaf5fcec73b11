import 'reflect-metadata';
import { InputError } from '@kinemesh/compute';
import { accounted, type LinearSolver } from '@kinemesh/linalg';
import { Container } from 'inversify';
import type { Context } from '../case/context.js';
import { AlreadyReported, showPath } from '../case/problems.js';
import { checkSupport, selectDefault } from '../case/read-component.js';
import { read } from '../case/reader.js';
import { linearSolvers } from '../registry/registries.js';
import type { Choice, Selection } from '../registry/registry.js';
import type { StateStore } from '../run/state-store.js';
import type { Token } from './token.js';
import { tokens, type Components } from './tokens.js';

const COMPONENT = Symbol.for('kinemesh.component');

/** The container of a run or of a domain, with what is known of it. It turns choices into components. */
export class Scope implements Components {
  private readonly container: Container;

  constructor(
    readonly context: Context,
    private readonly store: StateStore,
    parent?: Scope,
  ) {
    this.container = new Container({ parent: parent?.container });
  }

  child(): Scope {
    return new Scope({ ...this.context }, this.store, this);
  }

  provide<Service>(token: Token<Service>, service: Service): void {
    if (this.container.isCurrentBound(token)) this.container.unbind(token);
    this.container.bind<Service>(token).toConstantValue(service);
  }

  get<Service>(token: Token<Service>): Service {
    return this.container.get<Service>(token);
  }

  /** Whether a component created here could ask for a service. */
  offers(token: Token<unknown>): boolean {
    return token === tokens.components || token === tokens.state || this.container.isBound(token);
  }

  with<Service>(token: Token<Service>, service: Service): Scope {
    const scope = this.child();
    scope.provide(token, service);
    if (token === tokens.material) scope.context.material = scope.container.get(tokens.material);
    return scope;
  }

  /** Any complaint goes on the list of problems, against the component's place in the case. */
  create<Component>(choice: Choice<Component>): Component {
    const { context } = this;
    const known = context.problems.list.length;
    choice.selection ??= selectDefault(context, choice, read);
    const { selection, path } = choice;
    if (selection && context.problems.list.length === known && checkSupport(context, selection.entry, path)) {
      const made = context.problems.attempt(path, () => ({
        component: this.construct(selection, showPath(path)),
      }));
      if (made) return made.component;
    }
    throw new AlreadyReported();
  }

  private construct<Component>({ entry, options }: Selection<Component>, place: string): Component {
    const container = new Container({ parent: this.container });
    container.bind(tokens.components).toConstantValue(this);
    container.bind(tokens.state).toConstantValue(this.store.scope(place));

    const wanted = Object.entries(entry.inject ?? {});
    const missing = wanted.find(([, token]) => !this.offers(token));
    if (missing) {
      throw new InputError(
        `the ${entry.registry.singular} "${entry.name}" needs a ${missing[0]}, and there is none here.`,
      );
    }
    container.bind<Component>(COMPONENT).toResolvedValue(
      (...services: unknown[]) =>
        entry.create(options, Object.fromEntries(wanted.map(([name], i) => [name, services[i]]))),
      wanted.map(([, token]) => token),
    );
    const component = container.get<Component>(COMPONENT);
    if (entry.registry.name !== linearSolvers.name) return component;
    // Whoever wrote it, a solver shows in the profile.
    return accounted(
      component as LinearSolver,
      container.get(tokens.compute),
      `${entry.name} at ${place}`,
    ) as Component;
  }
}
