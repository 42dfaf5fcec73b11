import type { Shape, Traced } from '../front/trace.js';
import { type Element, isLibrary, memoriesOf, type Node, type Program } from '../ir/program.js';
import { BUNDLE, IDENTITY, isReduction } from './blocks.js';
import { indent, INFIX, Writer } from './writer.js';

const CONSTRUCTORS: Record<Element, string> = {
  f64: 'Float64Array',
  f32: 'Float32Array',
  i32: 'Int32Array',
  u8: 'Uint8Array',
};

const OPERATORS: typeof INFIX = {
  ...INFIX,
  eq: '===',
  ne: '!==',
  and: '&&',
  or: '||',
  rem: '%',
  ushr: '>>>',
};

/** Checked code passes each index through `check`. Counted code reports its work to `tally`. */
type Mode = 'plain' | 'checked' | 'counted';

const ARITHMETIC = new Set(['add', 'sub', 'mul', 'div', 'rem', 'min', 'max', 'sqrt']);

class JavaScriptWriter extends Writer {
  constructor(
    program: Program,
    private readonly mode: Mode,
  ) {
    super(program, 2);
  }

  protected declarator(): string {
    return 'let';
  }

  protected literal({ type, value }: Node): string {
    if (type === 'bool') return String(value !== 0);
    if (type === 'real' && Object.is(value, -0)) return '(-0)';
    return value < 0 ? `(${value})` : String(value);
  }

  private element({ op, memory, args }: Node): string {
    const [array, index] = [this.array(memory!), this.name(args[0])];
    if (this.mode === 'counted' && memory!.space === 'data') {
      return `${array}[tally.touch(${memory!.slot}, ${index}, ${op === 'load' ? 1 : 2})]`;
    }
    return this.mode === 'checked' ? `${array}[check(${array}, ${index})]` : `${array}[${index}]`;
  }

  protected override statement(node: Node): void {
    const arithmetic = node.type === 'real' && (ARITHMETIC.has(node.op) || isLibrary(node.op));
    if (arithmetic && this.mode === 'counted') this.line('tally.operations++;');
    super.statement(node);
  }

  protected expression(node: Node): string {
    const args = node.args.map((arg) => this.name(arg));
    const [a, b, c] = args;
    switch (node.op) {
      case 'load':
        return this.element(node);
      case 'select':
        return `${a} ? ${b} : ${c}`;
      case 'neg':
        return `-${a}`;
      case 'not':
        return `!${a}`;
      case 'toReal':
        return a;
      case 'toInt':
        return `Math.trunc(${a})`;
      case 'wrap':
        return `${a} | 0`;
      default: {
        // Zero times a negative integer is -0, which would push V8 off its integer arithmetic.
        if (node.op === 'mul' && node.type === 'int' && node.args[1].value < 0) {
          return `0 - ${a} * ${-node.args[1].value}`;
        }
        const sign = OPERATORS[node.op];
        return sign ? `${a} ${sign} ${b}` : `Math.${node.op}(${args.join(', ')})`;
      }
    }
  }

  protected effect(node: Node): void {
    if (node.op === 'clear') this.line(`${this.array(node.memory!)}.fill(0);`);
    else this.line(`${this.element(node)} = ${this.name(node.args[1])};`);
  }
}

function loopOver(shape: Shape, body: string, result: string | undefined): string {
  if (shape === 'serial') return `${body}\nreturn ${result};`;
  const start = 'for (let i = from; i < to; i++) {';
  if (!isReduction(shape)) return `${start}\n${body}\n}`;
  const combine = (a: string, b: string): string =>
    `${a} = ${shape === 'sum' ? `${a} + ${b}` : `Math.${shape}(${a}, ${b})`};`;
  return `partial.fill(${IDENTITY[shape]});
${start}
${body}
${combine(`partial[i & ${BUNDLE - 1}]`, result!)}
}
let total = partial[0];
for (let k = 1; k < ${BUNDLE}; k++) ${combine('total', 'partial[k]')}
return total;`;
}

/** The body of a function of `check` or `tally` that returns `(arrays, numbers, from, to) => result`. */
export function writeJavaScript(traced: Traced, shape: Shape, mode: Mode): string {
  const writer = new JavaScriptWriter(traced.program, mode);
  const { body, result } = writer.write();
  const own = memoriesOf(traced.program)
    .filter(({ space }) => space !== 'data')
    .map((memory) => {
      const contents = memory.space === 'table' ? `[${memory.values.join(', ')}]` : memory.size;
      return `const ${writer.array(memory)} = new ${CONSTRUCTORS[memory.element]}(${contents});`;
    });
  // The element type is part of the text so that each compiled function meets one kind of array.
  const arrays = [...traced.data.values()].map(
    ({ slot, element }) => `const a${slot} = arrays[${slot}], n${slot} = a${slot}.length; // ${element}`,
  );
  return indent(
    [
      "'use strict';",
      `const partial = new Float64Array(${BUNDLE});`,
      ...own,
      'return function loop(arrays, numbers, from, to) {',
      ...arrays,
      ...traced.numbers.map((_, k) => `const p${k} = numbers[${k}];`),
      loopOver(shape, body, result),
      '};',
    ].join('\n'),
  );
}
