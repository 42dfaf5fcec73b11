import type { Structure, Structures } from '../contracts/coupler.js';
import type { StepReport } from '../contracts/integrator.js';
import type { Domain } from '../setup/domain.js';
import { DomainGroup } from './group.js';
import type { Link } from './link.js';
import { metered } from './metering.js';

export class LinkedStructures extends DomainGroup implements Structures {
  readonly members: readonly Structure[];
  private readonly links: readonly Link[];

  constructor(
    linked: ReadonlyMap<Domain, readonly Link[]>,
    readonly loads: Float64Array,
  ) {
    super([...linked.keys()]);
    this.links = [...linked.values()].flat();
    this.members = [...linked].map(([domain, links]) => ({
      form: domain.discretisation!.forms.secondOrder!,
      solve: metered(domain, (rule) => domain.discretisation!.forms.secondOrder!.solve(rule), 1),
      gather: (rates, out) => links.forEach((link) => link.gather(rates, out)),
      spread: (forces, out) => links.forEach((link) => link.spread(forces, out)),
    }));
  }

  load(forces: Float64Array): void {
    this.loads.set(forces);
    for (const link of this.links) link.load(forces);
  }

  start(time: number): void {
    for (const { integrator } of this.domains) integrator?.start?.(time);
  }

  advance(time: number, step: number): StepReport {
    return this.advanceAll(time, step);
  }

  get relax(): Structures['relax'] {
    if (!this.domains.every(({ integrator }) => integrator?.relax)) return undefined;
    return (time, step) => {
      const sweeps = this.domains.map((domain) => metered(domain, domain.integrator!.relax!(time, step), 1));
      return (span) => Math.hypot(...sweeps.map((sweep) => sweep(span)));
    };
  }

  displacement(out: Float64Array): void {
    for (const link of this.links) link.displacement(out);
  }

  velocity(out: Float64Array): void {
    for (const { form, gather } of this.members) gather(form.velocity, out);
  }
}
