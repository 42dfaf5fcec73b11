import { InputError, type ElementBlock, type MeshData, type MeshGroup } from '@kinemesh/sdk';
import { entryOf, type ElementList, type ElementSelection } from '../reading/element-table.js';
import { NodeTable } from '../reading/node-table.js';
import { NumberList } from '../reading/number-list.js';
import { sidesOf } from './element-types.js';
import type { Instance, Members, Model, NamedSet, Scope } from './model.js';
import type { Placement } from './placement.js';

/** A scope's nodes and elements at their place in the mesh. */
interface Copy {
  readonly scope: Scope;
  readonly firstNode: number;
  readonly firstBlock: number;
}

/** Lays the instances side by side, and turns sets and surfaces into groups. */
export function assemble({ top, instances, parts }: Model, path: string): MeshData {
  const tables: NodeTable[] = [];
  const blocks: ElementBlock[] = [];
  const copy = (scope: Scope): Copy => {
    const firstNode = tables.reduce((sum, table) => sum + table.count, 0);
    const firstBlock = blocks.length;
    tables.push(scope.nodes);
    blocks.push(...scope.elements.toBlocks(scope.nodes, firstNode));
    return { scope, firstNode, firstBlock };
  };
  const copies = new Map<Instance | undefined, Copy>([[undefined, copy(top)]]);
  for (const instance of instances.values()) {
    // The mesh belongs either to the part or to the instance.
    copies.set(instance, copy(instance.own.nodes.count > 0 ? instance.own : instance.part));
  }
  if (blocks.length === 0 && parts.size > 0 && instances.size === 0) {
    throw new InputError(`${path}: the file has parts, but no *INSTANCE of one. It may be truncated`);
  }
  const nodes = NodeTable.join(tables);
  for (const [instance, placed] of copies) if (instance) move(nodes.points, placed, instance.placement);

  const groupsIn = (scope: Scope, instance?: Instance): MeshGroup[] =>
    groupsOf(scope, (members) => copies.get(members.instance ?? instance) as Copy);
  const topGroups = groupsIn(top);
  const taken = new Set(topGroups.map(({ name }) => name));
  const instanceGroups = [...instances.values()].flatMap((instance) => {
    const { scope, firstBlock } = copies.get(instance) as Copy;
    const whole = scope.elements.lists.map(({ block }) => ({ block: firstBlock + block }));
    const groups = [...groupsIn(instance.part, instance), ...groupsIn(instance.own, instance)];
    return [
      { name: instance.name, elements: whole, auxiliary: true },
      // A part's name for a set means that set in all its instances, unless the assembly uses the name.
      ...groups.filter(({ name }) => !taken.has(name)),
      ...groups
        .filter(({ auxiliary }) => !auxiliary)
        .map((group) => ({
          ...group,
          name: `${instance.name}.${group.name}`,
          auxiliary: !taken.has(group.name),
        })),
    ];
  });
  return { source: path, ...nodes, blocks, groups: [...topGroups, ...instanceGroups] };
}

function move(points: Float64Array, { scope, firstNode }: Copy, placement: Placement): void {
  for (let at = 3 * firstNode; at < 3 * (firstNode + scope.nodes.count); at += 3) {
    points.set(placement([points[at], points[at + 1], points[at + 2]]), at);
  }
}

type Locate = (members: Members) => Copy;

function groupsOf({ sets, surfaces }: Scope, locate: Locate): MeshGroup[] {
  const elementSets = [...sets.element.byKey.values(), ...surfaces.element.byKey.values()];
  // Where a surface and a node set share a name, the surface says exactly which faces are meant.
  const nodeSets = [...sets.node.byKey, ...surfaces.node.byKey].filter(
    ([key]) => !surfaces.element.byKey.has(key),
  );
  return [
    ...elementSets.map((set) => ({
      name: set.name,
      auxiliary: set.internal,
      elements: selections(set, locate),
    })),
    ...nodeSets.map(([, set]) => ({ name: set.name, auxiliary: set.internal, nodes: nodesOf(set, locate) })),
  ];
}

function refuseMissing(set: NamedSet, { place, generated }: Members, what: string): void {
  if (!generated) throw new InputError(`${place}: ${set.name} lists ${what}, which the file does not define`);
}

function nodesOf(set: NamedSet, locate: Locate): Int32Array {
  const nodes = new NumberList();
  for (const members of set.members) {
    const { scope, firstNode } = locate(members);
    for (const id of members.ids) {
      const position = scope.nodes.find(id);
      if (position < 0) refuseMissing(set, members, `node ${id}`);
      else nodes.push(firstNode + position);
    }
  }
  return nodes.toIntegers();
}

function selections(set: NamedSet, locate: Locate): ElementSelection[] {
  const whole = new Map<number, NumberList>();
  const sided = new Map<number, { elements: NumberList; sides: NumberList }>();
  for (const members of set.members) {
    const { scope, firstBlock } = locate(members);
    const known = new Map<ElementList, number[] | undefined>();
    const add = (list: ElementList, position: number): void => {
      const block = firstBlock + list.block;
      const sides = entryOf(known, list, () => chosenSides(members, list));
      if (!sides) entryOf(whole, block, () => new NumberList()).push(position);
      for (const side of sides ?? []) {
        const selection = entryOf(sided, block, () => ({
          elements: new NumberList(),
          sides: new NumberList(),
        }));
        selection.elements.push(position);
        selection.sides.push(side);
      }
    };
    for (const id of members.ids) {
      if (scope.hasElement(id)) scope.withElement(id, add);
      else refuseMissing(set, members, `element ${id}`);
    }
  }
  return [
    ...[...whole].map(([block, elements]) => ({ block, elements: elements.toIntegers() })),
    ...[...sided].map(([block, { elements, sides }]) => ({
      block,
      elements: elements.toIntegers(),
      sides: new Uint8Array(sides.values),
    })),
  ];
}

function chosenSides({ face, place }: Members, { type: { shape } }: ElementList): number[] | undefined {
  if (face === undefined || shape === 'point') return undefined;
  const sides = sidesOf(shape);
  if (face === 'all') return sides;
  if (face < sides.length) return [sides[face]];
  throw new InputError(`${place}: a ${shape} has no face S${face + 1}`);
}
