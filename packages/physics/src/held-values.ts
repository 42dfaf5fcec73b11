import { kernel, type Compute, type Vec } from '@kinemesh/compute';
import type { Boundary } from '@kinemesh/core';
import type { BlockMatrix } from '@kinemesh/linalg';
import { evaluator } from './field-values.js';
import type { FluidBoundary } from './fluid-boundary.js';
import { heldEquations, type HeldEquations } from './held-equations.js';
import type { ConservationLaw } from './law.js';

/** A scheme's nodes, as its boundaries see them. */
export interface HoldingNodes {
  readonly law: ConservationLaw;
  /** A kernel function: x, y, z and t. */
  place(node: number, time: number): Vec;
  /** A kernel function, on a moving mesh. */
  velocity?(node: number): Vec;
}

/** A boundary with its nodes, which may repeat. */
type Patch = Boundary<FluidBoundary> & { readonly nodes: Int32Array };

/** A kernel function of some numbers at a node. */
type NodeMap = (input: Vec, node: number, time: number, out: Vec) => void;

/** Nodes at which a diffusive problem's boundary holds some of the state. */
export interface Held {
  readonly nodes: Int32Array;
  /** The state with the held values in place. */
  readonly impose: NodeMap;
  /** What remains of the balance once the boundary has supplied whatever holds them. It is linear. */
  readonly remainder: NodeMap;
}

type HeldMaps = Omit<Held, 'nodes'>;

function wholeState({ law, place }: HoldingNodes, stateAt: (at: Vec, u: Vec) => void): HeldMaps {
  return {
    impose: kernel({ stateAt, place }, ({ stateAt, place }, _u, node, time, out) => {
      stateAt(place(node, time), out);
    }),
    remainder: kernel({ size: law.size }, ({ size }, _balance, _node, _time, out) => {
      for (let k = 0; k < size; k++) out[k] = 0;
    }),
  };
}

function noSlip(
  { law, place }: HoldingNodes,
  { velocity = [], temperature }: NonNullable<FluidBoundary['noSlip']>,
  meshVelocity?: HoldingNodes['velocity'],
): HeldMaps {
  const { dimension } = law;
  const wallVelocity = kernel(
    { dimension, place, given: evaluator(velocity), meshVelocity },
    ({ dimension, place, given, meshVelocity }, node: number, time: number) => {
      const wall = new Float64Array(dimension);
      given(place(node, time), wall);
      if (meshVelocity) for (let d = 0; d < dimension; d++) wall[d] += meshVelocity(node)[d];
      return wall;
    },
  );

  // The impulse that brings the gas to an adiabatic wall's velocity does work at that velocity. The map is linear,
  // so it serves the balance as it does the state. Both maps leave turbulence at zero.
  const stick: NodeMap = kernel(
    { dimension, wallVelocity },
    ({ dimension, wallVelocity }, u, node, time, out) => {
      const wall = wallVelocity(node, time);
      out[0] = u[0];
      out[dimension + 1] = u[dimension + 1];
      for (let d = 0; d < dimension; d++) {
        out[1 + d] = u[0] * wall[d];
        out[dimension + 1] += wall[d] * (out[1 + d] - u[1 + d]);
      }
    },
  );
  if (!temperature) return { impose: stick, remainder: stick };

  const uses = {
    dimension,
    place,
    wallVelocity,
    temperature,
    energy: law.gas!.equationOfState.energyAtTemperature,
  };
  return {
    impose: kernel(uses, ({ dimension, place, wallVelocity, temperature, energy }, u, node, time, out) => {
      const at = place(node, time);
      const wall = wallVelocity(node, time);
      out[0] = u[0];
      out[dimension + 1] = u[0] * energy(u[0], temperature(at[0], at[1], at[2], at[3]));
      for (let d = 0; d < dimension; d++) {
        out[1 + d] = u[0] * wall[d];
        out[dimension + 1] += 0.5 * out[1 + d] * wall[d];
      }
    }),
    remainder: kernel({ dimension }, ({ dimension }, balance, _node, _time, out) => {
      out[0] = balance[0];
      for (let k = 1; k <= dimension + 1; k++) out[k] = 0;
    }),
  };
}

/** Where boundaries meet, a prescribed state comes first, and a wall at rest before one that would drag it along. */
function precedence({ condition }: Patch): number {
  if (!condition.noSlip) return 0;
  return (condition.noSlip.velocity ? 3 : 1) + (condition.noSlip.temperature ? 0 : 1);
}

type InPlace = (time: number, values: Float64Array) => void;

/** The values that boundaries hold at a scheme's nodes. Each method makes loops, so keep what it returns. */
export interface HeldValues {
  readonly isEmpty: boolean;
  /** Puts the held values in place. `adapt` turns the map of conserved variables into one of a scheme's own. */
  imposing(adapt?: (impose: NodeMap) => NodeMap): InPlace;
  /** Leaves of a balance what remains once the boundaries have supplied whatever holds the values. */
  keepingRemainder(): InPlace;
  /** `stiffness` is a kernel function: the size of a node's own entry in the Jacobian. */
  equations(stiffness: (node: number) => number, matrix: () => BlockMatrix): HeldEquations;
}

/**
 * Diffusion needs values on the boundary, so no-slip walls and prescribed states are imposed at their nodes.
 * Without it every condition acts through a flux. Walls move with the mesh, unless their nodes only slide.
 */
export function heldValues(compute: Compute, setting: HoldingNodes, patches: readonly Patch[]): HeldValues {
  const { law } = setting;
  const held = heldGroups(setting, patches);
  return {
    isEmpty: held.length === 0,
    imposing: (adapt = (impose) => impose) => atHeldNodes(compute, law, held, ({ impose }) => adapt(impose)),
    keepingRemainder: () => atHeldNodes(compute, law, held, ({ remainder }) => remainder),
    equations(stiffness, matrix) {
      const groups = held.map((group) => heldEquations(compute, law, group, stiffness, matrix));
      return {
        residual: (time, q, out) => groups.forEach((group) => group.residual(time, q, out)),
        change: (time, q, direction, out) => groups.forEach((group) => group.change(time, q, direction, out)),
        rows: (time, q) => groups.forEach((group) => group.rows(time, q)),
      };
    },
  };
}

function heldGroups(setting: HoldingNodes, patches: readonly Patch[]): Held[] {
  if (!setting.law.diffusion) return [];
  const taken = new Set<number>();
  return patches
    .filter(({ condition }) => condition.prescribed ?? condition.noSlip)
    .sort((a, b) => precedence(a) - precedence(b))
    .map(({ condition, nodes: all, motion }) => {
      const nodes = all.filter((node) => !taken.has(node) && taken.add(node));
      const maps = condition.noSlip
        ? noSlip(setting, condition.noSlip, motion?.kind === 'slide' ? undefined : setting.velocity)
        : wholeState(setting, condition.prescribed!);
      return { nodes, ...maps };
    });
}

/** Applies one of the maps to an array, in place. */
function atHeldNodes(
  compute: Compute,
  law: ConservationLaw,
  held: readonly Held[],
  mapOf: (group: Held) => NodeMap,
): InPlace {
  const loops = held.map((group) => {
    const uses = { size: law.size, nodes: group.nodes, map: mapOf(group) };
    const apply = kernel(uses, ({ size, nodes, map }, index: number, time: number, values: Float64Array) => {
      const input = new Float64Array(size);
      const output = new Float64Array(size);
      for (let k = 0; k < size; k++) input[k] = values[nodes[index] * size + k];
      map(input, nodes[index], time, output);
      for (let k = 0; k < size; k++) values[nodes[index] * size + k] = output[k];
    });
    return compute.forEach(apply, { vectorise: false, name: 'heldValues' });
  });
  return (time, values) => loops.forEach((loop, g) => loop(held[g].nodes.length, time, values));
}
