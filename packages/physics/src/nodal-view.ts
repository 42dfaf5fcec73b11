import { kernel, type Compute, type Vec } from '@kinemesh/compute';
import type { Geometry, Sampler, View } from '@kinemesh/core';
import { singleRank, type Communicator } from '@kinemesh/linalg';
import { lagrangeElement, tabulate, type CellPoints, type LagrangeElement, type Mesh } from '@kinemesh/mesh';
import { widthOf } from './field-values.js';
import type { NodalMaterial } from './law.js';
import { atNodes, nodalSum, ofInterpolatedState, rowsOf } from './nodal-interpolation.js';
import type { CellNodes, Interpolant, StateFunction } from './nodal-interpolation.js';
import { toPhysicalGradients } from './physical-gradients.js';
import { readRow, writeRow } from './vectors.js';

type Basis = Pick<LagrangeElement, 'dimension' | 'count' | 'values' | 'gradients'>;

/** A solution given by the conserved variables at nodes, and shape functions between them. */
export interface NodalSolution {
  /** `law.size` numbers for each node. The view holds this array. */
  readonly state: Float64Array;
  readonly degree: number;
  readonly continuous: boolean;
  /** For each of `mesh.blocks`, every cell's nodes in turn. The basis is by default `lagrangeElement`'s. */
  readonly blocks: readonly { readonly nodes: Int32Array; readonly basis?: Basis }[];
  /** Whether a field is formed from the interpolated state, or formed at the nodes and then interpolated. */
  readonly interpolate: 'state' | 'fields';
  /** Each node's share of the volume as it is now, if the scheme conserves the sum with these weights. */
  readonly masses?: Float64Array;
  /** Of the nodes, for that sum on a divided mesh. */
  readonly communicator?: Communicator;
}

interface Setting {
  readonly compute: Compute;
  readonly mesh: Mesh;
  readonly geometry: Geometry;
  readonly law: NodalMaterial;
}

type Values = Float64Array;

/** Loops are compiled once for each field and block. The points are their arguments, so preparing costs little. */
class NodalLoops {
  private readonly made = new Map<string, unknown>();

  constructor(
    private readonly setting: Setting,
    private readonly solution: NodalSolution,
  ) {}

  sampler(field: string, points: CellPoints): Sampler {
    const loop = this.once(`${field} in ${points.block}`, () => {
      const width = this.widthOf(field);
      const valueAt = this.interpolant(points.block, width, this.setting.law.fieldValues[field]);
      const uses = { width, valueAt, writeRow };
      const sample = kernel(uses, (uses, point: number, cells: Int32Array, table: Values, out: Values) => {
        const value = new Float64Array(uses.width);
        uses.valueAt({ cells, table }, point, value);
        uses.writeRow(out, point, uses.width, value);
      });
      return this.setting.compute.forEach(sample, { name: 'sample' });
    });
    const { values } = tabulate(this.basisOf(points.block), points.reference);
    return (out) => loop(this.countOf(points), points.cells, values, out);
  }

  traction(points: CellPoints): (normals: Values, out: Values) => void {
    const { compute, law, mesh } = this.setting;
    const { block, cells, reference } = points;
    const loop = this.once(`traction on ${block}`, () => {
      const pressureAt = this.interpolant(block, 1, law.fieldValues.pressure);
      const uses = {
        size: law.size,
        dimension: law.dimension,
        pressureAt,
        stressAt: this.viscousStress(block),
        readRow,
      };
      const traction = kernel(
        uses,
        (
          uses,
          point: number,
          cells: Int32Array,
          table: Values,
          slopes: Values,
          mapping: Values,
          normals: Values,
          out: Values,
        ) => {
          const { dimension, pressureAt, stressAt, readRow } = uses;
          const normal = readRow(normals, point, dimension);
          const pressure = new Float64Array(1);
          const viscous = new Float64Array(uses.size);
          pressureAt({ cells, table }, point, pressure);
          if (stressAt) stressAt(cells, [table, slopes, mapping], point, normal, viscous);
          for (let d = 0; d < dimension; d++)
            out[point * dimension + d] = pressure[0] * normal[d] - viscous[1 + d];
        },
      );
      return compute.forEach(traction, { vectorise: false, name: 'traction' });
    });
    const { values, gradients } = tabulate(this.basisOf(block), reference);
    const mapping = tabulate(lagrangeElement(mesh.blocks[block].shape, mesh.order), reference).gradients;
    return (normals, out) => loop(this.countOf(points), cells, values, gradients, mapping, normals, out);
  }

  integral(field: string, masses: Values): number[] {
    const { compute, law } = this.setting;
    const width = this.widthOf(field);
    const { communicator = singleRank } = this.solution;
    const sum = this.once(`integral of ${field}`, () => {
      const uses = {
        width,
        masses,
        owned: communicator.owned(masses.length),
        valueOf: atNodes(law, this.solution.state, law.fieldValues[field]),
      };
      const share = kernel(uses, ({ width, masses, owned, valueOf }, node: number, component: number) => {
        if (owned && owned[node] === 0) return 0;
        const value = new Float64Array(width);
        valueOf(node, value);
        let chosen = value[0];
        for (let k = 1; k < width; k++) chosen = k === component ? value[k] : chosen;
        return masses[node] * chosen;
      });
      return compute.reduce('sum', share, { name: 'integral' });
    });
    return Array.from({ length: width }, (_, component) => communicator.sum(sum(masses.length, component)));
  }

  /**
   * A viscous gas's diffusive flux along a normal, from the gradients within the cell. The tables hold the shape
   * functions, their gradients, and the gradients of those that map the cell.
   */
  private viscousStress(
    block: number,
  ): ((cells: Int32Array, tables: Values[], point: number, normal: Vec, out: Vec) => void) | undefined {
    const { law, mesh, geometry } = this.setting;
    const { size, dimension, diffusion } = law;
    if (!diffusion || !law.gas) return undefined;
    const { nodes, nodesPerCell } = mesh.blocks[block];
    const uses = {
      size,
      dimension,
      variablesAt: this.interpolant(block, size, diffusion.variables),
      slopesAt: nodalSum(
        this.nodesOf(block),
        dimension,
        size,
        atNodes(law, this.solution.state, diffusion.variables),
      ),
      tangentsAt: nodalSum(
        { nodes, count: nodesPerCell },
        dimension,
        dimension,
        rowsOf(geometry.points, dimension),
      ),
      flux: diffusion.flux,
      toPhysicalGradients,
    };
    return kernel(uses, (uses, cells: Int32Array, tables: Values[], point: number, normal: Vec, out: Vec) => {
      const { size, dimension } = uses;
      const v = new Float64Array(size);
      const slopes = new Float64Array(size * dimension);
      const tangents = new Float64Array(dimension * dimension);
      uses.variablesAt({ cells, table: tables[0] }, point, v);
      uses.slopesAt({ cells, table: tables[1] }, point, slopes);
      uses.tangentsAt({ cells, table: tables[2] }, point, tangents);
      const gradient = uses.toPhysicalGradients(dimension, size, tangents, slopes);
      uses.flux(v, gradient, { normal, speed: 0, at: [0, 0, 0, 0] }, out);
    });
  }

  private interpolant(block: number, width: number, quantity: StateFunction): Interpolant {
    const { law } = this.setting;
    const { state, interpolate } = this.solution;
    return interpolate === 'fields'
      ? nodalSum(this.nodesOf(block), 1, width, atNodes(law, state, quantity))
      : ofInterpolatedState(law, state, this.nodesOf(block), quantity);
  }

  private basisOf(block: number): Basis {
    const { blocks, degree } = this.solution;
    return blocks[block].basis ?? lagrangeElement(this.setting.mesh.blocks[block].shape, degree);
  }

  private nodesOf(block: number): CellNodes {
    return { nodes: this.solution.blocks[block].nodes, count: this.basisOf(block).count };
  }

  private countOf({ cells, reference }: CellPoints): number {
    return (cells.length * reference.length) / this.setting.law.dimension;
  }

  private widthOf(name: string): number {
    const { fields, dimension } = this.setting.law;
    const field = fields.find((candidate) => candidate.name === name);
    if (!field) throw new RangeError(`The material has no field "${name}"`);
    return widthOf([field], dimension);
  }

  private once<Loop>(key: string, make: () => Loop): Loop {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as Loop;
  }
}

/** The view of any scheme whose unknowns are a law's conserved variables at nodes. */
export function nodalView(setting: Setting, solution: NodalSolution): View {
  const { law, mesh } = setting;
  const { degree, continuous, masses } = solution;
  const loops = new NodalLoops(setting, solution);
  return {
    fields: law.fields,
    degree,
    continuous,
    mesh,
    sampler: (field, points) => loops.sampler(field, points),
    traction: 'pressure' in law.fieldValues ? (points) => loops.traction(points) : undefined,
    integral: masses && ((field) => loops.integral(field, masses)),
  };
}
