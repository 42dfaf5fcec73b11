import { slotOf, type Boundary, type Pattern, type Shape, type SolidBoundary } from '@kinemesh/sdk';
import { faceOf, type FaceRule, type SolidOperator } from './operator.js';

/** The faces of one shape under one traction or pressure. */
class LoadedPatch {
  private readonly d: number;
  private readonly size: number;
  /** x, y and z of each point of each face, and the load there at `time`: three components and the pressure. */
  private readonly places: Float64Array;
  private readonly loads: Float64Array;
  private time = NaN;
  /** The two tangents at a point, and their product. In 2-D the second is z. */
  private readonly tangents = new Float64Array(6);
  private readonly normal = new Float64Array(3);

  constructor(
    private readonly operator: SolidOperator,
    private readonly condition: SolidBoundary,
    private readonly rule: FaceRule,
    private readonly faces: readonly (readonly number[])[],
    /** Whether a pressure follows the surface. */
    private readonly follows: boolean,
  ) {
    const d = (this.d = operator.mesh.dimension);
    const size = (this.size = faces[0].length);
    const points = rule.weights.length;
    this.places = new Float64Array(3 * points * faces.length);
    this.loads = new Float64Array(4 * points * faces.length);
    this.forEachPoint(undefined, (nodes, q, point) => {
      for (let a = 0; a < size; a++) {
        for (let i = 0; i < d; i++)
          this.places[3 * point + i] += rule.values[q * size + a] * operator.positions[nodes[a] * d + i];
      }
    });
  }

  /** Adds `factor` times the nodes' forces. */
  addForces(time: number, displacement: Float64Array, factor: number, out: Float64Array): void {
    const { d, size, normal, loads } = this;
    const { values, weights } = this.rule;
    this.evaluate(time);
    this.forEachPoint(this.follows ? displacement : undefined, (nodes, q, point) => {
      const area = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
      for (let i = 0; i < d; i++) {
        const force = factor * weights[q] * (loads[4 * point + i] * area - loads[4 * point + 3] * normal[i]);
        for (let a = 0; a < size; a++) out[nodes[a] * d + i] += values[q * size + a] * force;
      }
    });
  }

  /** Adds `factor` times their derivative by the displacement. */
  addDerivative(
    time: number,
    displacement: Float64Array,
    factor: number,
    pattern: Pattern,
    out: Float64Array,
  ): void {
    if (!this.follows) return;
    const { d, size, tangents, loads } = this;
    const { values, weights, gradients } = this.rule;
    const lever = new Float64Array(3);
    this.evaluate(time);
    this.forEachPoint(displacement, (nodes, q, point) => {
      for (let b = 0; b < size; b++) {
        // Moving node b by δ changes the normal by lever × δ.
        const at = (q * size + b) * (d - 1);
        for (let i = 0; i < 3; i++)
          lever[i] = (d === 3 ? gradients[at + 1] * tangents[i] : 0) - gradients[at] * tangents[3 + i];
        for (let a = 0; a < size; a++) {
          const scale = -factor * weights[q] * loads[4 * point + 3] * values[q * size + a];
          if (scale === 0) continue;
          const block = slotOf(pattern.rowStart, pattern.column, nodes[a], nodes[b]) * d * d;
          for (let axis = d === 3 ? 0 : 2; axis < 3; axis++) {
            const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
            out[block + j * d + i] += scale * lever[axis];
            out[block + i * d + j] -= scale * lever[axis];
          }
        }
      }
    });
  }

  private evaluate(time: number): void {
    if (time === this.time) return;
    this.time = time;
    const { traction = [], pressure, factor } = this.condition;
    const { places, loads } = this;
    const scale = factor?.(time) ?? 1;
    [traction[0], traction[1], traction[2], pressure].forEach((load, k) => {
      if (!load) return;
      const uniform = load.dependsOnSpace ? undefined : load(0, 0, 0, time);
      for (let p = 0; 3 * p < places.length; p++)
        loads[4 * p + k] =
          scale * (uniform ?? load(places[3 * p], places[3 * p + 1], places[3 * p + 2], time));
    });
  }

  /** Sets the tangents and the normal before each visit. */
  private forEachPoint(
    displacement: Float64Array | undefined,
    visit: (nodes: readonly number[], q: number, point: number) => void,
  ): void {
    const { d, size, tangents: t, normal } = this;
    const { positions } = this.operator;
    const { weights, gradients } = this.rule;
    let point = 0;
    for (const nodes of this.faces) {
      for (let q = 0; q < weights.length; q++) {
        t.fill(0);
        if (d === 2) t[5] = 1;
        for (let a = 1; a < size; a++) {
          for (let i = 0; i < d; i++) {
            const [at, origin] = [nodes[a] * d + i, nodes[0] * d + i];
            const x =
              positions[at] -
              positions[origin] +
              (displacement ? displacement[at] - displacement[origin] : 0);
            for (let j = 0; j < d - 1; j++) t[3 * j + i] += gradients[(q * size + a) * (d - 1) + j] * x;
          }
        }
        for (let i = 0; i < 3; i++)
          normal[i] = t[(i + 1) % 3] * t[3 + ((i + 2) % 3)] - t[(i + 2) % 3] * t[3 + ((i + 1) % 3)];
        visit(nodes, q, point++);
      }
    }
  }
}

export function loadedPatches(
  operator: SolidOperator,
  boundaries: readonly Boundary<SolidBoundary>[],
  finiteStrain: boolean,
): LoadedPatch[] {
  return boundaries.flatMap(({ faces, condition }) => {
    const { traction, pressure } = condition;
    if (!traction && !pressure) return [];
    const all = Array.from(faces, (face) => faceOf(operator, face));
    // A traction is on the initial area even beside a pressure that follows.
    const parts = [
      traction && { ...condition, pressure: undefined },
      pressure && { ...condition, traction: undefined },
    ];
    return [...new Set<Shape>(all.map(({ shape }) => shape))].flatMap((shape) => {
      const own = all.filter((face) => face.shape === shape).map(({ nodes }) => nodes);
      return parts.flatMap((part) =>
        part
          ? [new LoadedPatch(operator, part, operator.faceRule(shape), own, finiteStrain && !!part.pressure)]
          : [],
      );
    });
  });
}
