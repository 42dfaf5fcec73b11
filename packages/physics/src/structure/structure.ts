import { InputError, NumericalError, type Compute } from '@kinemesh/compute';
import { linearSolvers, StepRejected, tokens } from '@kinemesh/core';
import type {
  Attachment,
  Components,
  Field,
  SecondOrderForm,
  State,
  StepReport,
  StepRule,
  TimeSettings,
} from '@kinemesh/core';
import { Algebra } from '@kinemesh/linalg';
import { z } from 'zod';
import { Balance, largest, STIFFNESS } from './balance.js';
import { Corrector } from './corrector.js';
import { DualTime } from './dual-time.js';
import { Dynamics, weightsOf } from './dynamics.js';
import type { StructuralModel } from './model.js';
import { lowestModes, type Mode } from './modes.js';
import { equilibrate } from './statics.js';

const schema = z.object({
  method: z
    .enum(['newton', 'dual-time'])
    .default('newton')
    .describe("Newton's method, or matrix-free marching in pseudo-time."),
  solver: linearSolvers.choice().describe("For Newton's method and the natural modes."),
  tolerance: z
    .number()
    .positive()
    .max(1e-3)
    .default(1e-8)
    .describe('The fall in the residual that ends a time step.'),
});

const MOST_PSEUDO_STEPS = 200_000;
/** What a steady case takes in each of its steps. */
const PSEUDO_STEPS_AT_A_TIME = 1000;

/** A model with its state and solvers: the second-order form, and what a view of it needs. */
export interface Structure extends SecondOrderForm {
  /** What the supports exert on each unknown. */
  readonly reaction: Float64Array;
  /** That of the state. */
  readonly time: number;
  /** Of the modes that were last found to be shown. */
  readonly modeFields: readonly Field[];
  /** The unknowns behind one of `modeFields`. A mode's generalised mass is 1. */
  modeShape(field: string): Float64Array | undefined;
  /** Those that no support holds. */
  readonly unknowns: number;
  /** The first value that is not finite. */
  findFault(): { field: string; value: number; unknown: number } | undefined;
}

/** Makes a model solvable. It starts at rest; `initial` may write a displacement and a velocity. */
export function structure(
  model: StructuralModel,
  options: z.output<typeof schema>,
  services: { compute: Compute; components: Components; state: State; time: TimeSettings },
  initial: (displacement: Float64Array, velocity: Float64Array) => void,
): Structure {
  const { compute, components, state, time } = services;
  const balance = new Balance(model, new Algebra(compute), state);
  const { displacement, velocity, acceleration, reaction, restraints } = balance;
  const firstStep = time.step ?? (time.end / 1000 || 1);
  const corrector = new Corrector(balance, components.create(options.solver), time.steady);
  const dynamics = new Dynamics(balance, corrector, firstStep);
  const dualTime = new DualTime(
    balance,
    time.steady ? state.array('marching', balance.vector()) : balance.vector(),
  );
  const clock = state.numbers('clock', { time: 0 });

  initial(displacement, velocity);
  if (time.steady) velocity.fill(0);
  else restraints.drive(balance, firstStep / 2);

  function relax(rule?: StepRule): (span?: number) => number {
    if (rule?.beta === 0) throw new InputError('An explicit integrator takes no iterations in pseudo-time.');
    if (rule) dynamics.predict(rule);
    else restraints.place(balance);
    clock.time = rule?.time ?? 0;
    return dualTime.begin(rule ? weightsOf(rule) : STIFFNESS);
  }

  function march(
    rule: StepRule | undefined,
    tolerance: number,
    most: number,
  ): StepReport & { settled: boolean } {
    const iterate = relax(rule);
    const initialResidual = iterate();
    const residualFloor = dualTime.floor;
    const target = Math.max(tolerance * initialResidual, residualFloor);
    let [residual, iterations] = [initialResidual, 1];
    for (; residual > target && iterations < most; iterations++) residual = iterate();
    return {
      stages: iterations,
      iterations,
      initialResidual,
      residual,
      residualFloor,
      settled: residual <= target,
    };
  }

  function solve(rule: StepRule): StepReport {
    clock.time = rule.time;
    if (dynamics.isExplicit(rule)) {
      dynamics.solveExplicitly(rule);
      return { stages: 1 };
    }
    if (options.method === 'dual-time' && rule.beta > 0) {
      const { stages, iterations, settled } = march(rule, options.tolerance, MOST_PSEUDO_STEPS);
      if (!settled) throw new StepRejected('dual time stepping did not converge; "method: newton" might.');
      return { stages, iterations };
    }
    const { evaluations } = balance;
    const iterations = dynamics.solveByNewton(rule, options.tolerance);
    return { stages: balance.evaluations - evaluations, iterations };
  }

  function attach(points: Float64Array, faces?: Int32Array): Attachment {
    const map = model.pointMap(points, faces);
    const forces = new Float64Array(points.length);
    balance.attached.push({ map, forces });
    return {
      forces,
      gaps: map.gaps,
      displacement: (out) => map.displacement(displacement, out),
      gather: (rates, out) => map.gather(displacement, rates, out),
      spread: (given, out) => map.spread(displacement, given, 1, out),
    };
  }

  let undeformed: Mode[] = [];
  let shapes = new Map<string, Float64Array>();
  function frequencies(count: number, { deformed = false, shown = false } = {}): number[] {
    const loaded = deformed && !model.linear && largest(displacement) > 0;
    const find = (): Mode[] =>
      lowestModes(balance, components.create(options.solver), loaded ? balance : balance.rest, count);
    if (!loaded && undeformed.length !== count) undeformed = find();
    const modes = loaded ? find() : undeformed;
    if (shown) shapes = new Map(modes.map(({ shape }, k) => [`mode${k + 1}`, shape]));
    return modes.map(({ frequency }) => frequency);
  }

  return {
    displacement,
    velocity,
    acceleration,
    reaction,
    lumpedMass: model.lumpedMass,
    freeMotions: model.freeMotions,
    unknowns: balance.size - restraints.count,
    get time() {
      return clock.time;
    },
    get evaluations() {
      return balance.evaluations;
    },
    get modeFields() {
      return [...shapes.keys()].map((name): Field => ({ name, kind: 'vector' }));
    },
    modeShape: (field) => shapes.get(field),
    release: (vector) => restraints.release(vector),
    solve,
    relax(rule) {
      const iterate = relax(rule);
      const { floor } = dualTime;
      return (span) => {
        const residual = iterate(span);
        return residual <= floor ? 0 : residual;
      };
    },
    attach,
    frequencies,
    equilibrate(tolerance, increments) {
      if (options.method === 'newton') return equilibrate(balance, corrector, tolerance, increments);
      const report = march(undefined, 0, PSEUDO_STEPS_AT_A_TIME);
      if (Number.isFinite(report.residual)) return report;
      throw new NumericalError('dual time stepping diverged; "method: newton" steps the load up.');
    },
    findFault() {
      for (const [field, values] of Object.entries({ displacement, velocity })) {
        if (Number.isFinite(balance.algebra.norm(balance.size, values))) continue;
        const unknown = values.findIndex((value) => !Number.isFinite(value));
        if (unknown >= 0) return { field, value: values[unknown], unknown };
      }
      return undefined;
    },
    stableStep() {
      const { frequency, decay } = balance.rates;
      return 1 / (largest(frequency) / 2 + largest(decay));
    },
  };
}

/** The options of an entry that calls `structure`, and what it must inject. */
structure.options = schema.shape;
structure.inject = {
  compute: tokens.compute,
  components: tokens.components,
  state: tokens.state,
  time: tokens.time,
};
