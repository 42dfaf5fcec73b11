import { heldValues, kernel, writeRow, type Boundary, type FluidBoundary, type WaveFan } from '@kinemesh/sdk';
import type { Stage } from '../stage.js';
import type { Table } from '../table.js';
import { openBoundaries, type OpenBoundaries } from './open.js';
import { slipWalls, type SlipWalls } from './walls.js';

export interface Boundaries {
  /** 1 at the nodes whose whole state is given. */
  readonly held: Uint8Array;
  /** Overwrites those nodes. */
  prescribe(): void;
  readonly walls?: SlipWalls;
  readonly open?: OpenBoundaries;
  /** Gives a viscous gas the velocity of its walls, and their temperature. */
  stick?(states: Table): void;
  /** Whether any rank imposes something at nodes. Its outermost ones may lack the faces that tell it what. */
  readonly imposesAnywhere: boolean;
}

/** The nodes of some boundary faces, each once. */
function nodesOn({ mesh, graph }: Stage, faces: Int32Array): Int32Array {
  const vertices = mesh.boundaryNodes(faces).filter((node) => node < mesh.vertexCount);
  return Int32Array.from(new Set(vertices.map((vertex) => graph.nodeOf[vertex])));
}

function noSlipWalls(
  stage: Stage,
  all: readonly Boundary<FluidBoundary>[],
  held: Uint8Array,
): Boundaries['stick'] {
  const { compute, law, graph, at, velocities, clock } = stage;
  const patches = all
    .filter(({ condition }) => condition.noSlip)
    .map((wall) => ({ ...wall, nodes: nodesOn(stage, wall.faces).filter((i) => !held[i]) }));
  if (patches.length === 0) return undefined;
  const velocity =
    velocities &&
    kernel({ velocities, vertexOf: graph.vertexOf }, ({ velocities, vertexOf }, i: number) =>
      velocities.get(vertexOf[i]),
    );
  const impose = heldValues(compute, { law, place: at, velocity }, patches).imposing();
  return ({ data }) => impose(clock[0], data);
}

/** Given states and walls are imposed at the nodes, and every other condition through a flux. */
export function boundariesOf(
  stage: Stage,
  all: readonly Boundary<FluidBoundary>[],
  bound: WaveFan['closedForm'],
): Boundaries {
  const { compute, graph, law, at } = stage;
  const given = all.filter(({ condition }) => condition.prescribed);
  const walls = all.filter(({ condition }) => condition.wallFlux && law.reflect);
  const open = all.filter((boundary) => !given.includes(boundary) && !walls.includes(boundary));

  const held = new Uint8Array(graph.nodes);
  const setters = given.map(({ faces, condition }) => {
    const nodes = nodesOn(stage, faces).filter((i) => !held[i]);
    for (const i of nodes) held[i] = 1;
    const uses = { size: law.size, nodes, at, stateAt: condition.prescribed!, writeRow };
    const set = kernel(uses, ({ size, nodes, at, stateAt, writeRow }, k: number, states: Float64Array) => {
      const u = new Float64Array(size);
      stateAt(at(nodes[k]), u);
      writeRow(states, nodes[k], size, u);
    });
    return { count: nodes.length, loop: compute.forEach(set, { vectorise: false, name: 'prescribe' }) };
  });

  const stick = noSlipWalls(stage, all, held);
  return {
    held,
    imposesAnywhere: stage.communicator.max(given.length + walls.length + Number(stick !== undefined)) > 0,
    prescribe: () => setters.forEach(({ count, loop }) => loop(count, stage.states.data)),
    walls:
      walls.length > 0
        ? slipWalls(
            stage,
            walls.flatMap(({ faces }) => [...faces]),
            held,
          )
        : undefined,
    stick,
    open: open.length > 0 ? openBoundaries(stage, open, bound) : undefined,
  };
}
