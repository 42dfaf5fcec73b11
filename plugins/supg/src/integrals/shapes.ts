import { lagrangeElement, type Shape } from '@kinemesh/sdk';

/**
 * A function's *jet* is its value, then its gradient, then its second derivatives along the pairs of axes below, as
 * far as some order. This is the number of its parts.
 */
export function jetLength(dimension: number, order: number): number {
  return [1, 1 + dimension, 1 + dimension + axisPairs(dimension).length][order];
}

export function axisPairs(dimension: number): number[][] {
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  return axes.flatMap((i) => axes.slice(i).map((j) => [i, j]));
}

/** The reference jets of an element's functions to second order, at `[(point * count + function) * length + part]`. */
export function shapeJets(shape: Shape, degree: number, points: Float64Array): Float64Array {
  const element = lagrangeElement(shape, degree);
  const { count, dimension } = element;
  const { values, gradients } = element.tabulate(points);
  const atNodes = element.tabulate(element.nodes).gradients;
  // A derivative lies in the element's own space, so its nodal values give the next one exactly. On a pyramid
  // that holds for the polynomials, which consistency needs; its rational functions have none at the apex.
  const second = (point: number, a: number, [i, j]: number[]): number => {
    let sum = 0;
    for (let node = 0; node < count; node++)
      sum += atNodes[(node * count + a) * dimension + i] * gradients[(point * count + node) * dimension + j];
    return sum;
  };
  const jets = Array.from(values, (value, k) => [
    value,
    ...gradients.subarray(k * dimension, (k + 1) * dimension),
    ...axisPairs(dimension).map((pair) => second(Math.floor(k / count), k % count, pair)),
  ]);
  return Float64Array.from(jets.flat());
}

/**
 * The degree of a cell's rule: 2p, or whatever integrates the mesh's own flux ∇N · Vg J exactly, since a uniform
 * state stays uniform only then. A face's is one higher.
 */
export function ruleDegree(shape: Shape, degree: number, geometryOrder: number, moving: boolean): number {
  const { count, dimension } = lagrangeElement(shape, 1);
  const cofactor = (dimension - 1) * (count === dimension + 1 ? geometryOrder - 1 : geometryOrder);
  return Math.max(2 * degree, degree - 1 + cofactor + (moving ? geometryOrder : 0));
}
