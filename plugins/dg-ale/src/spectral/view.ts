import { componentsOf, kernel, writeRow, type CellPoints, type Vec, type View } from '@kinemesh/sdk';
import { tensorValues } from './lobatto.js';
import { locate } from './mesh/splitting.js';
import type { Space } from './space.js';
import type { Gradients } from './terms/gradients.js';

/** Something with `width` components, and a kernel function for them at a node. */
interface Quantity {
  readonly width: number;
  valueAt(element: number, node: number, out: Vec): void;
}

/** How to interpolate at some points: each has a place in `elements`, and a row of shape functions in `shapes`. */
interface Stencils {
  readonly elements: Int32Array;
  readonly placeOf: Int32Array;
  readonly rowOf: Int32Array;
  readonly shapes: Float64Array;
}

function stencilsOf({ mesh, elements, basis }: Space, { block, cells, reference }: CellPoints): Stencils {
  const { dimension } = mesh;
  const perCell = reference.length / dimension;
  const shapes: number[][] = [];
  const bySplitting = new Map<number, { row: number; pieces: number[] }>();
  const used: number[] = [];
  const [placeOf, rowOf] = [0, 1].map(() => new Int32Array(cells.length * perCell));

  cells.forEach((number, c) => {
    const cell = mesh.blocks[block].first + number;
    const splitting = elements.splittingOf[cell];
    if (!bySplitting.has(splitting)) {
      const found = Array.from({ length: perCell }, (_, q) =>
        locate(elements.splittings[splitting], [...reference.subarray(q * dimension, (q + 1) * dimension)]),
      );
      bySplitting.set(splitting, { row: shapes.length, pieces: found.map(({ piece }) => piece) });
      for (const { local } of found) shapes.push(tensorValues(basis.points, local));
    }
    const { row, pieces } = bySplitting.get(splitting)!;
    const places: number[] = [];
    pieces.forEach((piece, q) => {
      placeOf[c * perCell + q] = places[piece] ??= used.push(elements.firstOf[cell] + piece) - 1;
      rowOf[c * perCell + q] = row + q;
    });
  });
  return { elements: Int32Array.from(used), placeOf, rowOf, shapes: Float64Array.from(shapes.flat()) };
}

/** A quantity is formed at the nodes, where the state is physical, and then interpolated. */
function samplerMaker(
  space: Space,
  { width, valueAt }: Quantity,
): (points: CellPoints) => ReturnType<View['sampler']> {
  const { compute } = space;
  const { nodes } = space.grid;
  const atNodes = compute.forEach(
    kernel(
      { nodes, width, valueAt, writeRow },
      ({ nodes, width, valueAt, writeRow }, place: number, elements: Int32Array, nodal: Float64Array) => {
        for (let node = 0; node < nodes; node++) {
          const value = new Float64Array(width);
          valueAt(elements[place], node, value);
          writeRow(nodal, place * nodes + node, width, value);
        }
      },
    ),
    { vectorise: false, name: 'nodal values' },
  );
  const interpolate = compute.forEach(
    kernel(
      { nodes, width },
      (
        { nodes, width },
        point: number,
        placeOf: Int32Array,
        rowOf: Int32Array,
        shapes: Float64Array,
        nodal: Float64Array,
        out: Float64Array,
      ) => {
        const sum = new Float64Array(width);
        for (let node = 0; node < nodes; node++) {
          const shape = shapes[rowOf[point] * nodes + node];
          for (let k = 0; k < width; k++)
            sum[k] += shape * nodal[(placeOf[point] * nodes + node) * width + k];
        }
        for (let k = 0; k < width; k++) out[point * width + k] = sum[k];
      },
    ),
    { vectorise: false, name: 'interpolation' },
  );
  return (points) => {
    const { elements, placeOf, rowOf, shapes } = stencilsOf(space, points);
    const nodal = new Float64Array(elements.length * nodes * width);
    return (out) => {
      atNodes(elements.length, elements, nodal);
      interpolate(placeOf.length, placeOf, rowOf, shapes, nodal, out);
    };
  };
}

function fieldOf({ law, grid }: Space, state: Float64Array, name: string): Quantity {
  const field = law.fields.find((candidate) => candidate.name === name);
  if (!field) throw new RangeError(`The material has no field "${name}"`);
  const uses = { grid, state, valueOf: law.fieldValues[name] };
  return {
    width: componentsOf(field, law.dimension).length,
    valueAt: kernel(uses, ({ grid, state, valueOf }, element: number, node: number, out: Vec) =>
      valueOf(grid.stateAt(state, element, node), out),
    ),
  };
}

/** p I - τ, row by row. */
function stressOf({ law, grid }: Space, state: Float64Array, gradients: Gradients | undefined): Quantity {
  const viscous = law.gas && gradients && { ...gradients, flux: law.diffusion!.flux };
  const uses = { grid, state, pressureOf: law.fieldValues.pressure, viscous };
  return {
    width: law.dimension ** 2,
    valueAt: kernel(uses, ({ grid, state, pressureOf, viscous }, element: number, node: number, out: Vec) => {
      const { dimension, size } = grid;
      const u = grid.stateAt(state, element, node);
      const pressure = new Float64Array(1);
      pressureOf(u, pressure);
      for (let i = 0; i < dimension; i++) {
        const normal = new Float64Array(dimension);
        const flux = new Float64Array(size);
        normal[i] = 1;
        if (viscous) {
          const face = { normal, speed: 0, at: [0, 0, 0, 0] };
          viscous.flux(viscous.variablesOf(u), viscous.gradientAt(element, node), face, flux);
        }
        for (let j = 0; j < dimension; j++) out[i * dimension + j] = pressure[0] * normal[j] - flux[1 + j];
      }
    }),
  };
}

function integrator(
  { compute, grid, count, owned, communicator }: Space,
  state: Float64Array,
  { width, valueAt }: Quantity,
): () => number[] {
  const inElement = kernel(
    { grid, state, width, valueAt, owned },
    ({ grid, state, width, valueAt, owned }, element: number, component: number) => {
      let sum = 0;
      for (let node = 0; node < grid.nodeCount(); node++) {
        const value = new Float64Array(width);
        valueAt(element, node, value);
        sum += grid.weights[node] * grid.jacobianAt(state, element, node) * value[component];
      }
      return owned && owned[element] === 0 ? 0 : sum;
    },
  );
  const total = compute.reduce('sum', inElement, { name: 'integral' });
  return () => Array.from({ length: width }, (_, component) => communicator.sum(total(count, component)));
}

function remembered<Value>(make: (name: string) => Value): (name: string) => Value {
  const made = new Map<string, Value>();
  return (name) => made.get(name) ?? made.set(name, make(name)).get(name)!;
}

/** The polynomials, as seen from the mesh's own cells. `refresh` brings the gradients up to the state. */
export function spectralView(
  space: Space,
  state: Float64Array,
  gradients: Gradients | undefined,
  refresh: () => void,
): View {
  const { law } = space;
  const { dimension } = law;
  const samplers = remembered((name) => samplerMaker(space, fieldOf(space, state, name)));
  const integrals = remembered((name) => integrator(space, state, fieldOf(space, state, name)));
  const stressSampler =
    'pressure' in law.fieldValues && samplerMaker(space, stressOf(space, state, gradients));

  return {
    fields: law.fields,
    degree: space.basis.degree,
    continuous: false,
    sampler: (field, points) => samplers(field)(points),
    integral: (field) => integrals(field)(),
    traction: stressSampler
      ? (points) => {
          const sample = stressSampler(points);
          const stress = new Float64Array(points.cells.length * points.reference.length * dimension);
          return (normals, out) => {
            refresh();
            sample(stress);
            for (let row = 0; row < stress.length / dimension; row++) {
              const first = row - (row % dimension);
              out[row] = 0;
              for (let j = 0; j < dimension; j++)
                out[row] += stress[row * dimension + j] * normals[first + j];
            }
          };
        }
      : undefined,
  };
}
