import {
  cofactors,
  determinant,
  jacobianAt,
  lagrangeElement,
  quadrature,
  referenceCell,
} from '@kinemesh/sdk';
import type { CellBlock, Mesh } from '@kinemesh/sdk';
import { atCorner } from './kinematics.js';

/**
 * The parts of the control volumes within a block's cells. In a corner of a quad or a hexahedron the normal strains
 * come from the edges at that vertex, and each shear strain from the element that it lies in: the cell, or in 3-D a
 * face. Other shapes have no directions to split by, and take their gradients at Gauss points.
 */
export interface Corners {
  /** In each cell. */
  readonly count: number;
  readonly volumes: Float64Array;
  /** Each node's weight in each of the d² derivatives, at `[((cell * count + corner) * size + node) * d² + derivative]`. */
  readonly weights: Float64Array;
  /** For each cell, its axes by rows. */
  readonly frames: Float64Array;
}

/** Measures a block's cells, one at a time, at some reference points. */
function gauge(
  { dimension: d, points }: Mesh,
  { shape, nodes, nodesPerCell: size }: CellBlock,
  rule: { points: Float64Array; weights: Float64Array },
) {
  const { gradients } = lagrangeElement(shape, 1).tabulate(rule.points);
  const [jacobian, minors] = [new Float64Array(d * d), new Float64Array(d * d)];
  const measured = {
    jacobian,
    volumes: rule.weights.slice(),
    slopes: gradients.slice(),
    mean: new Float64Array(size * d),
    volume: 0,
  };
  return (cell: number): typeof measured => {
    const { volumes, slopes, mean } = measured;
    measured.volume = 0;
    for (let q = 0; q < volumes.length; q++) {
      jacobianAt(d, size, nodes, cell, points, gradients, q, jacobian);
      cofactors(d, jacobian, minors);
      const ratio = determinant(d, jacobian);
      measured.volume += volumes[q] = ratio * rule.weights[q];
      for (let at = q * size * d; at < (q + 1) * size * d; at += d) {
        for (let i = 0; i < d; i++) {
          slopes[at + i] = 0;
          for (let k = 0; k < d; k++) slopes[at + i] += (minors[i * d + k] * gradients[at + k]) / ratio;
        }
      }
    }
    mean.fill(0);
    for (let k = 0; k < slopes.length; k++)
      mean[k % mean.length] += (volumes[Math.floor(k / mean.length)] * slopes[k]) / measured.volume;
    return measured;
  };
}

/** Orthonormal axes, one for each of the cell's own. The longest is followed exactly, since a beam bends along it. */
function frameOf(d: number, jacobian: Float64Array): number[][] {
  const axes = Array.from({ length: d }, (_, a) => Array.from({ length: d }, (_, i) => jacobian[i * d + a]));
  const order = [...axes].sort((a, b) => Math.trunc(1000 * Math.log(Math.hypot(...b) / Math.hypot(...a))));
  order.forEach((axis, k) => {
    for (const done of order.slice(0, k)) {
      const part = done.reduce((sum, x, i) => sum + x * axis[i], 0);
      for (let i = 0; i < d; i++) axis[i] -= part * done[i];
    }
    const length = Math.hypot(...axis);
    for (let i = 0; i < d; i++) axis[i] /= length;
  });
  return axes;
}

export function cornersOf(mesh: Mesh, block: CellBlock): Corners {
  const d = mesh.dimension;
  const { shape, nodesPerCell: size } = block;
  const { vertices } = referenceCell(shape);
  const splits = shape === 'quad' || shape === 'hexahedron';
  const gauss = quadrature(shape, size === d + 1 ? 1 : 2);
  const rule = splits
    ? { points: Float64Array.from(vertices.flat()), weights: new Float64Array(size).fill(1) }
    : gauss;
  const [atCorners, exactly, atCentre] = [rule, gauss, quadrature(shape, 1)].map((own) =>
    gauge(mesh, block, own),
  );
  const count = rule.weights.length;

  // Each derivative's axis, and for each corner those that it is averaged over.
  const all = [...rule.weights.keys()];
  const derivatives = Array.from({ length: d * d }, (_, k) => {
    const [a, b] = [Math.floor(k / d), k % d];
    const sharing = (q: number): number[] =>
      all.filter((p) => d === 2 || vertices[p][3 - a - b] === vertices[q][3 - a - b]);
    return { a, place: atCorner(d, a, b), groups: all.map((q) => (splits && a !== b ? sharing(q) : [q])) };
  });

  const volumes = new Float64Array(block.count * count);
  const weights = new Float64Array(volumes.length * size * d * d);
  const frames = new Float64Array(block.count * d * d);
  const along = new Float64Array(count * d);
  for (let cell = 0; cell < block.count; cell++) {
    const [corners, exact, axes] = [atCorners(cell), exactly(cell), frameOf(d, atCentre(cell).jacobian)];
    frames.set(axes.flat(), cell * d * d);
    for (let q = 0; q < count; q++)
      volumes[cell * count + q] = (corners.volumes[q] * exact.volume) / corners.volume;
    for (let node = 0; node < size; node++) {
      // With the mean gradient made exact, the patch test is passed.
      along.fill(0);
      for (let q = 0; q < count; q++) {
        for (let i = 0; i < d; i++) {
          const slope =
            corners.slopes[(q * size + node) * d + i] - corners.mean[node * d + i] + exact.mean[node * d + i];
          for (let a = 0; a < d; a++) along[q * d + a] += slope * axes[a][i];
        }
      }
      for (const { a, place, groups } of derivatives) {
        for (let q = 0; q < count; q++) {
          let [sum, volume] = [0, 0];
          for (const p of groups[q]) {
            sum += corners.volumes[p] * along[p * d + a];
            volume += corners.volumes[p];
          }
          weights[((cell * count + q) * size + node) * d * d + place] = sum / volume;
        }
      }
    }
  }
  return { count, volumes, weights, frames };
}
