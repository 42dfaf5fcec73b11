import { kernel, sparsePattern, slotOf } from '@kinemesh/sdk';
import type { CellBlock, Compute, Mesh, Pattern, SolidMaterial, Vec } from '@kinemesh/sdk';
import { responseOf } from '../continuum/kinematics.js';
import { overBlocks, scatterLoop, type BlockSums } from '../continuum/cell-sums.js';
import type { SolidOperator } from '../continuum/operator.js';
import { cornersOf } from './corners.js';
import { cornerKinematics } from './kinematics.js';

type Values = Float64Array;

function blockSums(
  compute: Compute,
  material: SolidMaterial,
  mesh: Mesh,
  block: CellBlock,
  { rowStart, column }: Pattern,
): BlockSums {
  const d = mesh.dimension;
  const { nodes, nodesPerCell: size } = block;
  const layout = { d, width: d * d, size, nodes, ...cornersOf(mesh, block) };
  const cellForces = new Float64Array(nodes.length * d);
  const uses = {
    ...layout,
    ...responseOf(material, cornerKinematics(material)),
    cellForces,
    frameOf: kernel(layout, ({ width, frames }, cell: number): Vec => {
      const frame = new Float64Array(width);
      for (let k = 0; k < width; k++) frame[k] = frames[cell * width + k];
      return frame;
    }),
    derivativesOf: kernel(
      layout,
      ({ d, width, size, nodes, weights }, cell: number, corner: number, field: Values): Vec => {
        const derivatives = new Float64Array(width * d);
        for (let a = 1; a < size; a++) {
          for (let i = 0; i < d; i++) {
            const difference = field[nodes[cell * size + a] * d + i] - field[nodes[cell * size] * d + i];
            for (let v = 0; v < width; v++)
              derivatives[v * d + i] += weights[(corner * size + a) * width + v] * difference;
          }
        }
        return derivatives;
      },
    ),
  };

  const forcesOfCells = compute.forEach(
    kernel(uses, (uses, cell: number, count: number, u: Values, v: Values) => {
      const { d, width, size, volumes, weights, frameOf, derivativesOf, force, cellForces } = uses;
      const sums = new Float64Array(size * d);
      for (let corner = cell * count; corner < (cell + 1) * count; corner++) {
        const slopes = new Float64Array(width * d);
        force(derivativesOf(cell, corner, u), derivativesOf(cell, corner, v), frameOf(cell), slopes);
        for (let a = 0; a < size; a++) {
          for (let k = 0; k < width; k++) {
            for (let i = 0; i < d; i++)
              sums[a * d + i] +=
                weights[(corner * size + a) * width + k] * (volumes[corner] * slopes[k * d + i]);
          }
        }
      }
      for (let k = 0; k < size * d; k++) cellForces[cell * size * d + k] = sums[k];
    }),
    { name: 'solid corner forces', vectorise: false },
  );
  const scatter = scatterLoop(compute, d, nodes, cellForces);

  const assemble = compute.serial(
    kernel(
      { ...uses, rowStart, column, slotOf, slots: new Int32Array(size * size) },
      (
        uses,
        cells: number,
        count: number,
        size: number,
        u: Values,
        weight: number,
        geometric: number,
        out: Values,
      ) => {
        const {
          d,
          width,
          nodes,
          volumes,
          weights,
          frameOf,
          derivativesOf,
          slopes,
          rowStart,
          column,
          slotOf,
          slots,
        } = uses;
        for (let cell = 0; cell < cells; cell++) {
          for (let a = 0; a < size; a++) {
            for (let b = 0; b < size; b++)
              slots[a * size + b] = slotOf(rowStart, column, nodes[cell * size + a], nodes[cell * size + b]);
          }
          for (let corner = cell * count; corner < (cell + 1) * count; corner++) {
            const moduli = new Float64Array((width * d) ** 2);
            slopes(derivativesOf(cell, corner, u), frameOf(cell), geometric, moduli);
            for (let b = 0; b < size; b++) {
              const byNode = new Float64Array(width * d * d);
              for (let v = 0; v < width; v++) {
                const share = weight * volumes[corner] * weights[(corner * size + b) * width + v];
                for (let r = 0; r < width * d; r++)
                  for (let j = 0; j < d; j++) byNode[r * d + j] += share * moduli[(r * width + v) * d + j];
              }
              for (let a = 0; a < size; a++) {
                for (let e = 0; e < d * d; e++) {
                  let sum = 0;
                  for (let v = 0; v < width; v++)
                    sum += weights[(corner * size + a) * width + v] * byNode[v * d * d + e];
                  out[slots[a * size + b] * d * d + e] += sum;
                }
              }
            }
          }
        }
      },
    ),
    { name: 'solid corner stiffness' },
  );

  return {
    addForces(u, v, out) {
      forcesOfCells(block.count, layout.count, u, v);
      scatter(out);
    },
    addStiffness: (...given) => assemble(block.count, layout.count, size, ...given),
  };
}

/**
 * The forces as slopes of the hybrid strains' energy. On a rectangular grid they are the fluxes of equation (11).
 * On any other those fluxes are not symmetric, and feed some vibrations; these cannot.
 */
export function energyForces(
  compute: Compute,
  material: SolidMaterial,
  mesh: Mesh,
): Pick<SolidOperator, 'pattern' | 'internalForces' | 'addStiffness'> {
  const pattern = sparsePattern(mesh.nodeCount, mesh.blocks);
  return {
    pattern,
    ...overBlocks(mesh.blocks.map((block) => blockSums(compute, material, mesh, block, pattern))),
  };
}
