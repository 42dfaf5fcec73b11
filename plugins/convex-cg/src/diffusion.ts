import { boundaryDiffusion, dot, kernel, type Boundary, type FluidBoundary } from '@kinemesh/sdk';
import { facetsOf } from './boundary/facets.js';
import { cellLoop, type CellRule } from './graph/cells.js';
import type { Stage } from './stage.js';
import { table, type Table } from './table.js';

/** Viscosity, conduction or a scalar's diffusion, by Galerkin's method with lumped masses. */
export interface Diffusion {
  /** ∮ φ_i G·n - ∫ ∇φ_i·G, for the diffusive flux G. */
  readonly rates: Table;
  /** ν Σ_j |β_ij|, which counts towards the limit on the step as 2 d_ij do. */
  readonly stiffness: Float64Array;
  /** Called when the mesh has moved. */
  measure(): void;
  update(): void;
}

/** `variables` are those whose gradients drive the flux. */
interface Arrays {
  readonly variables: Table;
  readonly rates: Table;
}

function overCells(stage: Stage, { variables, rates }: Arrays): () => void {
  const { size, dimension, diffusion } = stage.law;
  const addCell = (rule: CellRule): ((cell: number) => void) =>
    kernel(
      { size, dimension, rule, variables, rates, flux: diffusion!.flux, at: stage.at },
      (uses, cell: number) => {
        const { size, dimension, rule, variables, rates } = uses;
        const { vertices, corners } = rule;
        const own = new Float64Array(vertices * size);
        rule.integrate(cell, (dx, phi, slopes) => {
          const v = new Float64Array(size);
          const gradient = new Float64Array(size * dimension);
          const at = new Float64Array(4);
          for (let a = 0; a < vertices; a++) {
            const node = corners[cell * vertices + a];
            const [nodal, place] = [variables.get(node), uses.at(node)];
            for (let d = 0; d < 4; d++) at[d] += phi[a] * place[d];
            for (let k = 0; k < size; k++) {
              v[k] += phi[a] * nodal[k];
              for (let d = 0; d < dimension; d++)
                gradient[k * dimension + d] += slopes[a * dimension + d] * nodal[k];
            }
          }
          for (let d = 0; d < dimension; d++) {
            const normal = new Float64Array(dimension);
            const along = new Float64Array(size);
            normal[d] = 1;
            uses.flux(v, gradient, { normal, speed: 0, at }, along);
            for (let a = 0; a < vertices; a++) {
              for (let k = 0; k < size; k++) own[a * size + k] -= dx * slopes[a * dimension + d] * along[k];
            }
          }
        });
        for (let a = 0; a < vertices; a++) {
          for (let k = 0; k < size; k++)
            rates.data[corners[cell * vertices + a] * size + k] += own[a * size + k];
        }
      },
    );
  return cellLoop(stage, () => 2, addCell);
}

/** The flux through a boundary that holds no values, from the mean gradient about each node. */
function overBoundary(
  stage: Stage,
  { faces, condition }: Boundary<FluidBoundary>,
  { variables, rates }: Arrays,
): { measure(): void; add(): void }[] {
  const { compute, law, graph, matrices, masses, at } = stage;
  const flux = boundaryDiffusion(law, condition);
  if (!flux) return [];
  const { count, node, normals, measure } = facetsOf(stage, faces);
  const { size, dimension } = law;
  const tables = { node, normals, variables, rates, masses, c: matrices.gradient };
  const add = compute.serial(
    kernel({ ...tables, size, dimension, around: graph.around, flux, at, dot }, (uses, count: number) => {
      const { size, dimension, variables } = uses;
      for (let facet = 0; facet < count; facet++) {
        const i = uses.node[facet];
        const v = variables.get(i);
        const gradient = new Float64Array(size * dimension);
        uses.around(i, (j, _edge, arc) => {
          const [c, other] = [uses.c.get(arc), variables.get(j)];
          for (let k = 0; k < size; k++) {
            for (let d = 0; d < dimension; d++)
              gradient[k * dimension + d] += (c[d] * (other[k] - v[k])) / uses.masses[i];
          }
        });
        const normal = uses.normals.get(facet);
        const area = Math.sqrt(uses.dot(dimension, normal, normal));
        for (let d = 0; d < dimension; d++) normal[d] /= area;
        const through = new Float64Array(size);
        uses.flux(v, gradient, { normal, speed: 0, at: uses.at(i) }, through);
        for (let k = 0; k < size; k++) uses.rates.data[i * size + k] += area * through[k];
      }
    }),
  );
  return [{ measure, add: () => add(count) }];
}

export function diffusionOf(
  stage: Stage,
  boundaries: readonly Boundary<FluidBoundary>[],
): Diffusion | undefined {
  const { law, graph, states, matrices } = stage;
  const { size, diffusion } = law;
  if (!diffusion) return undefined;
  const arrays = { variables: table(graph.nodes, size), rates: table(graph.nodes, size) };
  const [diffusivity, stiffness] = [0, 1].map(() => new Float64Array(graph.nodes));

  const evaluate = stage.eachNode(
    'diffusingVariables',
    kernel({ size, diffusion, states, diffusivity, variables: arrays.variables }, (uses, i: number) => {
      const v = new Float64Array(uses.size);
      uses.diffusion.variables(uses.states.get(i), v);
      uses.variables.set(i, v);
      uses.diffusivity[i] = uses.diffusion.diffusivity(uses.states.get(i));
    }),
  );
  const weigh = stage.eachNode(
    'diffusiveStiffness',
    kernel({ around: graph.around, beta: matrices.stiffness, diffusivity, stiffness }, (uses, i: number) => {
      const { beta, diffusivity } = uses;
      let sum = 0;
      uses.around(i, (j, edge) => {
        sum += Math.abs(beta[edge]) * Math.max(diffusivity[i], diffusivity[j]);
      });
      uses.stiffness[i] = sum;
    }),
  );
  const addCells = overCells(stage, arrays);
  const sides = boundaries.flatMap((boundary) => overBoundary(stage, boundary, arrays));

  return {
    rates: arrays.rates,
    stiffness,
    measure: () => sides.forEach(({ measure }) => measure()),
    update() {
      evaluate();
      weigh();
      arrays.rates.data.fill(0);
      addCells();
      for (const { add } of sides) add();
    },
  };
}
