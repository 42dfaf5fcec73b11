import { kernel, readRow, writeRow, type Boundary, type FluidBoundary, type Vec } from '@kinemesh/sdk';
import { unitFace, type UnitFace } from '../faces.js';
import { bundled } from '../layout.js';
import type { LineEnds } from './mesh/joints.js';
import type { Space } from './space.js';

/** One side of some points on faces. These are kernel functions of a point's number. */
export interface Side {
  readonly element: Int32Array;
  readonly node: Int32Array;
  stateAt(u: Float64Array, point: number): Vec;
  /** The normal points out of this side's element. */
  faceAt(point: number, time: number): UnitFace;
}

/** Points on faces that one loop treats. They stand from `offset` on in tables over all such points. */
export interface Group {
  readonly count: number;
  readonly offset: number;
  readonly left: Side;
}

export interface InnerGroup extends Group {
  readonly right: Side;
  /** Kernel functions: turn the vectors in a state or flux, in place, into the left side's frame and back. */
  turn(values: Vec): void;
  turnBack(values: Vec): void;
}

export interface BoundaryGroup extends Group, Pick<Boundary<FluidBoundary>, 'condition' | 'cut'> {}

/** `size` numbers at each point on a face. */
export interface FaceTable {
  /** A kernel function for a group's loop, which writes its points' numbers. */
  writer(group: Group): (point: number, values: Vec) => void;
  reader(group: Group): (point: number) => Vec;
  /** Kernel functions: those at one end of an element's line, as they are, or as a flux out of that element. */
  valueAt(element: number, end: number): Vec;
  outflowAt(element: number, end: number): Vec;
}

export interface Surface {
  readonly inner: readonly InnerGroup[];
  readonly boundaries: readonly BoundaryGroup[];
  createTable(): FaceTable;
}

function sideOf({ grid }: Space, { element, end }: LineEnds): Side {
  const row = end.map((number) => (number >> 1) * grid.n + (number & 1) * (grid.n - 1));
  const node = row.map((number) => grid.nodeOn[number]);
  const uses = { grid, element, node, end, unitFace };
  return {
    element,
    node,
    stateAt: kernel(uses, ({ grid, element, node }, u: Float64Array, point: number) =>
      grid.stateAt(u, element[point], node[point]),
    ),
    faceAt: kernel(uses, ({ grid, element, end, unitFace }, point: number, time: number) => {
      const last = end[point] & 1;
      const face = grid.faceAt(element[point], (end[point] >> 1) * grid.n + last * (grid.n - 1), time);
      return unitFace(grid.dimension, face, 2 * last - 1);
    }),
  };
}

function turner({ law }: Space, rotation: Float64Array | undefined, back: boolean): InnerGroup['turn'] {
  const { dimension } = law;
  const starts: number[] = [];
  let at = 0;
  for (const { kind } of law.primitives) {
    if (rotation && kind === 'vector') starts.push(at);
    at += kind === 'vector' ? dimension : 1;
  }
  return kernel(
    { dimension, starts, rotation, back },
    ({ dimension, starts, rotation, back }, values: Vec) => {
      for (const start of starts) {
        const turned = new Float64Array(dimension);
        for (let i = 0; i < dimension; i++) {
          for (let j = 0; j < dimension; j++)
            turned[i] += rotation![back ? j * dimension + i : i * dimension + j] * values[start + j];
        }
        for (let i = 0; i < dimension; i++) values[start + i] = turned[i];
      }
    },
  );
}

export function createSurface(space: Space, boundaries: readonly Boundary<FluidBoundary>[]): Surface {
  const { grid, topology, count } = space;
  const { size } = grid;
  const ends = bundled(2 * grid.lines, 1);
  // Twice each line end's point, plus 1 if the element is on the right.
  const pointOf = new Int32Array(ends.length(count));
  let total = 0;

  function group(left: LineEnds, right?: LineEnds): Group {
    const offset = total;
    left.element.forEach((element, k) => (pointOf[ends.slot(element, left.end[k], 0)] = 2 * (offset + k)));
    right?.element.forEach(
      (element, k) => (pointOf[ends.slot(element, right.end[k], 0)] = 2 * (offset + k) + 1),
    );
    total += left.element.length;
    return { count: left.element.length, offset, left: sideOf(space, left) };
  }

  return {
    // Across a turn each side has a flux of its own, in its own frame.
    inner: topology.joints.map(({ left, right, rotation }) => ({
      ...group(left, rotation ? undefined : right),
      right: sideOf(space, right),
      turn: turner(space, rotation, false),
      turnBack: turner(space, rotation, true),
    })),
    boundaries: boundaries.map(({ faces, condition, cut }) => ({
      ...group(topology.endsOn(faces)),
      condition,
      cut,
    })),

    createTable() {
      const table = new Float64Array(total * size);
      const partOf = ({ offset }: Group) => ({
        size,
        readRow,
        writeRow,
        part: table.subarray(offset * size),
      });
      const gather = kernel(
        { table, ends, pointOf, size, readRow },
        ({ table, ends, pointOf, size, readRow }, element: number, end: number, onRight: number) => {
          const signed = pointOf[ends.slot(element, end, 0)];
          const values = readRow(table, signed >> 1, size);
          for (let k = 0; k < size; k++) values[k] *= signed & 1 ? onRight : 1;
          return values;
        },
      );
      return {
        writer: (group) =>
          kernel(partOf(group), ({ size, writeRow, part }, point: number, values: Vec) =>
            writeRow(part, point, size, values),
          ),
        reader: (group) =>
          kernel(partOf(group), ({ size, readRow, part }, point: number) => readRow(part, point, size)),
        valueAt: kernel({ gather }, ({ gather }, element: number, end: number) => gather(element, end, 1)),
        outflowAt: kernel({ gather }, ({ gather }, element: number, end: number) => gather(element, end, -1)),
      };
    },
  };
}
