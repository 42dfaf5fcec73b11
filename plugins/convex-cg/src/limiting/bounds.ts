import { kernel, type Vec } from '@kinemesh/sdk';
import { inTurn, type Stage } from '../stage.js';
import { table, type Table } from '../table.js';
import type { ConvexConstraint } from './constraints.js';

/** Ū_ij, the mean over the Riemann fan between two nodes: Guermond, Popov and Saavedra (2020), (4.2). */
function barStates(stage: Stage): (i: number) => (j: number, edge: number, arc: number) => Vec {
  const { law, states, jumpsFrom, meshSpeed, guaranteed, matrices } = stage;
  const uses = { size: law.size, states, jumpsFrom, meshSpeed, guaranteed, gradient: matrices.gradient };
  return kernel(uses, ({ size, states, jumpsFrom, meshSpeed, guaranteed, gradient }, i: number) => {
    const own = states.get(i);
    const jumpTo = jumpsFrom(i);
    return (j: number, edge: number, arc: number): Vec => {
      const c = gradient.get(arc);
      const viscosity = guaranteed[edge];
      const span = viscosity > 0 ? 1 / viscosity : 0;
      const bar = jumpTo(j, c, meshSpeed(j, c));
      for (let k = 0; k < size; k++) bar[k] = 0.5 * (own[k] + states.get(j)[k] - span * bar[k]);
      return bar;
    };
  });
}

/** Writes each constraint's range over a stencil, and what its relaxation needs from there. */
function gatherBounds(
  stage: Stage,
  constraints: ConvexConstraint[],
  bounds: Table,
  variations: Table,
): () => void {
  const { law, graph, states, matrices } = stage;
  const count = constraints.length;
  const measures = table(graph.nodes, count);
  const measure = stage.eachNode(
    'measureConstraints',
    kernel(
      { count, constraints, states, measures },
      ({ count, constraints, states, measures }, i: number) => {
        const values = new Float64Array(count);
        for (let c = 0; c < count; c++) values[c] = constraints[c].measure(states.get(i));
        measures.set(i, values);
      },
    ),
  );

  const uses = {
    size: law.size,
    around: graph.around,
    stiffness: matrices.stiffness,
    barStates: barStates(stage),
  };
  const gather = stage.eachNode(
    'gatherBounds',
    kernel({ ...uses, count, constraints, states, measures, bounds, variations }, (uses, i: number) => {
      const { size, count, constraints, states, measures, stiffness } = uses;
      const u = states.get(i);
      const barAt = uses.barStates(i);
      const own = measures.get(i);
      const range = new Float64Array(2 * count);
      const include = (c: number, value: number): void => {
        range[2 * c] = Math.min(range[2 * c], value);
        if (constraints[c].twoSided) range[2 * c + 1] = Math.max(range[2 * c + 1], value);
      };
      for (let k = 0; k < 2 * count; k++) range[k] = own[k >> 1];
      const variation = new Float64Array(count);
      let weights = 0;

      uses.around(i, (j, edge, arc) => {
        const other = measures.get(j);
        const middle = new Float64Array(size);
        for (let k = 0; k < size; k++) middle[k] = 0.5 * (u[k] + states.get(j)[k]);
        weights += stiffness[edge];
        for (let c = 0; c < count; c++) {
          const { measure, overBarStates, relaxation } = constraints[c];
          include(c, other[c]);
          if (overBarStates) include(c, measure(barAt(j, edge, arc)));
          if (relaxation === 'midpoint') variation[c] = Math.max(variation[c], j === i ? 0 : measure(middle));
          else variation[c] += (relaxation === 'weighted' ? stiffness[edge] : 1) * (own[c] - other[c]);
        }
      });
      for (let c = 0; c < count; c++) if (constraints[c].relaxation === 'weighted') variation[c] /= weights;
      uses.bounds.set(i, range);
      uses.variations.set(i, variation);
    }),
  );
  return inTurn(measure, gather);
}

/**
 * How far a node's bounds may be eased, given a constraint's least value there. Guermond, Nazarov, Popov and Tomas
 * (2018), (4.10), (4.11) and (4.14); `weighted` is (4.8) and (4.9) of Guermond, Popov and Saavedra (2020).
 */
function slackOf(
  { graph }: Stage,
  constraints: ConvexConstraint[],
  variations: Table,
): (i: number, range: Vec) => Vec {
  const uses = {
    count: constraints.length,
    constraints,
    variations,
    around: graph.around,
    degree: graph.degree,
  };
  return kernel(uses, ({ count, constraints, variations, around, degree }, i, range) => {
    const own = variations.get(i);
    const sum = new Float64Array(count);
    const least = variations.get(i);
    const most = variations.get(i);
    around(i, (j) => {
      const other = variations.get(j);
      for (let c = 0; c < count; c++) {
        sum[c] += j === i ? 0 : 0.5 * (own[c] + other[c]);
        least[c] = Math.min(least[c], other[c]);
        most[c] = Math.max(most[c], other[c]);
      }
    });
    const slack = new Float64Array(count);
    for (let c = 0; c < count; c++) {
      const { relaxation } = constraints[c];
      if (relaxation === 'average') slack[c] = Math.abs(sum[c]) / (2 * (degree[i] + 1));
      if (relaxation === 'weighted') slack[c] = Math.abs(sum[c]) / (2 * degree[i]);
      if (relaxation === 'minmod') slack[c] = 0.5 * Math.max(least[c], -most[c], 0);
      if (relaxation === 'midpoint') slack[c] = Math.max(own[c] - range[2 * c], 0);
    }
    return slack;
  });
}

export interface NodeBounds {
  /** For each constraint. */
  readonly lower: Vec;
  readonly upper: Vec;
  /** P_ij over A_ij: τ/m_i times the number of neighbours. */
  readonly spread: number;
}

/** A kernel function that gives a node's bounds, and the function that sets them. */
export function localBounds(
  stage: Stage,
  constraints: ConvexConstraint[],
  lowOrder: Table,
  relaxationCap?: number,
): { boundsAt(i: number): NodeBounds; setBounds(): void } {
  const { graph, law, masses, reach, communicator } = stage;
  const count = constraints.length;
  const ranges = table(graph.nodes, 2 * count);
  const variations = table(graph.nodes, count);
  const gather = gatherBounds(stage, constraints, ranges, variations);

  // The spread, then only the bounds that count: for a gas, four numbers that an edge loads as one.
  let width = 1;
  const place = constraints.map(({ twoSided }) => (twoSided ? (width += 2) - 2 : width++));
  const bounds = table(graph.nodes, width);

  const owned = communicator.owned(graph.nodes);
  const volume = communicator.sum(masses.reduce((sum, mass, i) => (owned?.[i] === 0 ? sum : sum + mass), 0));
  const caps = masses.map((mass) => relaxationCap ?? (mass / volume) ** (1.5 / law.dimension));
  const layout = { count, constraints, width, place, bounds };
  const uses = {
    ranges,
    caps,
    lowOrder,
    reach,
    degree: graph.degree,
    slackAt: slackOf(stage, constraints, variations),
  };
  const relax = kernel({ ...layout, ...uses }, (uses, i: number) => {
    const { count, constraints, place, caps } = uses;
    const range = uses.ranges.get(i);
    const slack = uses.slackAt(i, range);
    const low = uses.lowOrder.get(i);
    const row = new Float64Array(uses.width);
    row[0] = uses.reach[i] * uses.degree[i];
    for (let c = 0; c < count; c++) {
      const { measure, floor, twoSided } = constraints[c];
      const easing = (bound: number): number => Math.min(slack[c], caps[i] * Math.abs(bound));
      // Only an open boundary takes the low-order update beyond the stencil's range.
      const lower = Math.min(range[2 * c], measure(low));
      const upper = Math.max(range[2 * c + 1], measure(low));
      row[place[c]] = Math.max(lower - easing(lower), floor ? floor(low) : -Infinity);
      if (twoSided) row[place[c] + 1] = upper + easing(upper);
    }
    uses.bounds.set(i, row);
  });

  const boundsAt = kernel(layout, ({ count, constraints, place, bounds }, i: number) => {
    const row = bounds.get(i);
    const lower = new Float64Array(count);
    const upper = new Float64Array(count);
    for (let c = 0; c < count; c++) {
      lower[c] = row[place[c]];
      upper[c] = constraints[c].twoSided ? row[place[c] + 1] : Infinity;
    }
    return { lower, upper, spread: row[0] };
  });
  const share = (): void => communicator.exchange(bounds.data);
  return { boundsAt, setBounds: inTurn(gather, stage.eachNode('relaxBounds', relax), share) };
}
