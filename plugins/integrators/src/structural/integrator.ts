import { InputError, tokens } from '@kinemesh/sdk';
import type { Discretisation, Integrator, SecondOrderForm, State, TimeSettings } from '@kinemesh/sdk';
import { backwardDifferences, type Method } from './rules.js';

export const inject = { discretisation: tokens.discretisation, state: tokens.state, time: tokens.time };

export interface Services {
  readonly discretisation: Discretisation;
  readonly state: State;
  readonly time: TimeSettings;
}

const STEPS_A_PERIOD = 64;
const FEWEST_STEPS = 100;
const EXPLICIT_CFL = 0.9;

/** A step that resolves the slowest vibration, and the run. */
function resolvingStep({ discretisation, time }: Services, form: SecondOrderForm): number {
  const rigid = form.freeMotions.length;
  const lowest = rigid < discretisation.unknowns ? form.frequencies(rigid + 1)[rigid] : 0;
  return Math.min(1 / (STEPS_A_PERIOD * Math.abs(lowest)), time.end / FEWEST_STEPS);
}

export function structuralIntegrator(
  services: Services,
  methodOn: (form: SecondOrderForm) => Method,
  explicit = false,
): Integrator {
  const { state, time: settings } = services;
  const form = services.discretisation.forms.secondOrder!;
  const method = methodOn(form);
  const progress = state.numbers('progress', { started: 0 });
  let chosenStep: number | undefined;
  if (explicit && settings.step !== undefined && settings.step > 2 * form.stableStep()) {
    throw new InputError(
      `central differences are sure to be stable only up to a step of ${form.stableStep().toPrecision(3)} here. ` +
        'Remove time.step, or use an implicit integrator.',
    );
  }

  function start(time: number): void {
    const [displacement, velocity] = [form.displacement.slice(), form.velocity.slice()];
    form.solve({ time, step: 0, displacement, velocity, beta: 0, gamma: 0, lumped: explicit });
    progress.started = 1;
  }

  function ruleFor(time: number, step: number): Parameters<SecondOrderForm['solve']>[0] {
    if (!progress.started) start(time);
    return { ...method(step), time: time + step, step, lumped: explicit };
  }

  function chooseStep(): number {
    if (!explicit) return resolvingStep(services, form);
    const stable = (settings.cfl ?? EXPLICIT_CFL) * form.stableStep();
    // With many nodes the stable step is the shorter, and the modes would cost a factorisation.
    return services.discretisation.nodes > STEPS_A_PERIOD
      ? stable
      : Math.min(stable, resolvingStep(services, form));
  }

  return {
    start,
    nextStep: () => (chosenStep ??= chooseStep()),
    advance: (time, step) => form.solve(ruleFor(time, step)),
    relax: explicit ? undefined : (time, step) => form.relax(ruleFor(time, step)),
  };
}

export function structuralBdf2(services: Services): Integrator {
  return structuralIntegrator(services, (form) => backwardDifferences(form, services.state, 'bdf2'));
}
