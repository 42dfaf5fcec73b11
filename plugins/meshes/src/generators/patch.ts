import { checkMeshSize, lagrangeElement, type ElementBlock, type MeshData, type Shape } from '@kinemesh/sdk';
import { entryOf, type ElementSelection } from '../reading/element-table.js';
import { NumberList } from '../reading/number-list.js';
import { sideInFace, tileNodes, type Tile, type Tiling } from './tiling.js';

/** A structured grid of boxes. Its nodes lie on a lattice of `order * tiling.steps` steps to a box. */
export interface PatchLayout {
  /** The number of boxes along each axis. */
  readonly cells: readonly number[];
  readonly tiling: Tiling;
  /** Writes the position of a lattice point. */
  place(index: readonly number[], point: Float64Array): void;
  /** Names a lattice point on the patch's surface. Points of one name, in any patch, are one node. */
  identify?(index: readonly number[]): string | undefined;
}

export interface Patch {
  readonly cells: ElementSelection[];
  /** The cell sides in one of the patch's faces: x-, x+, y-, y+, z-, z+. */
  face(face: number): ElementSelection[];
  /** The nodes of the lower face across an axis, each followed by the one opposite. */
  oppositeNodes(axis: number): Int32Array;
}

/** Refuses patches with these numbers of boxes along their axes, if they cannot fit in memory. */
export function requireRoom(patches: readonly (readonly number[])[], tiling: Tiling, order: number): void {
  const boxes = patches.reduce((sum, cells) => sum + cells.reduce((product, count) => product * count), 0);
  const { count } = lagrangeElement(tiling.tiles(0, 0, 0)[0].shape, order);
  checkMeshSize('this mesh', Math.ceil(boxes * tiling.cellsPerBox), count);
}

/** The cells of one shape in one patch. */
class Cells {
  count = 0;
  readonly nodes = new NumberList();
  readonly faces = Array.from({ length: 6 }, () => ({ elements: new NumberList(), sides: new NumberList() }));
}

/** Collects the nodes and cells of structured patches. */
export class PatchMesh {
  private readonly points = new NumberList();
  private readonly blocks: ElementBlock[] = [];
  private readonly shared = new Map<string, number>();
  private readonly point = new Float64Array(3);

  constructor(
    private readonly dimension: MeshData['coordinates'],
    private readonly order: number,
  ) {}

  get data(): Pick<MeshData, 'coordinates' | 'points' | 'blocks'> {
    return { coordinates: this.dimension, points: this.points.values.slice(), blocks: this.blocks };
  }

  add(layout: PatchLayout): Patch {
    const steps = this.order * layout.tiling.steps;
    const size = [0, 1, 2].map((axis) => (layout.cells[axis] ?? 0) * steps + 1);
    const strides = [1, size[0], size[0] * size[1]];
    const lattice = new Int32Array(strides[2] * size[2]).fill(-1);
    const indexOf = (site: number, axis: number): number => Math.floor(site / strides[axis]) % size[axis];
    const nodeAt = (site: number): number => {
      if (lattice[site] >= 0) return lattice[site];
      const index = layout.cells.map((_, axis) => indexOf(site, axis));
      return (lattice[site] = this.node(layout, index));
    };

    const made = [...this.tile(layout, strides, nodeAt)].map(([shape, { nodes, faces }]) => ({
      block: this.blocks.push({ shape, order: this.order, nodes: nodes.toIntegers() }) - 1,
      faces,
    }));
    return {
      cells: made.map(({ block }) => ({ block })),
      face: (face) =>
        made.map(({ block, faces }) => ({
          block,
          elements: faces[face].elements.toIntegers(),
          sides: new Uint8Array(faces[face].sides.values),
        })),
      oppositeNodes(axis) {
        const pairs = new NumberList();
        lattice.forEach((node, site) => {
          if (node < 0 || indexOf(site, axis) > 0) return;
          pairs.push(node);
          pairs.push(lattice[site + (size[axis] - 1) * strides[axis]]);
        });
        return pairs.toIntegers();
      },
    };
  }

  private tile(layout: PatchLayout, strides: number[], nodeAt: (site: number) => number): Map<Shape, Cells> {
    const steps = this.order * layout.tiling.steps;
    const [nx, ny = 1, nz = 1] = layout.cells;
    const site = (box: number[]): number =>
      box.reduce((sum, value, axis) => sum + Math.round(steps * value) * strides[axis], 0);
    const byShape = new Map<Shape, Cells>();
    const prepare = (tile: Tile): { cells: Cells; offsets: number[]; sides: number[] } => ({
      cells: entryOf(byShape, tile.shape, () => new Cells()),
      offsets: tileNodes(tile, this.order).map(site),
      sides: Array.from({ length: 2 * this.dimension }, (_, face) => sideInFace(tile, face)),
    });
    const prepared = new Map<Tile, ReturnType<typeof prepare>>();

    for (let n = 0; n < nx * ny * nz; n++) {
      const box = [n % nx, Math.floor(n / nx) % ny, Math.floor(n / (nx * ny))];
      const origin = site(box);
      for (const tile of layout.tiling.tiles(box[0], box[1], box[2])) {
        const { cells, offsets, sides } = entryOf(prepared, tile, () => prepare(tile));
        for (const offset of offsets) cells.nodes.push(nodeAt(origin + offset));
        for (let face = 0; face < sides.length; face++) {
          if (sides[face] < 0 || box[face >> 1] !== (face % 2) * (layout.cells[face >> 1] - 1)) continue;
          cells.faces[face].elements.push(cells.count);
          cells.faces[face].sides.push(sides[face]);
        }
        cells.count++;
      }
    }
    return byShape;
  }

  private node(layout: PatchLayout, index: readonly number[]): number {
    const create = (): number => {
      layout.place(index, this.point);
      for (let axis = 0; axis < this.dimension; axis++) this.points.push(this.point[axis]);
      return this.points.length / this.dimension - 1;
    };
    const name = layout.identify?.(index);
    return name === undefined ? create() : entryOf(this.shared, name, create);
  }
}
