// Solves whole systems, given on the nodes of a box, as the ranks would hold them.
import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { onRanks, prepare } from '@kinemesh/cli';
import { createCompute } from '@kinemesh/compute';
import { Algebra, blockMatrix, slotOf, sparsePattern } from '@kinemesh/linalg';

const [jobsFile, outcomesFile] = process.argv.slice(2);
const { cells, backend, jobs } = deserialize(readFileSync(jobsFile));
const dimension = cells.length;
const fluid = {
  mesh: { type: 'box', from: cells.map(() => 0), to: cells, cells },
  material: 'ideal-gas',
  discretisation: 'edge-fv',
  initial: { density: 1, velocity: cells.map(() => 0), pressure: 1 },
  boundaries: { default: 'slip-wall' },
};

/** The rows of the rim are spoilt, as a scheme's may be. */
function partOf({ rowStart, column, values, blockSize }, pattern, places, rim) {
  const matrix = blockMatrix(pattern, blockSize);
  const area = blockSize ** 2;
  places.forEach((place, i) => {
    for (let slot = pattern.rowStart[i]; slot < pattern.rowStart[i + 1]; slot++) {
      const from = slotOf(rowStart, column, place, places[pattern.column[slot]]);
      for (let e = 0; e < area; e++) matrix.values[slot * area + e] = rim[i] ? NaN : values[from * area + e];
    }
  });
  return matrix;
}

await onRanks(async (ranks) => {
  const log = { info() {}, warn() {} };
  const { domains } = await prepare({ domains: { fluid }, time: { end: 1 } }, { backend: 'js', log }, ranks);
  const [{ mesh, partition }] = domains;
  const algebra = new Algebra(createCompute({ backend, threads: 1 }), partition.nodes);
  const pattern = sparsePattern(mesh.nodeCount, mesh.blocks);
  const places = Array.from({ length: mesh.nodeCount }, (_, node) =>
    cells.reduceRight((place, n, d) => place * (n + 1) + Math.round(mesh.points[node * dimension + d]), 0),
  );
  const local = (field, width) =>
    Float64Array.from(places.flatMap((place) => [...field.subarray(place * width, (place + 1) * width)]));

  const outcomes = jobs.map(({ system, solver: { preconditioner, ...method } }) => {
    const { blockSize, hints } = system;
    const solver = algebra.solver({
      ...method,
      preconditioner: preconditioner && algebra.preconditioner({ type: preconditioner }),
    });
    const coordinates = hints.coordinates && local(hints.coordinates, dimension);
    solver.setup(partOf(system, pattern, places, partition.nodes.part.rim), { ...hints, coordinates });
    const [b, exact] = [system.b, system.exact].map((field) => local(field, blockSize));
    const x = new Float64Array(b.length);
    const result = solver.solve(b, x);
    const error = x.reduce((most, value, k) => Math.max(most, Math.abs(value - exact[k])), 0);
    return { ...result, error: ranks.reduce('max', error) };
  });
  if (ranks.isRoot) writeFileSync(outcomesFile, JSON.stringify(outcomes));
});
