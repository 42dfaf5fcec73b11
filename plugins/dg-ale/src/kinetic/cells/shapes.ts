import { kernel, lagrangeElement, quadrature, referenceCell, type Shape, type Vec } from '@kinemesh/sdk';

/** An element's shape functions at some points. Its functions are kernel functions of a vector at each node. */
export interface Samples {
  count(): number;
  valueAt(nodal: Vec, point: number): Vec;
  /** At `[component * axes + axis]`, for the element's own axes. */
  tangentsAt(nodal: Vec, point: number): Vec;
}

export interface Rule extends Samples {
  readonly weights: Float64Array;
}

type Points = readonly (readonly number[])[];

/** A kernel function: sums vectors at nodes against `factors` numbers a node from a table. */
function nodalSum(
  dimension: number,
  nodes: number,
  factors: number,
  table: Float64Array,
): (nodal: Vec, point: number) => Vec {
  return kernel(
    { dimension, nodes, factors, table },
    ({ dimension, nodes, factors, table }, nodal: Vec, point: number) => {
      const sums = new Float64Array(dimension * factors);
      for (let node = 0; node < nodes; node++) {
        for (let f = 0; f < factors; f++) {
          const factor = table[(point * nodes + node) * factors + f];
          for (let c = 0; c < dimension; c++) sums[c * factors + f] += factor * nodal[node * dimension + c];
        }
      }
      return sums;
    },
  );
}

/** The face of a line is a point, with one node and no axes. */
export function samplesOf(dimension: number, shape: Shape | 'point', order: number, points: Points): Samples {
  const element = shape === 'point' ? undefined : lagrangeElement(shape, order);
  const { values, gradients } = element
    ? element.tabulate(points.flat())
    : { values: Float64Array.of(1), gradients: Float64Array.of(0) };
  const nodes = element?.count ?? 1;
  return {
    count: kernel({ values, nodes }, ({ values, nodes }) => (values.length / nodes) | 0),
    valueAt: nodalSum(dimension, nodes, 1, values),
    tangentsAt: nodalSum(dimension, nodes, element?.dimension ?? 0, gradients),
  };
}

export function pointsOf(coordinates: Float64Array, count: number): number[][] {
  const axes = coordinates.length / count;
  return Array.from({ length: count }, (_, k) => [...coordinates.subarray(k * axes, (k + 1) * axes)]);
}

/**
 * A rule for the cells or faces of a mesh. It is exact for the mass matrix of a straight cell, and for whatever a
 * uniform flow meets on a curved and moving one.
 */
export function ruleOf(dimension: number, shape: Shape | 'point', order: number): Rule {
  const isSimplex = shape === 'triangle' || shape === 'tetrahedron';
  const degree = isSimplex
    ? 2 * order + dimension * (order - 1) + (order > 1 ? 1 : 0)
    : (2 + dimension) * order - 1;
  const { points, weights } = quadrature(shape, Math.max(4, degree));
  return { ...samplesOf(dimension, shape, order, pointsOf(points, weights.length)), weights };
}

export const centreOf = (shape: Shape | 'point'): readonly number[] =>
  shape === 'point' ? [] : referenceCell(shape).centre;

/** The centres of a cell's sides, and then its own. */
export function sitesOf(shape: Shape): Points {
  const { faceShapes, centre } = referenceCell(shape);
  return [...faceShapes.map((face, side) => referenceCell(shape).sidePoint(side, centreOf(face))), centre];
}

/** Where a cell's polynomials must be physical: at its nodes of degree 2, and wherever they are expanded. */
export function watchedPoints(dimension: number, shape: Shape, order: number): Samples {
  const { nodes, count } = lagrangeElement(shape, 2);
  const distinct = new Map(
    [...pointsOf(nodes, count), ...sitesOf(shape)].map((point) => [String(point), point]),
  );
  return samplesOf(dimension, shape, order, [...distinct.values()]);
}

/** A kernel function: second derivatives at the sites, at `[(component * dimension + a) * dimension + b]`. */
export function siteCurvatures(shape: Shape, order: number): (nodal: Vec, site: number) => Vec {
  const element = lagrangeElement(shape, order);
  const { dimension, count } = element;
  const spacing = 1e-5;
  const table = sitesOf(shape).flatMap((site) => {
    const differences = site.map((x, b) => {
      const [ahead, behind] = [1, -1].map(
        (way) => element.tabulate(site.with(b, x + way * spacing)).gradients,
      );
      return ahead.map((slope, k) => (slope - behind[k]) / (2 * spacing));
    });
    return Array.from({ length: count * dimension }, (_, k) => differences.map((along) => along[k])).flat();
  });
  return nodalSum(dimension, count, dimension * dimension, Float64Array.from(table));
}
