import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import meshes from '@kinemesh/meshes';
import { scratch } from '../support/cases.js';
import { bin } from '../support/command.js';
import { atMost, medianRun, type Study } from '../support/studies.js';

const SMALL = [26, 26, 25];
const LARGE = [56, 55, 55];

/** Tetrahedra in a distorted cube, as rows of coordinates and of node numbers from 0, both in a scattered order. */
function tetrahedra(cells) {
  const bend = (a, b) => a + 0.03 * Math.sin(5 * b + 1);
  const warp = [(x, y) => bend(x, y), (_, y, z) => bend(y, z), (x, _, z) => bend(z, x)];
  const box = meshes.entries.find(({ name }) => name === 'box');
  const { points, blocks } = box.create(box.schema.parse({ cells, shape: 'tetrahedron', warp }), {});
  // A prime that does not divide the count steps through every position once.
  const scattered = (count, row) => {
    const rows = new Array(count);
    for (let k = 0; k < count; k++) rows[position(k, count)] = row(k);
    return rows;
  };
  const position = (k, count) => (k * 104_729) % count;
  const [{ nodes }, nodeCount] = [blocks[0], points.length / 3];
  return {
    nodes: scattered(nodeCount, (k) => [...points.subarray(3 * k, 3 * k + 3)]),
    cells: scattered(nodes.length / 4, (k) =>
      Array.from(nodes.subarray(4 * k, 4 * k + 4), (n) => position(n, nodeCount)),
    ),
  };
}

const lines = (rows, line) => rows.map(line).join('\n');
const plain = (rows) => lines(rows, (row) => row.join(' '));
const fromOne = (cell, k) => [k + 1, ...cell.map((node) => node + 1)];

const WRITERS = {
  Gmsh: ({ nodes, cells }) => `$MeshFormat\n4.1 0 8\n$EndMeshFormat
$Nodes\n1 ${nodes.length} 1 ${nodes.length}\n3 1 0 ${nodes.length}\n${lines(nodes, (_, k) => k + 1)}\n${plain(nodes)}\n$EndNodes
$Elements\n1 ${cells.length} 1 ${cells.length}\n3 1 4 ${cells.length}\n${plain(cells.map(fromOne))}\n$EndElements\n`,
  SU2: ({
    nodes,
    cells,
  }) => `NDIME= 3\nNELEM= ${cells.length}\n${lines(cells, (cell, k) => `10 ${cell.join(' ')} ${k}`)}
NPOIN= ${nodes.length}\n${plain(nodes)}\nNMARK= 0\n`,
  Abaqus: ({ nodes, cells }) => `*NODE\n${lines(nodes, (node, k) => [k + 1, ...node].join(', '))}
*ELEMENT, TYPE=C3D4, ELSET=all\n${lines(cells, (cell, k) => fromOne(cell, k).join(', '))}\n`,
  VTU: ({ nodes, cells }) => `<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
<Piece NumberOfPoints="${nodes.length}" NumberOfCells="${cells.length}">
<Points><DataArray type="Float64" NumberOfComponents="3">${plain(nodes)}</DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity">${plain(cells)}</DataArray>
<DataArray type="Int32" Name="offsets">${lines(cells, (_, k) => 4 * (k + 1))}</DataArray>
<DataArray type="UInt8" Name="types">${lines(cells, () => 10)}</DataArray></Cells></Piece></UnstructuredGrid></VTKFile>\n`,
};

const CASE = `domains:
  gas:
    mesh: mesh
    material: ideal-gas
    discretisation: edge-fv
    initial: {density: 1, velocity: [0, 0, 0], pressure: 1}
    boundaries: {default: slip-wall}
time: {end: 1}
`;

// Linux keeps a parent's peak in its child's maxRSS, but not in VmHWM.
const REPORT_COST = `data:text/javascript,import {readFileSync} from 'node:fs';
process.on('exit', () => console.error('Uptime:', process.uptime(), readFileSync('/proc/self/status', 'utf8')))`;

/** The seconds and megabytes that the whole command takes on a mesh file of this text. */
function cost(text) {
  const cwd = scratch();
  writeFileSync(join(cwd, 'mesh'), text);
  writeFileSync(join(cwd, 'case.yaml'), CASE);
  const args = ['--import', REPORT_COST, bin, 'check', 'case.yaml', '--threads', '1'];
  return medianRun(() => {
    const { status, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
    if (status !== 0) throw new Error(stderr);
    return {
      seconds: Number(/Uptime: (\S+)/.exec(stderr)[1]),
      megabytes: Math.round(/VmHWM:\s*(\d+)/.exec(stderr)[1] * 1.024e-3),
    };
  });
}

export default [
  {
    id: 'mesh-setup',
    title: 'Reading and setting up a million tetrahedra',
    method:
      'The whole of `kinemesh check` for edge-fv on one thread: start, reading, checks, renumbering, median dual and ' +
      'initial state. The text files hold 1,016,400 tetrahedra, with 17-digit coordinates and scattered numbering. ' +
      'Growth is from a file of 101,400: 10 would be proportional, and the fixed cost of starting lowers it.',
    async run() {
      const [small, large] = [tetrahedra(SMALL), tetrahedra(LARGE)];
      // Fills the kernel cache.
      cost(WRITERS.SU2(small));
      return Object.entries(WRITERS).flatMap(([format, write]) => {
        const [from, to] = [cost(write(small)), cost(write(large))];
        return [
          atMost(`${format}: seconds`, to.seconds, 10),
          atMost(`${format}: peak memory, MB`, to.megabytes, 1000),
          atMost(`${format}: growth of time`, to.seconds / from.seconds, 10),
          atMost(`${format}: growth of memory`, to.megabytes / from.megabytes, 10),
        ];
      });
    },
  },
] satisfies Study[];
