import { faceFlux, kernel, readRow } from '@kinemesh/sdk';
import type { ConservationLaw, Face, FluidBoundary, FourPointFlux, TwoPointFlux, Vec } from '@kinemesh/sdk';
import type { Configuration } from '../geometry/configuration.js';
import { edgeFaces, facetFaces, type DualFaces, type FaceAt, type SizedFace } from '../geometry/faces.js';
import type { Limiter } from '../limiters.js';
import type { Problem } from '../problem.js';
import { alignedLine, blindEnds, gradientLine, laplacianLine, type Line } from './lines.js';
import { lowMachCorrection } from './low-mach.js';
import { muscl } from './muscl.js';
import { NodalVariables } from './nodal-variables.js';
import { shockDamping, withPressureGradients } from './shock-damping.js';
import type { FaceFlux, Term } from './term.js';

/** A flux per unit area, of whatever a term gathers. */
type UnitFlux = (inputs: Vec, face: SizedFace, out: Vec) => void;

interface SecondOrder {
  readonly line: Line;
  readonly flux: UnitFlux;
}

function throughFaces(size: number, faceAt: FaceAt, flux: UnitFlux): FaceFlux {
  return kernel(
    { size, faceAt, flux },
    ({ size, faceAt, flux }, inputs: Vec, index: number, time: number, out: Vec) => {
      const face = faceAt(index, time);
      flux(inputs, face, out);
      for (let k = 0; k < size; k++) out[k] *= face.area;
    },
  );
}

function betweenNodes(size: number, flux: TwoPointFlux): UnitFlux {
  return kernel({ size, flux, readRow }, ({ size, flux, readRow }, states: Vec, face: Face, out: Vec) => {
    flux(readRow(states, 0, size), readRow(states, 1, size), face, out);
  });
}

/** MUSCL: the two-point flux between reconstructed states. */
function reconstructed(
  problem: Problem,
  shape: Configuration,
  limiter: Limiter,
  flux: TwoPointFlux,
): SecondOrder {
  const { cells, law, dampsShocks, lowMach } = problem;
  const line = gradientLine(cells, shape, law.size);
  const uses = {
    reconstruct: muscl(law, limiter, blindEnds(cells)),
    correct: lowMach ? lowMachCorrection(law) : undefined,
    damp: dampsShocks ? shockDamping(law, shape.metrics.edgeVectors) : undefined,
    flux,
  };
  return {
    line: dampsShocks ? withPressureGradients(law, line, cells.dual.edges) : line,
    flux: kernel(uses, ({ reconstruct, correct, damp, flux }, inputs: Vec, face: SizedFace, out: Vec) => {
      const states = reconstruct(inputs, face.index);
      if (correct) correct(states, face);
      flux(states[0], states[1], face, out);
      if (damp) damp(inputs, states, face, out);
    }),
  };
}

function alongLine({ size, toConserved }: ConservationLaw, flux: FourPointFlux): UnitFlux {
  return kernel(
    { size, toConserved, flux },
    ({ size, toConserved, flux }, line: Vec, face: Face, out: Vec) => {
      const state = (end: number, step: number, factor: number): Vec => {
        const w = new Float64Array(size);
        const u = new Float64Array(size);
        for (let k = 0; k < size; k++) w[k] = line[end * size + k] + factor * line[step * size + k];
        toConserved(w, u);
        return u;
      };
      flux([state(1, 0, -1), state(1, 0, 0), state(2, 3, 0), state(2, 3, 1)], face, out);
    },
  );
}

/**
 * Gas that runs into a wall at its node adds its ram pressure, without which a strong impact rings. Being
 * quadratic in a velocity that is itself an error, that vanishes to second order wherever the flow is resolved.
 */
function withImpact(dimension: number, wallFlux: UnitFlux): UnitFlux {
  return kernel({ dimension, wallFlux }, ({ dimension, wallFlux }, u: Vec, face: SizedFace, out: Vec) => {
    wallFlux(u, face, out);
    let approach = -u[0] * face.speed;
    for (let d = 0; d < dimension; d++) approach += u[1 + d] * face.normal[d];
    const ram = Math.max(approach, 0) ** 2 * (1 / u[0]);
    for (let d = 0; d < dimension; d++) out[1 + d] += ram * face.normal[d];
    out[dimension + 1] += ram * face.speed;
  });
}

function onBoundary(
  law: ConservationLaw,
  { wallFlux, exterior }: FluidBoundary,
  flux: TwoPointFlux,
): UnitFlux {
  const { size, dimension, gas } = law;
  if (wallFlux) return gas ? withImpact(dimension, wallFlux) : wallFlux;
  return kernel({ size, exterior, flux }, ({ size, exterior, flux }, inside: Vec, face: Face, out: Vec) => {
    const outside = new Float64Array(size);
    exterior(inside, face, outside);
    flux(inside, outside, face, out);
  });
}

/** The convective terms, which reconstruct on one shape of the dual and can be evaluated on any faces. */
export class Convection {
  readonly variables?: NodalVariables;
  private readonly firstOrder: UnitFlux;
  private readonly secondOrder?: SecondOrder;
  private readonly upwind: TwoPointFlux;

  constructor(
    private readonly problem: Problem,
    private readonly shape: Configuration,
  ) {
    const { cells, law, flux, limiter } = problem;
    const { size } = law;
    const { moving } = cells.geometry;
    const twoPoint = faceFlux(law, { evaluate: flux.evaluate }, moving);
    this.upwind = flux.upwind ? faceFlux(law, { evaluate: flux.upwind }, moving) : twoPoint;
    this.firstOrder = betweenNodes(size, twoPoint);
    if (flux.wide) {
      this.secondOrder = {
        line: flux.wide.outer === 'aligned' ? alignedLine(cells, size) : laplacianLine(cells, size),
        flux: alongLine(law, faceFlux(law, flux.wide, moving)),
      };
    } else if (limiter) {
      this.secondOrder = reconstructed(problem, shape, limiter, twoPoint);
    }
    const line = this.secondOrder?.line;
    this.variables =
      line && new NodalVariables(cells.compute, cells.dual.nodeCount, size, law.toPrimitive, line.operator);
  }

  edgeTerm(faces: DualFaces): Term {
    const { problem, secondOrder, variables } = this;
    const faceAt = edgeFaces(problem.cells, this.shape, faces.edges);
    const through = (flux: UnitFlux): FaceFlux => throughFaces(problem.law.size, faceAt, flux);
    const compact = through(this.firstOrder);
    if (!secondOrder) return { name: 'convection', flux: compact };
    return {
      name: 'convection',
      variables,
      gather: secondOrder.line.gather,
      flux: through(secondOrder.flux),
      compact,
    };
  }

  facetTerms(faces: DualFaces): Term[] {
    const { cells, law, patches } = this.problem;
    const faceAt = facetFaces(cells, this.shape, faces.facets);
    return patches.map(({ facets, condition }) => ({
      name: 'boundaryConvection',
      faces: facets,
      flux: throughFaces(law.size, faceAt, onBoundary(law, condition, this.upwind)),
    }));
  }
}
