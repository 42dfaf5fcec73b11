import { ExpressionError, type Expression } from '@kinemesh/compute';
import { suggest } from '../text/suggest.js';
import { showValue, type Path } from './problems.js';
import type { Context } from './context.js';
import { writtenAs } from './written.js';
import { isMapping, QUOTING_HINT } from './yaml-source.js';

export function isConstant(expression: Expression): boolean {
  return !expression.dependsOnSpace && !expression.dependsOnTime;
}

export function readExpression(context: Context, raw: unknown, path: Path): Expression | undefined {
  const { problems, parameters } = context;
  if (typeof raw !== 'string' && typeof raw !== 'number') {
    const hint =
      isMapping(raw) && Object.keys(raw).some((key) => key.includes('?')) ? ` ${QUOTING_HINT}` : '';
    return problems.add(path, `expected a number or an expression, but found ${showValue(raw)}.${hint}`);
  }
  if (typeof raw === 'number' && !Number.isFinite(raw))
    return problems.add(path, `${raw} is not a finite number.`);
  try {
    const expression = parameters.compile(raw);
    if (isConstant(expression) && !Number.isFinite(expression(0, 0, 0, 0))) {
      return problems.add(path, `${showValue(raw)} is ${expression(0, 0, 0, 0)}, not a finite number.`);
    }
    return writtenAs(expression, raw);
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    // A faulty parameter is reported once, where it is defined.
    if (error.parameter !== undefined && path[0] !== 'parameters' && problems.within(['parameters'])) {
      return problems.excuse(path);
    }
    const hints = [
      error.unknownName === undefined ? '' : suggest(error.unknownName, error.known ?? []),
      depthOfBrackets(String(raw)) > 0 ? QUOTING_HINT : '',
    ];
    return problems.add(path, [error.message.replace(/(?<![.?])$/, '.'), ...hints].filter(Boolean).join(' '));
  }
}

export function readNumber(context: Context, raw: unknown, path: Path): number | undefined {
  const expression = readExpression(context, raw, path);
  if (!expression || isConstant(expression)) return expression?.(0, 0, 0, 0);
  return context.problems.add(
    path,
    `this must be a constant, but ${showValue(raw)} depends on x, y, z or t.`,
  );
}

function depthOfBrackets(text: string): number {
  return text.split('(').length - text.split(')').length;
}

/** Reports an expression that a comma has cut in two inside [ ]. */
export function findSplitExpression(context: Context, list: readonly unknown[], path: Path): boolean {
  const depths = list.map((item) => (typeof item === 'string' ? depthOfBrackets(item) : 0));
  const first = depths.findIndex((depth) => depth > 0);
  const last = depths.findIndex((depth, i) => i > first && depth < 0);
  if (first < 0 || last < 0) return false;
  const whole = list.slice(first, last + 1).join(', ');
  context.problems.add([...path, first], `a comma has split ${showValue(whole)} in pieces. ${QUOTING_HINT}`);
  return true;
}

export function refuseKey(
  context: Context,
  key: string,
  value: unknown,
  known: readonly string[],
  path: Path,
): void {
  // Inside { }, YAML makes a key without a value of whatever follows a comma. The piece before it tells the fault.
  if (value === null && depthOfBrackets(key) < 0 && context.problems.within(path)) return;
  const message =
    value === null && /^\d/.test(key)
      ? `a comma has split "${key}" off the number before it. Write a decimal point, not a decimal comma.`
      : `unknown key "${key}". ${suggest(key, known)}`;
  context.problems.add([...path, key], message, true);
}
