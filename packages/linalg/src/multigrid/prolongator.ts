import { kernel } from '@kinemesh/compute';
import { compiled } from '../compiled.js';
import { ListsBuilder, type Lists } from '../graph.js';
import type { Pattern } from '../pattern.js';
import { addProduct } from '../product.js';
import type { Aggregates } from './aggregation.js';

/** A node takes values from its own aggregate, listed first, and from its strong neighbours'. */
export function prolongatorPattern({ rows, rowStart, column }: Pattern, aggregates: Aggregates): Lists {
  const { of, strong, count } = aggregates;
  const lists = new ListsBuilder(rows, 4 * rows);
  const seenIn = new Int32Array(count).fill(-1);
  for (let i = 0; i < rows; i++) {
    if (of[i] >= 0) {
      lists.push(of[i]);
      seenIn[of[i]] = i;
      for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
        const other = of[column[slot]];
        if (!strong[slot] || other < 0 || seenIn[other] === i) continue;
        seenIn[other] = i;
        lists.push(other);
      }
    }
    lists.close(i);
  }
  return lists.finish();
}

/**
 * P = (I - ω D⁻¹ A) B R⁻¹, with the modes B cut up by aggregate. A neighbour whose aggregate is
 * not in the row's pattern counts towards the node's own, so P still reproduces the modes.
 */
export const prolongatorLoop = compiled((compute, size: number, count: number) =>
  compute.forEach(
    kernel(
      { size, count, add: addProduct(size, size, count) },
      (
        { size, count, add },
        i: number,
        rowStart: Int32Array,
        column: Int32Array,
        values: Float64Array,
        diagonalInverses: Float64Array,
        omega: number,
        aggregateOf: Int32Array,
        modes: Float64Array,
        modeInverses: Float64Array,
        start: Int32Array,
        source: Int32Array,
        prolongator: Float64Array,
      ) => {
        const area = size * count;
        const block = new Float64Array(size * size);
        const first = start[i];
        const end = start[i + 1];
        for (let e = first * area; e < end * area; e++) prolongator[e] = 0;
        for (let slot = rowStart[i]; slot < rowStart[i + 1]; slot++) {
          const j = column[slot];
          if (end > first && aggregateOf[j] >= 0) {
            let at = first;
            for (let k = first + 1; k < end; k++) at = source[k] === aggregateOf[j] ? k : at;
            for (let e = 0; e < size * size; e++) block[e] = values[slot * size * size + e];
            add(block, modes, j * area, prolongator, at);
          }
        }
        const smoothed = new Float64Array(area);
        for (let at = first; at < end; at++) {
          for (let r = 0; r < size; r++) {
            for (let m = 0; m < count; m++) {
              let sum = 0;
              for (let c = 0; c < size; c++) {
                sum += diagonalInverses[(i * size + r) * size + c] * prolongator[at * area + c * count + m];
              }
              smoothed[r * count + m] = (at === first ? modes[i * area + r * count + m] : 0) - omega * sum;
            }
          }
          for (let r = 0; r < size; r++) {
            for (let m = 0; m < count; m++) {
              let sum = 0;
              for (let p = 0; p <= m; p++)
                sum += smoothed[r * count + p] * modeInverses[(source[at] * count + p) * count + m];
              prolongator[at * area + r * count + m] = sum;
            }
          }
        }
      },
    ),
    { name: 'multigrid prolongator', vectorise: false },
  ),
);

/** Adds Pᵀ r to `coarse`. Scattering from the rows of P spares a transposed copy. */
export const restrictLoop = compiled((compute, size: number, count: number) =>
  compute.serial(
    kernel(
      { size, count, add: addProduct(1, size, count) },
      (
        { size, count, add },
        start: Int32Array,
        source: Int32Array,
        prolongator: Float32Array,
        r: Float64Array,
        coarse: Float64Array,
      ) => {
        const own = new Float64Array(size);
        for (let i = 0; i * size < r.length; i++) {
          for (let c = 0; c < size; c++) own[c] = r[i * size + c];
          for (let at = start[i]; at < start[i + 1]; at++)
            add(own, prolongator, at * size * count, coarse, source[at]);
        }
      },
    ),
    { name: 'multigrid restriction' },
  ),
);
