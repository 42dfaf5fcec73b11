import type * as Syntax from 'acorn';
import { Memory } from '../ir/program.js';
import { allocate, arrayOf, callArrayMethod, itemsOf } from './arrays.js';
import { invoke } from './calls.js';
import { type Frame, lookUp, quote } from './frame.js';
import { getMember, setMember } from './members.js';
import { binary, isNullish, unary } from './operators.js';
import { GLOBALS } from './outside.js';
import { bind, keyOf } from './patterns.js';
import { elementNamed } from './tracer.js';
import { Closure, isNumeric, LocalArray, Refusal, Struct, type Value } from './values.js';

/** What the links of an optional chain give after one has met nothing. */
const SKIPPED = Symbol('skipped');

export function evaluate(frame: Frame, node: Syntax.AnyNode): Value {
  const { tracer } = frame;
  const outer = tracer.place;
  tracer.place = { node, call: frame.call };
  const value = tracer.settle(evaluateHere(frame, node));
  tracer.place = outer;
  return value;
}

function evaluateHere(frame: Frame, node: Syntax.AnyNode): Value {
  const { tracer } = frame;
  switch (node.type) {
    case 'Literal':
      return node.value;
    case 'Identifier':
      return variable(frame, node.name);
    case 'ThisExpression':
      return frame.call.self;
    case 'UnaryExpression':
      return unary(tracer, node.operator, evaluate(frame, node.argument));
    case 'BinaryExpression':
      return binary(tracer, node.operator, evaluate(frame, node.left), evaluate(frame, node.right));
    case 'LogicalExpression':
      return logical(frame, node.operator, evaluate(frame, node.left), () => evaluate(frame, node.right));
    case 'ConditionalExpression':
      return tracer.branch(
        evaluate(frame, node.test),
        () => evaluate(frame, node.consequent),
        () => evaluate(frame, node.alternate),
      );
    case 'SequenceExpression':
      return node.expressions.map((part) => evaluate(frame, part)).at(-1);
    case 'AssignmentExpression':
      return assignment(frame, node);
    case 'UpdateExpression': {
      const target = reference(frame, node.argument);
      const before = target.get();
      const after = binary(tracer, node.operator[0], before, 1);
      target.set(after);
      return node.prefix ? after : before;
    }
    case 'ChainExpression':
      return tracer.each(evaluate(frame, node.expression), (end) => (end === SKIPPED ? undefined : end));
    case 'MemberExpression':
      return link(frame, ownerOf(frame, node), node.optional, (owner) =>
        getMember(tracer, owner, keyOf(frame, node.property, node.computed)),
      );
    case 'CallExpression':
      return callExpression(frame, node);
    case 'NewExpression':
      return construct(frame, node);
    case 'ArrayExpression':
      return arrayOf(tracer, frame.site.child(node), list(frame, node.elements));
    case 'ObjectExpression':
      return struct(frame, node);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return new Closure(node, frame);
    default:
      throw new Refusal('is outside the kernel subset. Compute it beforehand and pass it in `uses`.');
  }
}

function freeName(name: string): Refusal {
  return new Refusal(
    `uses \`${name}\` from outside the kernel. Pass it in: kernel({ ${name} }, ({ ${name} }, ...) => ...).`,
  );
}

function variable(frame: Frame, name: string): Value {
  const cell = lookUp(frame, name);
  if (cell) return frame.tracer.read(cell);
  if (GLOBALS.has(name)) return GLOBALS.get(name);
  throw freeName(name);
}

function ownerOf(frame: Frame, { object, property, computed }: Syntax.MemberExpression): Value {
  // Loaders turn an imported name into a member of a variable of their own, such as `_module.name`.
  const imported = object.type === 'Identifier' && /^_|_\d+$/.test(object.name) && !computed;
  if (imported && !lookUp(frame, object.name)) throw freeName(quote(frame.call.source, property));
  return evaluate(frame, object);
}

function link(frame: Frame, from: Value, optional: boolean, next: (value: Value) => Value): Value {
  return frame.tracer.each(from, (value) =>
    value === SKIPPED || (optional && isNullish(value)) ? SKIPPED : next(value),
  );
}

function logical({ tracer }: Frame, operator: string, left: Value, right: () => Value): Value {
  if (operator === '??') return tracer.each(left, (value) => (isNullish(value) ? right() : value));
  const isFlag = isNumeric(left) && tracer.scalar(left).type === 'bool';
  if (operator === '&&') return tracer.branch(left, right, () => (isFlag ? false : left));
  return tracer.branch(left, () => (isFlag ? true : left), right);
}

/** Something that can be assigned to, with its owner and index evaluated once. */
export function reference(frame: Frame, node: Syntax.AnyNode): { get(): Value; set(value: Value): void } {
  const { tracer } = frame;
  if (node.type === 'MemberExpression') {
    const owner = ownerOf(frame, node);
    const key = keyOf(frame, node.property, node.computed);
    return {
      get: () => getMember(tracer, owner, key),
      set: (value) => setMember(tracer, owner, key, value),
    };
  }
  const name = quote(frame.call.source, node);
  const cell = lookUp(frame, name);
  if (!cell) throw freeName(name);
  return { get: () => tracer.read(cell), set: (value) => tracer.write(cell, value) };
}

function assignment(frame: Frame, { left, operator, right }: Syntax.AssignmentExpression): Value {
  if (left.type === 'ArrayPattern' || left.type === 'ObjectPattern') {
    const value = evaluate(frame, right);
    bind(frame, left, value, 'assign');
    return value;
  }
  const target = reference(frame, left);
  const set = (value: Value): Value => {
    target.set(value);
    return value;
  };
  const combine = operator.slice(0, -1);
  if (combine === '') return set(evaluate(frame, right));
  if (['&&', '||', '??'].includes(combine)) {
    return logical(frame, combine, target.get(), () => set(evaluate(frame, right)));
  }
  return set(binary(frame.tracer, combine, target.get(), evaluate(frame, right)));
}

function list(frame: Frame, nodes: readonly (Syntax.AnyNode | null)[]): Value[] {
  return nodes.flatMap((node) =>
    node?.type === 'SpreadElement'
      ? itemsOf(frame.tracer, evaluate(frame, node.argument))
      : [node ? evaluate(frame, node) : undefined],
  );
}

function callExpression(frame: Frame, node: Syntax.CallExpression): Value {
  const { tracer } = frame;
  const { callee } = node;
  const site = frame.site.child(node);
  const callOn = (self: Value, target: Value): Value =>
    link(frame, target, node.optional, (fn) => {
      const name = quote(frame.call.source, callee);
      const args = list(frame, node.arguments);
      return invoke({ tracer, site, name, self, caller: frame.call }, fn, args);
    });
  if (callee.type !== 'MemberExpression') return callOn(undefined, evaluate(frame, callee));
  return link(frame, ownerOf(frame, callee), callee.optional, (owner) => {
    const key = keyOf(frame, callee.property, callee.computed);
    if (typeof key === 'string' && (owner instanceof LocalArray || owner instanceof Memory)) {
      return callArrayMethod(tracer, site, owner, [key, ...list(frame, node.arguments)]);
    }
    return callOn(owner, getMember(tracer, owner, key));
  });
}

function construct(frame: Frame, node: Syntax.NewExpression): Value {
  const element = node.callee.type === 'Identifier' && elementNamed(node.callee.name);
  if (!element || node.arguments.length !== 1) {
    throw new Refusal('makes something other than a typed array such as `new Float64Array(size)`.');
  }
  const { tracer } = frame;
  const site = frame.site.child(node);
  const [from] = list(frame, node.arguments);
  return isNumeric(from) || from === undefined
    ? allocate(tracer, site, from, element)
    : arrayOf(tracer, site, itemsOf(tracer, from), element);
}

function struct(frame: Frame, node: Syntax.ObjectExpression): Struct {
  const { tracer } = frame;
  const made = new Struct(tracer.loops.length);
  const define = (key: string, value: Value): unknown =>
    made.fields.set(key, tracer.cell(frame.site.child(node).child(key), value));
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      const from = evaluate(frame, property.argument);
      if (!(from instanceof Struct)) throw new Refusal('spreads what is not a local object.');
      for (const [key, cell] of from.fields) define(key, tracer.read(cell));
      continue;
    }
    const key = keyOf(frame, property.key, property.computed);
    if (property.kind !== 'init' || typeof key === 'object') {
      throw new Refusal('has an accessor or a run-time key. Local objects hold plain, named fields.');
    }
    define(String(key), evaluate(frame, property.value));
  }
  return made;
}
