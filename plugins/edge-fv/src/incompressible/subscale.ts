import { dot, kernel, readRow, type Communicator, type State } from '@kinemesh/sdk';
import type { Balance } from './balance.js';
import type { Flow } from './flow.js';

type Values = Float64Array;

/**
 * What couples pressure and velocity at neighbouring nodes. Each face passes an excess s over the mean velocity's
 * flux, with ds/dt + s/τ + (∇p - mean of the nodes' ∇p)·n = 0, where 1/τ is the rate at which momentum is renewed.
 * At rest this is the term of Rhie and Chow (1983). As a dynamic subscale (Codina et al. 2007) it does not depend on
 * the step, so schemes keep their order in time and short steps bring no checkerboard.
 */
export class Subscale {
  readonly excess: Values;
  /** The known levels' part of ds/dt. */
  readonly history: Values;
  /** Of the edges. */
  readonly communicator: Communicator;
  private readonly previous: Values;
  private readonly loops;

  constructor(
    private readonly flow: Flow,
    balance: Balance,
    store: State,
  ) {
    const { compute, dual, dimension, now } = flow.cells;
    this.communicator = flow.cells.shareEdges();
    this.excess = store.array('excess', new Float64Array(dual.edgeCount), this.communicator);
    this.previous = store.array('previous-excess', new Float64Array(dual.edgeCount), this.communicator);
    this.history = new Float64Array(dual.edgeCount);
    const { excess, previous, history } = this;
    const { across } = flow.space.laplacian;
    const uses = {
      dimension,
      excess,
      previous,
      history,
      balance,
      across,
      normals: now.metrics.normals,
      dot,
      readRow,
    };

    const terms = kernel(uses, ({ dimension, balance, across, normals, dot, readRow }, edge: number) => {
      const mean = balance.atEdge(edge);
      const compact = across(edge, (other) => balance.jump[other]);
      return {
        drive: compact - dot(dimension, mean, readRow(normals, edge, dimension)),
        rate: mean[dimension],
      };
    });
    this.loops = {
      shift: compute.forEach(
        kernel(
          uses,
          ({ excess, previous, history }, edge: number, first: number, second: number, ratio: number) => {
            const [latest, older] = [excess[edge], previous[edge]];
            history[edge] = first * latest + second * older;
            excess[edge] = latest + ratio * (latest - older);
            previous[edge] = latest;
          },
        ),
        { name: 'subscaleHistory' },
      ),
      solve: compute.forEach(
        kernel({ ...uses, terms }, ({ excess, history, balance, terms }, edge: number, leading: number) => {
          const { drive, rate } = terms(edge);
          const damping = 1 / (leading + rate);
          balance.damping[edge] = damping;
          excess[edge] = -damping * (drive + history[edge]);
        }),
        { name: 'subscale' },
      ),
      decay: compute.forEach(
        kernel({ terms }, ({ terms }, edge: number, excess: Values, out: Values) => {
          const { drive, rate } = terms(edge);
          out[edge] = drive + rate * excess[edge];
        }),
        { name: 'subscaleDecay' },
      ),
    };
  }

  /** Follows `Flow.begin`: fills `history` for BDF2, and extrapolates the excess. */
  begin(): void {
    const { weights, ratio } = this.flow;
    this.loops.shift(this.excess.length, weights[1] ?? 0, weights[2] ?? 0, ratio);
  }

  /** Solves for the excess from the balance's survey, given the weight of the unknown level. */
  solve(leading: number): void {
    this.loops.solve(this.excess.length, leading);
  }

  /** -ds/dt, from the balance's survey. */
  decay(out: Values): void {
    this.loops.decay(out.length, this.excess, out);
  }

  /** Makes `history` that of the trapezoidal rule, whose leading weight is 2/step, given `decay` at the start. */
  trapezoidal(step: number, decay: Values): void {
    this.history.set(decay);
    this.flow.cells.blend(-2 / step, this.previous, 1, this.history);
  }
}
