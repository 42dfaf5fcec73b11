import type { Basis } from './basis.js';
import { lattice, partNodes, turned } from './lattice.js';
import type { Dimension, Shape } from './mesh.js';
import { pyramidBasis } from './pyramid-basis.js';
import { boundAt, referenceCell, type ReferenceCell } from './reference-cell.js';

/** Shape functions that are 1 at one of a set of evenly spaced nodes and 0 at the others. */
export interface LagrangeElement extends Basis {
  readonly shape: Shape;
  readonly dimension: Dimension;
  readonly degree: number;
  readonly count: number;
  /** Reference coordinates: vertices, then the nodes inside each edge, each face and the cell. */
  readonly nodes: Float64Array;
  /**
   * The nodes on a side, in the order of that side's own element. Given the `twist` of a pair of
   * faces, the neighbour's nodes come in the order of the first cell's.
   */
  faceNodes(side: number, twist?: number): readonly number[];
  /** The functions at reference points, `dimension` coordinates each. */
  tabulate(points: Float64Array | readonly number[]): Tabulation;
}

/** An element's functions at some points. */
export interface Tabulation {
  /** At `[point * count + function]`. */
  readonly values: Float64Array;
  /** At `[(point * count + function) * dimension + axis]`. */
  readonly gradients: Float64Array;
}

/**
 * Silvester's (1969) form, which holds on any product of simplices: a node that is m layers from the side
 * λ = 0 has the factor R_m(λ) = Π_{s<m} (pλ - s) / (s + 1), and its function is the product over all sides.
 */
function productBasis({ bounds, dimension }: ReferenceCell, degree: number, points: number[][]): Basis {
  const sides = bounds.length;
  const count = points.length;
  const factorOf = Int32Array.from(
    points.flatMap((point) =>
      bounds.map((bound, side) => side * (degree + 1) + boundAt(bound, point, degree)),
    ),
  );
  const factors = new Float64Array(sides * (degree + 1)).fill(1);
  const slopes = new Float64Array(sides * (degree + 1));

  function evaluateFactors(point: ArrayLike<number>): void {
    for (let side = 0; side < sides; side++) {
      const layers = degree * boundAt(bounds[side], point);
      for (let s = 0, at = side * (degree + 1); s < degree; s++, at++) {
        factors[at + 1] = (factors[at] * (layers - s)) / (s + 1);
        slopes[at + 1] = (slopes[at] * (layers - s) + factors[at] * degree) / (s + 1);
      }
    }
  }

  return {
    values(point, out) {
      evaluateFactors(point);
      for (let node = 0; node < count; node++) {
        let product = 1;
        for (let side = 0; side < sides; side++) product *= factors[factorOf[node * sides + side]];
        out[node] = product;
      }
    },
    gradients(point, out) {
      evaluateFactors(point);
      for (let node = 0; node < count; node++) {
        for (let axis = 0; axis < dimension; axis++) {
          let product = 1;
          let slope = 0;
          for (let side = 0; side < sides; side++) {
            const at = factorOf[node * sides + side];
            slope = slope * factors[at] + product * slopes[at] * bounds[side][axis + 1];
            product *= factors[at];
          }
          out[node * dimension + axis] = slope;
        }
      }
    },
  };
}

function createElement(shape: Shape, degree: number): LagrangeElement {
  if (!Number.isInteger(degree) || degree < 0) throw new RangeError(`No element has degree ${degree}`);
  const cell = referenceCell(shape);
  const points = degree === 0 ? [cell.centre.map(() => 0)] : lattice(shape, degree);
  const nodes = Float64Array.from(degree === 0 ? cell.centre : points.flat().map((x) => x / degree));
  const faceNodes = (side: number, vertices: readonly number[]): readonly number[] =>
    degree === 0 ? [] : partNodes(shape, degree, cell.faceShapes[side], vertices);
  const outward: (readonly number[])[] = [];
  const element: LagrangeElement = {
    shape,
    dimension: cell.dimension,
    degree,
    count: points.length,
    nodes,
    ...(shape === 'pyramid' ? pyramidBasis(degree, nodes) : productBasis(cell, degree, points)),
    faceNodes: (side, twist) =>
      twist === undefined
        ? (outward[side] ??= faceNodes(side, cell.faces[side]))
        : faceNodes(side, turned(cell.faces[side], twist, -1)),
    tabulate: (points) => tabulate(element, points),
  };
  return element;
}

const elements: Partial<Record<Shape, LagrangeElement[]>> = {};

export function lagrangeElement(shape: Shape, degree: number): LagrangeElement {
  return ((elements[shape] ??= [])[degree] ??= createElement(shape, degree));
}

/** Evaluates an element at reference points, `dimension` coordinates each. */
export function tabulate(
  element: Pick<LagrangeElement, 'count' | 'dimension' | keyof Basis>,
  points: Float64Array | readonly number[],
): Tabulation {
  const { count, dimension } = element;
  const pointCount = points.length / dimension;
  const values = new Float64Array(pointCount * count);
  const gradients = new Float64Array(pointCount * count * dimension);
  for (let q = 0; q < pointCount; q++) {
    const point = points.slice(q * dimension, (q + 1) * dimension);
    element.values(point, values.subarray(q * count));
    element.gradients(point, gradients.subarray(q * count * dimension));
  }
  return { values, gradients };
}
