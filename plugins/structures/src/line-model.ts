import {
  cross,
  linearPointMap,
  quadrature,
  slotOf,
  sparsePattern,
  type StructuralModel,
} from '@kinemesh/sdk';
import { dot, plus, times, triplesOf, type Triple } from './vectors.js';

/** What an end holds: the deflection, the slope, both or neither. */
export const ENDS = { clamped: [0, 1], pinned: [0], sliding: [1], free: [] } as const;

/** m ∂²w/∂t² + EI w'''' - T w'' + k w + damping = load, for each deflection w across a straight line. */
export interface LineProperties {
  readonly dimension: number;
  readonly from: Triple;
  readonly to: Triple;
  readonly elements: number;
  readonly ends: readonly (keyof typeof ENDS)[];
  readonly massPerLength: number;
  /** EI. Where there is any, sections stay normal to the line, and carry the points beside it round with them. */
  readonly bending: number;
  readonly tension: number;
  readonly foundation: number;
  /** Factors on the mass, and on the bending and tension. */
  readonly damping: { readonly mass: number; readonly stiffness: number };
  /** Per unit length. */
  load?(place: Triple, time: number): Triple;
  /** Where the ends that are held are moved to. */
  endDisplacement?(place: Triple, time: number): Triple;
}

/** Hermite's cubics on [0, 1] and their first two derivatives, for the value and slope at each end. */
function hermite(s: number): number[][] {
  return [
    [1 - s * s * (3 - 2 * s), s * (1 - s) ** 2, s * s * (3 - 2 * s), s * s * (s - 1)],
    [6 * s * (s - 1), (1 - s) * (1 - 3 * s), 6 * s * (1 - s), s * (3 * s - 2)],
    [12 * s - 6, 6 * s - 4, 6 - 12 * s, 6 * s - 2],
  ];
}

/**
 * A line of cubic elements. Each direction across it has a run of unknowns: at each node the deflection,
 * and the slope times an element's length.
 */
export class Line implements StructuralModel {
  readonly blockSize = 1;
  readonly linear = true;
  readonly mass = 'consistent';
  readonly pattern: StructuralModel['pattern'];
  readonly lumpedMass: Float64Array;
  readonly supports: StructuralModel['supports'];
  readonly freeMotions: string[];
  private readonly length: number;
  private readonly along: Triple;
  private readonly across: Triple[];
  /** The first of each element's four unknowns. */
  private readonly firsts: number[];
  /** One element's, by rows. */
  private readonly matrices: Record<'mass' | 'damping' | 'stiffness', number[]>;
  private readonly loads: Float64Array;
  private loadTime = NaN;

  constructor(private readonly line: LineProperties) {
    const { dimension, elements, ends, massPerLength, bending, tension, foundation, damping } = line;
    const span = plus(line.to, line.from, -1);
    this.length = Math.hypot(...span);
    this.along = times(1 / this.length, span);
    const beside = cross(Math.abs(this.along[2]) < 0.9 ? [0, 0, 1] : [0, 1, 0], this.along);
    const first = times(1 / Math.hypot(...beside), beside);
    this.across = [first, cross(this.along, first)].slice(0, dimension - 1);

    const size = this.unknown(dimension - 1, 0);
    this.firsts = this.across.flatMap((_, side) =>
      Array.from({ length: elements }, (_, e) => this.unknown(side, e)),
    );
    this.pattern = sparsePattern(size, [
      { nodes: Int32Array.from(this.firsts.flatMap((k) => [k, k + 1, k + 2, k + 3])), nodesPerCell: 4 },
    ]);
    this.loads = new Float64Array(size);

    const [values, slopes, curvatures] = [0, 1, 2].map((order) => this.products(order));
    const elastic = slopes.map((slope, k) => tension * slope + bending * curvatures[k]);
    this.matrices = {
      mass: values.map((value) => massPerLength * value),
      damping: values.map(
        (value, k) => damping.mass * massPerLength * value + damping.stiffness * elastic[k],
      ),
      stiffness: values.map((value, k) => foundation * value + elastic[k]),
    };
    // The diagonal, scaled to keep the mass.
    this.lumpedMass = new Float64Array(size);
    for (const k of this.firsts) {
      for (let a = 0; a < 4; a++)
        this.lumpedMass[k + a] += (massPerLength * this.length * values[5 * a]) / (2 * elements * values[0]);
    }

    const holds = ends.flatMap((end, e) =>
      ENDS[end].map((part) => ({ place: e === 0 ? line.from : line.to, node: e * elements, part })),
    );
    const held = this.across.flatMap((direction, side) =>
      holds.map((hold) => ({ ...hold, direction, side })),
    );
    const { endDisplacement } = line;
    this.supports = {
      nodes: Int32Array.from(held, ({ side, node, part }) => this.unknown(side, node) + part),
      projectors: new Float64Array(held.length),
      displacement:
        endDisplacement &&
        ((time, out) =>
          out.set(
            held.map(({ place, part, direction }) =>
              part === 0 ? dot(direction, endDisplacement(place, time)) : 0,
            ),
          )),
    };
    const pins = holds.filter(({ part }) => part === 0).length;
    const turns = pins < 2 && pins === holds.length && tension <= 0;
    const motions =
      foundation > 0 ? [] : [...(pins === 0 ? ['move sideways'] : []), ...(turns ? ['turn'] : [])];
    this.freeMotions = this.across.flatMap((_, side) =>
      motions.map((motion) => (side === 0 ? motion : `${motion} in the other plane`)),
    );
  }

  /** The place at a number of elements from the start. */
  placeAt(station: number): Triple {
    return plus(this.line.from, this.along, (station * this.length) / this.line.elements);
  }

  placeOfUnknown(unknown: number): Triple {
    return this.placeAt((unknown >> 1) % (this.line.elements + 1));
  }

  /** Sets the unknowns from a field's part across the line. */
  interpolate(field: (place: Triple) => Triple, out: Float64Array): void {
    const NUDGE = 1e-4;
    this.across.forEach((direction, side) => {
      for (let node = 0; node <= this.line.elements; node++) {
        // Differences that stay on the line, beyond which the field need not exist.
        const step = node === 0 ? NUDGE : -NUDGE;
        const [w, near, far] = [0, 1, 2].map((k) => dot(direction, field(this.placeAt(node + k * step))));
        out.set([w, (4 * near - 3 * w - far) / (2 * step)], this.unknown(side, node));
      }
    });
  }

  readonly residual: StructuralModel['residual'] = (
    { time, loadFactor, displacement, velocity, acceleration },
    out,
  ) => {
    const { mass, damping, stiffness } = this.matrices;
    this.evaluateLoads(time);
    for (let k = 0; k < out.length; k++) out[k] = -loadFactor * this.loads[k];
    for (const k of this.firsts) {
      for (let e = 0; e < 16; e++) {
        const j = k + (e & 3);
        out[k + (e >> 2)] +=
          mass[e] * acceleration[j] + damping[e] * velocity[j] + stiffness[e] * displacement[j];
      }
    }
  };

  readonly tangent: StructuralModel['tangent'] = (_, weights, { values }) => {
    const { mass, damping, stiffness } = this.matrices;
    const { rowStart, column } = this.pattern;
    for (const k of this.firsts) {
      for (let e = 0; e < 16; e++) {
        values[slotOf(rowStart, column, k + (e >> 2), k + (e & 3))] +=
          weights.mass * mass[e] + weights.damping * damping[e] + weights.stiffness * stiffness[e];
      }
    }
  };

  /** A point goes with the section that it lies in. Only one beyond an end has a gap. */
  pointMap(points: Float64Array): ReturnType<StructuralModel['pointMap']> {
    const { dimension, elements, from, bending } = this.line;
    const spacing = this.length / elements;
    const gaps: number[] = [];
    const rows = triplesOf(points, dimension).flatMap((point) => {
      const offset = plus(point, from, -1);
      const distance = dot(offset, this.along);
      const station = Math.min(Math.max(distance / spacing, 0), elements);
      const element = Math.min(Math.floor(station), elements - 1);
      const beyond = distance - station * spacing;
      const [values, slopes] = hermite(station - element);
      gaps.push(Math.abs(beyond));
      const terms = this.across.flatMap((direction, side) =>
        values.map((value, a) => {
          const slope = bending > 0 ? slopes[a] / spacing : 0;
          const shape = plus(
            times(value + slope * beyond, direction),
            this.along,
            -slope * dot(offset, direction),
          );
          return { unknown: this.unknown(side, element) + a, shape };
        }),
      );
      return [0, 1, 2]
        .slice(0, dimension)
        .map((i) => terms.map(({ unknown, shape }) => [unknown, shape[i]] as const));
    });
    return linearPointMap(rows, Float64Array.from(gaps));
  }

  private unknown(side: number, node: number): number {
    return 2 * (side * (this.line.elements + 1) + node);
  }

  /** The integrals over an element of the products of its functions' derivatives of some order. */
  private products(order: number): number[] {
    const { points, weights } = quadrature('line', 7);
    const spacing = this.length / this.line.elements;
    const tables = Array.from(points, (s) => hermite(s)[order]);
    return Array.from(
      { length: 16 },
      (_, e) =>
        tables.reduce((sum, f, q) => sum + weights[q] * f[e >> 2] * f[e & 3], 0) * spacing ** (1 - 2 * order),
    );
  }

  private evaluateLoads(time: number): void {
    const { load, elements } = this.line;
    if (!load || time === this.loadTime) return;
    this.loadTime = time;
    this.loads.fill(0);
    const { points, weights } = quadrature('line', 5);
    points.forEach((s, q) => {
      const [values] = hermite(s);
      for (let element = 0; element < elements; element++) {
        const force = times((weights[q] * this.length) / elements, load(this.placeAt(element + s), time));
        this.across.forEach((direction, side) => {
          for (let a = 0; a < 4; a++)
            this.loads[this.unknown(side, element) + a] += values[a] * dot(direction, force);
        });
      }
    });
  }
}
