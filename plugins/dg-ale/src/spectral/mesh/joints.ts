import { InputError, lagrangeElement, type Mesh } from '@kinemesh/sdk';
import { cubeGrid, nodeLines, type Lobatto } from '../lobatto.js';
import type { Elements } from './elements.js';
import { centroid, pointIn, type Splitting } from './splitting.js';

type FacePairs = ReturnType<Mesh['interiorFaces']>;

/** Nodes on the faces of elements, each as the end of one of its element's lines. A face's nodes come together. */
export interface LineEnds {
  readonly element: Int32Array;
  readonly end: Int32Array;
}

/** Line ends that meet. Across a periodic turn, `rotation` carries vectors from the right to the left. */
export interface Joints {
  readonly left: LineEnds;
  readonly right: LineEnds;
  readonly rotation?: Float64Array;
}

export interface Topology {
  /** First all that meet without a turn; then, for each periodic turn, those of one side and of the other. */
  readonly joints: readonly Joints[];
  endsOn(boundaryFaces: Int32Array): LineEnds;
}

/** A face of a piece. Its nodes are placed by their weights on some of the cell's vertices. */
interface PieceFace {
  readonly piece: number;
  readonly ends: readonly number[];
  readonly places: readonly (readonly number[])[];
}

const samePlace = (a: readonly number[], b: readonly number[]): boolean =>
  a.every((weight, k) => Math.abs(weight - b[k]) < 1e-9);

function pieceFaces({ shape, pieces }: Splitting, { points }: Lobatto): PieceFace[] {
  const linear = lagrangeElement(shape, 1);
  const { dimension } = linear;
  const n = points.length;
  const [grid, lines] = [cubeGrid(points, dimension), nodeLines(n, dimension)];
  const perFace = n ** (dimension - 1);
  return pieces.flatMap((corners, piece) =>
    Array.from({ length: 2 * dimension }, (_, side) => {
      const ends = Array.from({ length: perFace }, (_, k) => 2 * ((side >> 1) * perFace + k) + (side & 1));
      const nodes = ends.map((end) => grid[lines[(end >> 1) * n + (end & 1) * (n - 1)]]);
      return {
        piece,
        ends,
        places: nodes.map((node) => [...linear.tabulate(pointIn(corners, node)).values]),
      };
    }),
  );
}

/** Those that lie on the side with these vertices, placed by the weights on those alone. */
function onSide(faces: readonly PieceFace[], vertices: readonly number[]): PieceFace[] {
  return faces
    .map((face) => ({ ...face, places: face.places.map((weights) => vertices.map((v) => weights[v])) }))
    .filter(({ places }) => places.every((weights) => weights.reduce((a, b) => a + b) > 1 - 1e-9));
}

/** The left piece and end, then the right piece and end. */
type Match = readonly [number, number, number, number];

function matches(face: PieceFace, candidates: readonly PieceFace[]): Match[] {
  const centre = centroid(face.places);
  const other = candidates.find(({ places }) => samePlace(centroid(places), centre));
  if (!other) return [];
  return face.places.map((place, k) => {
    const opposite = other.places.findIndex((candidate) => samePlace(candidate, place));
    return [face.piece, face.ends[k], other.piece, other.ends[opposite]];
  });
}

class EndList {
  private readonly elements: number[] = [];
  private readonly ends: number[] = [];

  add(element: number, end: number): void {
    this.elements.push(element);
    this.ends.push(end);
  }

  close(): LineEnds {
    return { element: Int32Array.from(this.elements), end: Int32Array.from(this.ends) };
  }
}

const transposed = (matrix: Float64Array, n: number): Float64Array =>
  matrix.map((_, k) => matrix[(k % n) * n + Math.floor(k / n)]);

export function topologyOf(mesh: Mesh, elements: Elements, basis: Lobatto): Topology {
  const { splittings, splittingOf, firstOf } = elements;
  const facesOf = splittings.map((splitting) => pieceFaces(splitting, basis));
  const within = facesOf.map((faces) => faces.flatMap((face, k) => matches(face, faces.slice(k + 1))));
  const sideOf = (splitting: number, side: number, twist?: number): PieceFace[] =>
    onSide(facesOf[splitting], lagrangeElement(splittings[splitting].shape, 1).faceNodes(side, twist));

  const known = new Map<number, Match[]>();
  function across({ cell, side, neighbour, neighbourSide, twist }: FacePairs, face: number): Match[] {
    const [own, other] = [splittingOf[cell[face]], splittingOf[neighbour[face]]];
    const key =
      (((own * splittings.length + other) * 8 + side[face]) * 8 + neighbourSide[face]) * 4 + twist[face];
    if (!known.has(key)) {
      const opposite = sideOf(other, neighbourSide[face], twist[face]);
      const found = sideOf(own, side[face]).map((piece) => matches(piece, opposite));
      if (found.some((nodes) => nodes.length === 0)) {
        throw new InputError(
          'A periodic mesh with pyramids must be at least three cells long in each periodic direction.',
        );
      }
      known.set(key, found.flat());
    }
    return known.get(key)!;
  }

  /** The joints across some faces and, if asked, within each cell as the faces reach it, for locality. */
  function join(pairs: FacePairs, faces: Iterable<number>, withCells: boolean): Joints {
    const [left, right] = [new EndList(), new EndList()];
    const add = (found: readonly Match[], cell: number, neighbour: number): void => {
      for (const match of found) {
        left.add(firstOf[cell] + match[0], match[1]);
        right.add(firstOf[neighbour] + match[2], match[3]);
      }
    };
    let next = withCells ? 0 : Infinity;
    const reach = (last: number): void => {
      for (; next <= last; next++) add(within[splittingOf[next]], next, next);
    };
    for (const face of faces) {
      reach(pairs.cell[face]);
      add(across(pairs, face), pairs.cell[face], pairs.neighbour[face]);
    }
    reach(mesh.cellCount - 1);
    return { left: left.close(), right: right.close() };
  }

  const pairs = mesh.interiorFaces();
  const links = mesh.periodicity?.links ?? [];
  const turnsOn = links.flatMap(({ faces, rotation }) =>
    Array.from(faces.cell, () => rotation !== undefined),
  );
  const plain = [...pairs.cell.keys()].filter((face) => !turnsOn[face - (pairs.count - turnsOn.length)]);
  const turned = links.flatMap(({ faces, rotation }): Joints[] => {
    if (!rotation) return [];
    const { left, right } = join(faces, faces.cell.keys(), false);
    return [
      { left, right, rotation: transposed(rotation, mesh.dimension) },
      { left: right, right: left, rotation },
    ];
  });

  const sides = splittings.map((): PieceFace[][] => []);
  return {
    joints: [join(pairs, plain, true), ...turned],
    endsOn(faces) {
      const list = new EndList();
      for (const face of faces) {
        const [cell, side] = [mesh.boundaryFaces.cell[face], mesh.boundaryFaces.side[face]];
        for (const { piece, ends } of (sides[splittingOf[cell]][side] ??= sideOf(splittingOf[cell], side))) {
          for (const end of ends) list.add(firstOf[cell] + piece, end);
        }
      }
      return list.close();
    },
  };
}
