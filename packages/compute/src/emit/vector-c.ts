import {
  everyNode,
  isConstant,
  type Loop,
  type Memory,
  type Node,
  type Program,
  type Type,
} from '../ir/program.js';
import { Lanes } from '../passes/lanes.js';
import type { Branch, Item } from '../passes/nest.js';
import { findRows, type Row, ROW_SPAN } from '../passes/rows.js';
import { BUNDLE, IDENTITY, type Reduction } from './blocks.js';
import { type Listed, loadRow, storeRow } from './row-access.js';
import { realLiteral, ScalarWriter } from './scalar-c.js';
import { INFIX } from './writer.js';

const TYPES: Record<Type, string> = { bool: 'vm', int: 'vi', real: 'vd' };
const SPREAD: Record<Type, string> = { bool: 'truths', int: 'ints', real: 'reals' };
/** Below this many cycles, computing a branch is cheaper than asking whether any lane takes it. */
const CHEAP_BRANCH = 40;

function select(type: Type, mask: string, yes: string, no: string): string {
  if (type === 'bool') return `(${mask} & ${yes}) | (~${mask} & ${no})`;
  return `select_${type}(${mask}, ${yes}, ${no})`;
}

/**
 * C that takes one index in each vector lane. Values that follow a rule across the lanes stay scalar
 * and stand for lane 0. Branches and loops that lanes disagree on run under a mask, and only while
 * some lane is on.
 */
export class VectorWriter extends ScalarWriter {
  private readonly analysis: Lanes;
  private readonly written: Set<Memory>;
  private mask = 'batch';
  private rows = new Map<Node, Row>();
  /** The mask under which each local array was made. Stores under the same one need no blending. */
  private readonly births = new Map<Memory, string>();
  /** For each divergent loop, the mask of the lanes that go round again. */
  private readonly again = new Map<Loop, string>();

  constructor(
    program: Program,
    override readonly lanes: number,
  ) {
    super(program, CHEAP_BRANCH);
    this.analysis = new Lanes(program);
    const stores = everyNode(program.body).filter(({ op }) => op === 'store');
    this.written = new Set(stores.map(({ memory }) => memory!.region));
  }

  override localType(memory: Memory): string {
    return TYPES[memory.type];
  }

  override loopOver(body: string, result?: string, reduction?: Reduction): string {
    const start = `double sink[${ROW_SPAN}];
for (i64 i = from; i < to; i += W) {
const vm batch = first_lanes(to - i);`;
    if (!reduction) return `${start}\n${body}\n}`;
    const slot = `((vd *)partial)[${this.lanes === BUNDLE ? 0 : `(i & ${BUNDLE - 1}) / W`}]`;
    const term = select('real', 'batch', result!, `reals(${realLiteral(IDENTITY[reduction])})`);
    return `${start}\n${body}\nconst vd term = ${term};\n${slot} = v${reduction}(${slot}, term);\n}`;
  }

  private vector(node: Node): string {
    const stride = this.analysis.stride(node);
    if (Number.isNaN(stride)) return this.name(node);
    const spread = `${SPREAD[node.type]}(${this.name(node)})`;
    return stride === 0 ? spread : `(${spread} + LANE * ${stride}LL)`;
  }

  protected override resultOf(node: Node): string {
    return this.vector(node);
  }

  protected override like(target: Node, source: Node): string {
    return this.analysis.varies(target) ? this.vector(source) : this.name(source);
  }

  protected override declarator(node: Node): string {
    return this.analysis.varies(node) ? TYPES[node.type] : super.declarator(node);
  }

  protected override zero(node: Node): string {
    return this.analysis.varies(node) ? `(${TYPES[node.type]}){0}` : super.zero(node);
  }

  protected override expression(node: Node): string {
    if (!this.analysis.varies(node)) return super.expression(node);
    const { op, type } = node;
    const args = node.args.map((arg) => this.vector(arg));
    const [a, b, c] = args;
    switch (op) {
      case 'select':
        return select(type, a, b, c);
      case 'lt':
      case 'le':
      case 'eq':
      case 'ne':
        return `${op}_${node.args[0].type}(${a}, ${b})`;
      case 'neg':
        return `-${a}`;
      case 'not':
        return `~${a}`;
      case 'and':
        return `${a} & ${b}`;
      case 'or':
        return `${a} | ${b}`;
      case 'min':
      case 'max':
        if (type === 'real') return isConstant(node.args[1]) ? `v${op}(${b}, ${a})` : `v${op}(${a}, ${b})`;
        return select(type, op === 'min' ? `lt_int(${a}, ${b})` : `lt_int(${b}, ${a})`, a, b);
      case 'rem':
        return `EACH(${TYPES[type]}, ${type === 'int' ? 'rem' : '__builtin_fmod'}(${a}[l], ${b}[l]))`;
      case 'toReal':
      case 'toInt':
        return `CONVERT(${a}, ${TYPES[type]})`;
      case 'fround':
        return `CONVERT(CONVERT(${a}, vfloat), vd)`;
      case 'wrap':
        return `${a} << 32 >> 32`;
      case 'imul':
        return `${a} * ${b}`;
      case 'ushr':
        return `(${a} & 0xffffffffLL) >> ${b}`;
      default:
        return INFIX[op] ? `${a} ${INFIX[op]} ${b}` : `v${op}(${args.join(', ')})`;
    }
  }

  protected override block(items: readonly Item[]): void {
    const outer = this.rows;
    this.rows = findRows(items);
    super.block(items);
    this.rows = outer;
  }

  protected override statement(node: Node): void {
    const row = this.rows.get(node);
    if (node.op === 'clear') this.births.set(node.memory!, this.mask);
    if (!node.memory || node.op === 'clear') super.statement(node);
    else if (!row) this.accessLocal(node);
    else if (node.op === 'load' && !this.analysis.varies(node)) super.statement(node);
    else if (row.leader === node) this.accessRow(row);
  }

  private accessRow({ memory, base, members, leader }: Row): void {
    const isLoad = leader.op === 'load';
    const sorted = [...members].sort(([a], [b]) => a - b);
    const [[low]] = sorted;
    for (const node of isLoad ? members.values() : []) {
      if (!this.nested.escaping.has(node)) this.line(`${this.declarator(node)} ${this.name(node)};`);
    }
    const wholeBatch = this.mask === 'batch';
    const listed = wholeBatch && base ? this.listed(base) : undefined;
    const lines = (isLoad ? loadRow : storeRow)({
      element: memory.element,
      array: this.array(memory),
      start: `${base ? this.name(base) : 0} + ${low}`,
      starts: `(${base ? this.vector(base) : 'ints(0)'} + ${low})`,
      stride: base ? this.analysis.stride(base) : 0,
      mask: this.mask,
      lanes: this.lanes,
      wholeBatch,
      listed: listed && { ...listed, index: (entry) => `${listed.index(entry)} + ${low}` },
      values: new Map(
        sorted.map(([k, node]) => [k - low, isLoad ? this.name(node) : this.vector(node.args[1])]),
      ),
    });
    this.line(lines.join('\n'));
  }

  /** Recognises `list[regular] * shared + shared`, where the list is not written and can be read again. */
  private listed(node: Node): Listed | undefined {
    const { op, args, memory } = node;
    if (this.nested.escaping.has(node)) return undefined;
    if (op === 'add' || op === 'mul') {
      const [shared, other] = this.analysis.stride(args[0]) === 0 ? args : args.toReversed();
      const inner = this.analysis.stride(shared) === 0 ? this.listed(other) : undefined;
      return (
        inner && { ...inner, index: (entry) => `(${inner.index(entry)} ${INFIX[op]} ${this.name(shared)})` }
      );
    }
    if (memory?.space !== 'data' || memory.element !== 'i32' || this.written.has(memory.region))
      return undefined;
    const stride = this.analysis.stride(args[0]);
    if (!(stride > 0 && stride <= ROW_SPAN)) return undefined;
    return { entries: `${this.array(memory)} + ${this.name(args[0])}`, stride, index: (entry) => entry };
  }

  /** A local array holds a vector for each element. */
  private accessLocal(node: Node): void {
    const memory = node.memory!;
    const [index, stored] = node.args;
    const array = this.array(memory);
    const value = stored && this.vector(stored);
    if (this.analysis.stride(index) === 0) {
      const element = `${array}[${this.name(index)}]`;
      if (!stored) return this.define(node, element);
      const whole = this.births.get(memory) === this.mask;
      return this.line(`${element} = ${whole ? value : select(memory.type, this.mask, value, element)};`);
    }
    const [r, type] = [this.temporary(), memory.type === 'real' ? 'double' : 'i64'];
    const wanted = `ints((i64)${array}) + (${this.vector(index)} * W + LANE) * 8`;
    this.line(`ROWS(${r}, ${select('int', this.mask, wanted, `ints((i64)${stored ? 'sink' : array})`)});`);
    if (stored) this.line(`scatter(${type}, ${r}, 0, ${value});`);
    else this.define(node, `gather(${TYPES[memory.type]}, ${type}, ${r}, 0)`);
  }

  private under(mask: string, write: () => void): void {
    const outer = this.mask;
    this.mask = mask;
    write();
    this.mask = outer;
  }

  protected override branch(branch: Branch): void {
    if (!this.analysis.varies(branch.test)) return super.branch(branch);
    for (const side of [branch.yes, branch.no]) {
      if (side.length === 0) continue;
      const mask = this.temporary();
      const test = `${side === branch.yes ? '' : '~'}${this.name(branch.test)}`;
      this.line(`const vm ${mask} = ${this.mask} & ${test};\nif (any(${mask})) {`);
      this.under(mask, () => this.block(side));
      this.line('}');
    }
  }

  protected override loop(loop: Loop): void {
    if (!this.analysis.diverges(loop)) return super.loop(loop);
    const [active, again] = [this.temporary(), this.temporary()];
    this.again.set(loop, again);
    this.line(`for (vm ${active} = ${this.mask};;) {\nvm ${again} = truths(0);`);
    this.under(active, () => this.scope(this.nested.bodies.get(loop)!));
    for (const { result, last } of loop.carried) {
      const name = this.name(result);
      this.line(`${name} = ${select(result.type, active, this.vector(last), name)};`);
    }
    this.line(`${active} = ${again};\nif (!any(${active})) break;`);
    this.advance(loop);
    this.line('}');
  }

  protected override repeat(loop: Loop): void {
    const again = this.again.get(loop);
    if (again) this.line(`${again} = ${this.mask};`);
    else super.repeat(loop);
  }
}
