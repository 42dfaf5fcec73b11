import type { Integrator, ResidualForm, StepReport, TimeSettings } from '@kinemesh/sdk';
import { differenceWeights, extrapolationWeights } from './differences.js';
import { Equations } from './equations.js';
import type { BdfOptions, Services } from './options.js';
import { StepControl, type StepSizes } from './step-control.js';
import { StepSolver } from './step-solver.js';

type Values = Float64Array;

/** Backward differences with variable steps. The order rises from 1 as levels become known. */
export class Bdf implements Integrator {
  private readonly form: ResidualForm;
  private readonly settings: TimeSettings;
  private readonly equations: Equations;
  private readonly solver: StepSolver;
  private readonly control?: StepControl;
  /** The states at the start of this step and before: one more than the formula needs, for the prediction. */
  private readonly past: Values[];
  /** The steps that led to them, the latest first. */
  private readonly steps: number[];
  /** The predicted change in this step. */
  private readonly predicted: Values;
  private readonly work: Values;

  constructor(
    private readonly order: number,
    options: BdfOptions,
    services: Services,
  ) {
    const { state, time, geometry, components, discretisation } = services;
    const form = discretisation.forms.residual!;
    const vector = (): Values => new Float64Array(form.state.length);
    geometry.remember(order);
    this.form = form;
    this.settings = time;
    this.equations = new Equations(form, services);
    this.equations.defectCorrection = options.method === 'defect-correction';
    this.solver = new StepSolver(this.equations, components.create(options.solver), options);
    // Its state is registered in any case, so that a run can resume with another choice of steps.
    const control = new StepControl(form, options, time.end, state);
    if (time.step === undefined && time.cfl === undefined) this.control = control;
    this.past = Array.from({ length: order + 1 }, (_, l) =>
      l < order ? state.array(`past-${l}`, vector(), services.communicator) : vector(),
    );
    this.steps = state.list('past-steps', []);
    [this.predicted, this.work] = [vector(), vector()];
  }

  nextStep(time: number): number {
    return this.control?.nextStep(time) ?? this.settings.cfl! * this.form.stableStep(time);
  }

  /**
   * A whole first step of backward Euler would leave BDF3 at second order. So it is cut in proportion to its part of
   * the run, and steps double from there, which lands them on the end of the first whole one.
   */
  startingStep(time: number, step: number): number {
    if (this.order < 3 || this.control) return step;
    const halvings = Math.max(0, Math.ceil(Math.log2(this.settings.end / step) - 1e-9));
    return Math.min(step, time > 0 ? time : step / 2 ** halvings);
  }

  advance(time: number, step: number): StepReport {
    const { equations, past, steps } = this;
    const evaluations = equations.evaluations;
    for (let l = this.order; l > 0; l--) past[l].set(past[l - 1]);
    past[0].set(this.form.state);
    const ages = [step];
    for (const earlier of steps) ages.push(ages.at(-1)! + earlier);
    // While the first steps double, only BDF2 is zero-stable.
    const order = Math.min(this.order, ages.length, time < 1.5 * step ? 2 : 3);

    const weights = differenceWeights(ages.slice(0, order));
    equations.begin({ time: time + step, weights, past: past.slice(0, order) });
    this.predict(ages);
    const iterations = this.solver.solve();
    this.control?.judge(time + step, step, order, this.measure(ages));

    steps.unshift(step);
    steps.splice(this.order);
    return { stages: equations.evaluations - evaluations, iterations };
  }

  /** Starts the iteration from the polynomial through the known levels, as far as that is physical. */
  private predict(ages: readonly number[]): void {
    const { equations, past, predicted, work } = this;
    const { algebra } = equations;
    const { state } = this.form;
    predicted.fill(0);
    extrapolationWeights(ages).forEach((weight, l) => {
      if (l === 0) return;
      work.set(past[l]);
      algebra.combine(state.length, -1, state, 1, work);
      algebra.combine(state.length, weight, work, 1, predicted);
    });
    if (equations.admissibleFraction(state, predicted) === 1)
      algebra.combine(state.length, 1, predicted, 1, state);
  }

  /** The error is Milne's estimate, from the distance between the solution and its prediction. */
  private measure(ages: readonly number[]): StepSizes {
    const { equations, work } = this;
    const { state } = this.form;
    const sizeLess = (...parts: Values[]): number => {
      work.set(state);
      for (const part of parts) equations.algebra.combine(work.length, -1, part, 1, work);
      equations.weigh(work);
      return equations.norm(work);
    };
    const span: number | undefined = ages[this.order];
    return {
      state: sizeLess(),
      change: sizeLess(this.past[0]),
      error: span && (ages[0] / span) * sizeLess(this.past[0], this.predicted),
    };
  }
}
