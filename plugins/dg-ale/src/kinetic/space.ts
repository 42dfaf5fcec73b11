import { cofactors, determinant, referenceCell, sourceTerm } from '@kinemesh/sdk';
import type { CellBlock, Communicator, Compute, ConservationLaw, Mesh, Vec } from '@kinemesh/sdk';
import type { SchemeServices } from '../services.js';
import { instantsOf, patchOf, START, type Ends, type Instants, type Patch } from './cells/patch.js';
import { centreOf, samplesOf } from './cells/shapes.js';
import { expansionsOf, type Expansions } from './flux/expansion.js';
import { quadratics, type Quadratics } from './quadratics.js';

export interface Block extends CellBlock {
  readonly patch: Patch;
  /**
   * The variables of the Taylor basis at each cell's nodes: the initial coordinates, measured from the cell's centre
   * along its own axes, so that thin cells keep a well-conditioned mass matrix.
   */
  readonly variables: Float64Array;
}

/** Tables with a row for each cell. Polynomials run equation by equation. */
export interface Cells {
  /** The unknowns: the coefficients of each conserved variable. */
  readonly coefficients: Float64Array;
  /** The mean of each basis function, and of the state, over the cell as it is now. */
  readonly averages: Float64Array;
  readonly means: Float64Array;
  readonly volumes: Float64Array;
  /** The state's series in space about the cell's centre. */
  readonly centres: Float64Array;
  /** The step that the cell is taking; in a steady case, the one that it could. */
  readonly steps: Float64Array;
  /** The largest relative jump in pressure at its faces, and the rate at which its jumps draw it towards its mean. */
  readonly shocks: Float64Array;
  readonly damping: Float64Array;
  /** On a divided mesh, 1 if it is this rank's own. */
  readonly owned?: Uint8Array;
}

/** Tables with a row for each side of each cell, at `cell * sides + side`. */
export interface Sides {
  readonly sides: number;
  /** The state's series in space about the side's centre. */
  readonly traces: Float64Array;
  /** The gradient there of each of the basis's variables. Only a viscous gas has them. */
  readonly gradients?: Float64Array;
  /** The flux out through the side, tested with each basis function. */
  readonly outflows: Float64Array;
}

export interface Method {
  readonly dealias: boolean;
  readonly shockCapturing: boolean;
}

export interface KineticSpace extends Method {
  readonly compute: Compute;
  readonly mesh: Mesh;
  /** Of the cells. */
  readonly communicator: Communicator;
  readonly law: ConservationLaw;
  readonly blocks: readonly Block[];
  readonly ends: Ends;
  readonly instants: Instants;
  readonly steady: boolean;
  /** Whether the series about the centres add to the fluxes, which they do not in a dealiased, steady case. */
  readonly expands: boolean;
  readonly basis: Quadratics;
  readonly expansions: Expansions;
  /** A kernel function, if the case has a source or a body force. */
  readonly source?: (u: Vec, at: Vec, out: Vec) => void;
  readonly cells: Cells;
  readonly sides: Sides;
}

function basisVariables(
  { dimension, order }: Mesh,
  { shape, count, nodesPerCell }: CellBlock,
  patch: Patch,
  points: Float64Array,
): Float64Array {
  const centre = samplesOf(dimension, shape, order, [centreOf(shape)]);
  const variables = new Float64Array(count * nodesPerCell * dimension);
  const inverse = new Float64Array(dimension * dimension);
  for (let cell = 0; cell < count; cell++) {
    const nodes = patch.gather(points, cell);
    const [middle, tangents] = [centre.valueAt(nodes, 0), centre.tangentsAt(nodes, 0)];
    cofactors(dimension, tangents, inverse);
    const scale = 1 / determinant(dimension, tangents);
    for (let k = 0; k < nodes.length; k++) {
      const [first, a] = [k - (k % dimension), k % dimension];
      for (let d = 0; d < dimension; d++) {
        variables[cell * nodes.length + k] +=
          scale * inverse[d * dimension + a] * (nodes[first + d] - middle[d]);
      }
    }
  }
  return variables;
}

export function createKineticSpace(
  {
    compute,
    mesh,
    partition: { cells: communicator },
    law,
    geometry,
    conditions,
    state,
    time,
  }: SchemeServices,
  { dealias, shockCapturing }: Method,
): KineticSpace {
  const { dimension, cellCount } = mesh;
  const moving = geometry.moving && !time.steady;
  const ends = { start: moving ? geometry.level(1).points : geometry.points, end: geometry.points };
  const basis = quadratics(dimension);
  const source = sourceTerm(law, conditions);
  const width = law.size * basis.terms;
  const kept = (name: string, perCell: number): Float64Array =>
    state.array(name, new Float64Array(cellCount * perCell), communicator);
  const sides = Math.max(...mesh.blocks.map(({ shape }) => referenceCell(shape).faces.length));
  return {
    compute,
    mesh,
    communicator,
    law,
    ends,
    basis,
    blocks: mesh.blocks.map((block) => {
      const patch = patchOf(dimension, block.nodes, block.nodesPerCell, ends);
      return { ...block, patch, variables: basisVariables(mesh, block, patch, geometry.points) };
    }),
    dealias,
    shockCapturing,
    instants: time.steady ? START : instantsOf(moving),
    steady: time.steady,
    expands: !dealias || !time.steady,
    expansions: expansionsOf(law, source !== undefined),
    source,
    cells: {
      coefficients: kept('coefficients', width),
      averages: kept('averages', basis.terms),
      means: kept('means', law.size),
      volumes: kept('volumes', 1),
      centres: new Float64Array(cellCount * width),
      shocks: new Float64Array(cellCount),
      damping: new Float64Array(cellCount),
      steps: new Float64Array(cellCount),
      owned: communicator.owned(cellCount),
    },
    sides: {
      sides,
      traces: new Float64Array(cellCount * sides * width),
      gradients: law.diffusion && new Float64Array(cellCount * sides * dimension ** 2),
      outflows: new Float64Array(cellCount * sides * width),
    },
  };
}

/** Tables as a block's loops see them, from its first cell on. */
export function fromCell<Tables extends object>(
  { mesh }: KineticSpace,
  tables: Tables,
  first: number,
): Tables {
  const part = (table: unknown): unknown =>
    table instanceof Float64Array || table instanceof Uint8Array
      ? table.subarray((first * table.length) / mesh.cellCount)
      : table;
  return Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, part(table)])) as Tables;
}

/** Makes one loop for each block, and returns what runs them all. */
export function overBlocks<Args extends (number | Float64Array)[]>(
  space: KineticSpace,
  name: string,
  bodyFor: (block: Block) => (cell: number, ...args: Args) => void,
): (...args: Args) => void {
  const loops = space.blocks.map((block) => space.compute.forEach(bodyFor(block), { name }));
  return (...args) => loops.forEach((loop, b) => loop(space.blocks[b].count, ...args));
}
