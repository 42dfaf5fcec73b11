import { blockMatrix, sparsePattern, patternFromRows } from '@kinemesh/linalg';

function random(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1103515245) + 12345) >>> 0) / 2 ** 31 - 1;
}

export const randomVector = (length, seed = 1) => Float64Array.from({ length }, random(seed));

/** The product by its definition, apart from the code under test. */
export function times({ pattern, blockSize: size, values }, x) {
  const y = new Float64Array(pattern.rows * size);
  for (let i = 0; i < pattern.rows; i++) {
    for (let slot = pattern.rowStart[i]; slot < pattern.rowStart[i + 1]; slot++) {
      for (let e = 0; e < size * size; e++) {
        y[i * size + Math.floor(e / size)] +=
          values[slot * size * size + e] * x[pattern.column[slot] * size + (e % size)];
      }
    }
  }
  return y;
}

export const distance = (x, y) => x.reduce((most, value, k) => Math.max(most, Math.abs(value - y[k])), 0);

/** Solves for the right-hand side of a known solution, and adds the largest error to the result. */
export function recover(solver, matrix, hints = {}, options = {}) {
  const exact = randomVector(matrix.pattern.rows * matrix.blockSize, 7);
  if (hints.constantNullSpace) {
    const mean = exact.reduce((sum, value) => sum + value) / exact.length;
    exact.forEach((value, k) => (exact[k] = value - mean));
  }
  const x = new Float64Array(exact.length);
  solver.setup(matrix, hints);
  const result = solver.solve(times(matrix, exact), x, { tolerance: 1e-11, ...options });
  return { ...result, x, error: distance(x, exact) };
}

export function fromDense(rows) {
  const n = rows.length;
  const rowStart = Int32Array.from({ length: n + 1 }, (_, i) => i * n);
  const column = Int32Array.from({ length: n * n }, (_, k) => k % n);
  return { pattern: patternFromRows(rowStart, column), blockSize: 1, values: Float64Array.from(rows.flat()) };
}

/** Random blocks on a random graph, with `dominance` times its row's size on each diagonal entry. */
export function randomMatrix({ nodes, size, seed, symmetric = false, dominance = 1.1 }) {
  const next = random(seed);
  const edges = Int32Array.from({ length: 4 * nodes }, () => Math.floor(((next() + 1) / 2) * nodes));
  const matrix = blockMatrix(sparsePattern(nodes, edges), size);
  const { pattern, values } = matrix;
  const slots = pattern.cellSlots({ nodes: edges, nodesPerCell: 2 });
  const at = (slot, r, c) => (slot * size + r) * size + c;
  for (let k = 0; k < slots.length; k += 4) {
    for (let e = 0; e < size * size; e++) {
      const [r, c, value] = [Math.floor(e / size), e % size, next()];
      values[at(slots[k + 1], r, c)] += value;
      values[at(slots[k + 2], c, r)] += symmetric ? value : next();
    }
  }
  const sizes = times({ ...matrix, values: values.map(Math.abs) }, new Float64Array(nodes * size).fill(1));
  sizes.forEach((total, k) => {
    values[at(pattern.diagonal[Math.floor(k / size)], k % size, k % size)] += dominance * (total + 1);
  });
  return matrix;
}

/** The nodes and cells of a box. A cell's corner `a` lies at the binary digits of `a`. */
function box(cells, lengths) {
  const dimension = cells.length;
  const strides = cells.map((_, d) => cells.slice(0, d).reduce((product, n) => product * (n + 1), 1));
  const count = strides.at(-1) * (cells.at(-1) + 1);
  const offsets = Array.from({ length: 2 ** dimension }, (_, a) =>
    strides.reduce((sum, stride, d) => sum + ((a >> d) & 1) * stride, 0),
  );
  const coordinates = new Float64Array(count * dimension);
  const nodes = [];
  for (let i = 0; i < count; i++) {
    const index = cells.map((n, d) => Math.floor(i / strides[d]) % (n + 1));
    index.forEach((k, d) => (coordinates[i * dimension + d] = (k * lengths[d]) / cells[d]));
    if (index.every((k, d) => k < cells[d])) for (const offset of offsets) nodes.push(i + offset);
  }
  return { count, coordinates, cells: { nodes: Int32Array.from(nodes), nodesPerCell: offsets.length } };
}

/** Multilinear elements on a box. `entry` gets g(p, q), the integral of ∂Na/∂xp ∂Nb/∂xq. */
function assemble(counts, lengths, size, entry) {
  const { count, coordinates, cells } = box(counts, lengths);
  const h = lengths.map((length, d) => length / counts[d]);
  const integral = (a, b, p, q) =>
    h.reduce((product, width, d) => {
      const [sa, sb] = [a, b].map((corner) => 2 * ((corner >> d) & 1) - 1);
      if (d === p && d === q) return (product * sa * sb) / width;
      if (d === p || d === q) return (product * (d === p ? sa : sb)) / 2;
      return product * width * (sa === sb ? 1 / 3 : 1 / 6);
    }, 1);
  const n = cells.nodesPerCell;
  const area = size * size;
  const local = Float64Array.from({ length: n * n * area }, (_, k) => {
    const pair = Math.floor(k / area);
    const g = (p, q) => integral(Math.floor(pair / n), pair % n, p, q);
    const laplace = h.reduce((sum, _width, d) => sum + g(d, d), 0);
    return entry(laplace, g, Math.floor((k % area) / size), k % size);
  });
  const matrix = blockMatrix(sparsePattern(count, [cells]), size);
  matrix.pattern.cellSlots(cells).forEach((slot, k) => {
    for (let e = 0; e < area; e++) matrix.values[slot * area + e] += local[(k % (n * n)) * area + e];
  });
  const left = Uint8Array.from({ length: count * size }, (_, k) =>
    coordinates[Math.floor(k / size) * counts.length] === 0 ? 1 : 0,
  );
  const weights = new Float64Array(count);
  const share = h.reduce((product, width) => product * width) / n;
  for (const node of cells.nodes) weights[node] += share;
  return { matrix, coordinates, left, weights };
}

export const laplacian = (cells, lengths = cells.map(() => 1)) =>
  assemble(cells, lengths, 1, (laplace) => laplace);

export function elasticity(cells, lengths, young = 210e9, poisson = 0.3) {
  const mu = young / (2 + 2 * poisson);
  const lambda = (2 * mu * poisson) / (1 - 2 * poisson);
  return assemble(
    cells,
    lengths,
    cells.length,
    (laplace, g, r, c) => lambda * g(r, c) + mu * g(c, r) + (r === c ? mu * laplace : 0),
  );
}

/** The five-point Laplacian on n × n nodes, alike for each of `size` components. `weight` is an edge's. */
export function closedSquare(n, { size = 1, weight = (_i, _j) => 1 } = {}) {
  const ends = [];
  for (let i = 0; i < n * n; i++) {
    if (i % n > 0) ends.push(i - 1, i);
    if (i >= n) ends.push(i - n, i);
  }
  const nodes = Int32Array.from(ends);
  const matrix = blockMatrix(sparsePattern(n * n, nodes), size);
  matrix.pattern.cellSlots({ nodes, nodesPerCell: 2 }).forEach((slot, k) => {
    const value =
      (k % 4 === 0 || k % 4 === 3 ? 1 : -1) * weight(nodes[2 * (k >> 2)], nodes[2 * (k >> 2) + 1]);
    for (let c = 0; c < size; c++) matrix.values[(slot * size + c) * size + c] += value;
  });
  return matrix;
}
