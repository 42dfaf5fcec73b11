import { admissibility, kernel, sourceTerm, StepRejected, type Conditions, type Vec } from '@kinemesh/sdk';
import type { Stage } from './stage.js';
import type { Table } from './table.js';

/** Whether a scalar's flux has any divergence at fixed u, judged by differences at some nodes and times. */
function compresses({ law, mesh, graph, states, at, communicator }: Stage, end: number): boolean {
  const size = communicator.max(mesh.points.reduce((most, x) => Math.max(most, Math.abs(x)), 0));
  // The same nodes are judged however the mesh is divided.
  const { numbers, total = graph.nodes } = communicator.part ?? {};
  const owned = communicator.owned(graph.nodes);
  const numberOf = (i: number): number => numbers?.[i] ?? i;
  const judged = graph.degree
    .map((_, i) => i)
    .filter((i) => owned?.[i] !== 0 && numberOf(i) % Math.ceil(total / 1000) === 0);
  const [origin] = communicator
    .gather([...judged].filter((i) => numberOf(i) === 0).map((i) => [...at(i)]))
    .flat();

  let [divergence, gradient, spread] = [0, 0, 0];
  for (const time of end < Infinity ? [0, 0.37 * end, 0.81 * end] : [0]) {
    for (const i of judged) {
      const velocityAt = (position: Vec, axis = 0, shift = 0): Float64Array => {
        const place = [...position.slice(0, 3), time];
        place[axis] += shift * size;
        const velocity = new Float64Array(law.dimension);
        law.scalar!.velocity(states.data[i] || 1, place, velocity);
        return velocity;
      };
      let trace = 0;
      for (let d = 0; d < law.dimension; d++) {
        const [ahead, behind] = [velocityAt(at(i), d, 1e-7), velocityAt(at(i), d, -1e-7)];
        const slopes = ahead.map((component, k) => component - behind[k] || 0);
        trace += slopes[d];
        gradient += Math.hypot(...slopes);
        spread += Math.abs(velocityAt(at(i))[d] - velocityAt(origin)[d]);
      }
      divergence += Math.abs(trace);
    }
  }
  [divergence, gradient, spread] = [divergence, gradient, spread].map((own) => communicator.sum(own));
  // A velocity that varies only by jumps may have any divergence.
  return gradient > 0 ? divergence > 1e-6 * gradient : spread > 0;
}

/** -∫ φ_i div f(U_i, x), which the differences of the flux between states leave out. */
function compression({ law, graph, states, at, matrices }: Stage): (i: number) => number {
  const uses = { around: graph.around, gradient: matrices.gradient, flux: law.flux, states, at };
  return kernel(uses, ({ around, gradient, flux, states, at }, i: number) => {
    let sum = 0;
    around(i, (j, _edge, arc) => {
      const here = new Float64Array(1);
      const there = new Float64Array(1);
      flux(states.get(i), { normal: gradient.get(arc), speed: 0, at: at(i) }, here);
      flux(states.get(i), { normal: gradient.get(arc), speed: 0, at: at(j) }, there);
      sum += here[0] - there[0];
    });
    return sum;
  });
}

/**
 * Adds the domain's sources and diffusion to the limited update; nothing if there are none. The scheme carries a scalar by
 * β·∇u, so -u div β is one too. It is left out for a solenoidal β, where it would only break the bounds.
 */
export function sourceStep(
  stage: Stage,
  conditions: Conditions,
  end: number,
  next: Table,
  diffusive?: Table,
): (() => void) | undefined {
  const { compute, law, graph, states, at, reach, masses } = stage;
  const source = sourceTerm(law, conditions);
  const compressionAt = law.scalar && compresses(stage, end) ? compression(stage) : undefined;
  if (!source && !compressionAt && !diffusive) return undefined;

  const { size, dimension } = law;
  const uses = {
    size,
    states,
    at,
    reach,
    masses,
    source,
    compressionAt,
    diffusive,
    next,
    isAdmissible: admissibility(law),
    owned: stage.communicator.owned(graph.nodes),
  };
  const add = compute.reduce(
    'min',
    kernel(uses, (uses, i: number) => {
      const { size, source, compressionAt, diffusive, next } = uses;
      const rate = new Float64Array(size);
      if (source) source(uses.states.get(i), uses.at(i), rate);
      for (let k = 0; k < size; k++) rate[k] *= uses.masses[i];
      if (compressionAt) rate[0] += compressionAt(i);
      if (diffusive) for (let k = 0; k < size; k++) rate[k] += diffusive.get(i)[k];
      const result = next.get(i);
      for (let k = 0; k < size; k++) result[k] += uses.reach[i] * rate[k];
      next.set(i, result);
      if (uses.owned && uses.owned[i] === 0) return Infinity;
      return uses.isAdmissible(result) ? Infinity : i;
    }),
    { name: 'sources' },
  );
  return () => {
    const spoilt = add(graph.nodes);
    if (spoilt === Infinity) return;
    const position = Array.from(at(spoilt).slice(0, dimension), (x) => x.toPrecision(4)).join(', ');
    throw new StepRejected(
      `${source ? 'the source or body force' : 'diffusion'} leaves no physical state at (${position})`,
    );
  };
}
