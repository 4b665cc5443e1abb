// Arithmetic, length and concatenation, one operator at a time. The common case is emitted in place and
// only the rest calls a helper: V8 inlines just a few calls into one function.
import type { ArithmeticOperator, Binary, Expression, Unary } from '../../syntax/ast.js';
import { LONG_TEXT } from '../../vm/operators.js';
import { isText } from '../facts.js';
import type { HelperName } from '../helpers.js';
import { summaryTest } from './access.js';
import type { FunctionBuilder } from './builder.js';
import { lower, lowerStable } from './expressions.js';
import { allOf, receiver, typeChecks, type Operand } from './operand.js';

const SLOW_PATHS: Record<ArithmeticOperator, HelperName> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '//': 'floorDivide',
  '%': 'remainder',
  '^': 'exponentiate',
};

/** Whether `arithmeticCode` repeats its operands. */
export function repeatsOperands(operator: ArithmeticOperator): boolean {
  return operator === '%' || operator === '^';
}

/** The operation on two numbers. */
export function arithmeticCode(
  f: FunctionBuilder,
  operator: ArithmeticOperator,
  left: Operand,
  right: Operand,
): string {
  const [a, b] = [left.code, right.code];
  if (operator === '//') return `${f.helper('floor')}(${a} / ${b})`;
  if (operator === '%') return remainderCode(f, left, right);
  if (operator !== '^') return `(${a} ${operator} ${b})`;
  // Luau takes the same short cuts for these constants, and their results differ from `pow` in rare cases.
  const exponent = right.constant?.value;
  if (exponent === 2) return `(${a} * ${a})`;
  if (exponent === 3) return `(${a} * ${a} * ${a})`;
  return exponent === 0.5 ? `${f.helper('sqrt')}(${a})` : `${f.helper('power')}(${a}, ${b})`;
}

/** By a whole constant, the remainder of a whole number needs no division. */
function remainderCode(f: FunctionBuilder, { code: a }: Operand, { code: b, constant }: Operand): string {
  const general = `${a} - ${f.helper('floor')}(${a} / ${b}) * ${b}`;
  const divisor = constant?.value as number;
  const isWhole = divisor > 0 && (divisor | 0) === divisor;
  return isWhole ? `(${a} >>> 0 === ${a} ? (${a} >>> 0) % ${b} : ${general})` : `(${general})`;
}

export function lowerArithmetic(
  f: FunctionBuilder,
  node: Binary,
  operator: ArithmeticOperator,
  target?: string,
): Operand {
  const base = f.top;
  const left = lower(f, node.left);
  const right = lower(f, node.right);
  const guard = allOf([...typeChecks(left, 'number'), ...typeChecks(right, 'number')]);
  const fast = arithmeticCode(f, operator, left, right);
  const slow = `${f.helper(SLOW_PATHS[operator])}(next, ${left.code}, ${right.code})`;
  return f.compute(
    base,
    { line: node.line, guard, fast, slow, type: guard === 'true' ? 'number' : 'any' },
    target,
  );
}

export function lowerNegation(f: FunctionBuilder, { operand, line }: Unary, target?: string): Operand {
  const base = f.top;
  const value = lower(f, operand);
  const guard = allOf(typeChecks(value, 'number'));
  const slow = `${f.helper('negate')}(next, ${value.code})`;
  return f.compute(
    base,
    { line, guard, fast: `-${value.code}`, slow, type: guard === 'true' ? 'number' : 'any' },
    target,
  );
}

/** The guard and the value of `#operand` for a string or an ordinary table. */
export function lengthFastPath(operand: Operand, scratch: string): { guard: string; fast: string } {
  const object = receiver(operand);
  if (operand.type === 'string') return { guard: 'true', fast: `${object}.length` };
  const size = `(${scratch} = ${object}.array, ${scratch} = ${scratch} === undefined ? 0 : ${scratch}.length - 1, true)`;
  const ofTable = `${summaryTest(operand, 'hasPlainLength', scratch)} && ${size}`;
  if (operand.type === 'table') return { guard: ofTable, fast: scratch };
  return {
    guard: `(typeof ${object} === 'string' ? (${scratch} = ${object}.length, true) : ${ofTable})`,
    fast: scratch,
  };
}

export function lowerLength(f: FunctionBuilder, { operand, line }: Unary, target?: string): Operand {
  const base = f.top;
  const value = lower(f, operand);
  const slow = `${f.helper('lengthOf')}(next, ${value.code})`;
  return f.compute(base, { line, ...lengthFastPath(value, f.scratch(0)), slow, type: 'number' }, target);
}

export function lowerConcatenation(f: FunctionBuilder, node: Binary, target?: string): Operand {
  const base = f.top;
  const parts: Operand[] = [];
  let rest: Expression = node;
  for (; rest.kind === 'binary' && rest.operator === '..'; rest = rest.right)
    parts.push(lowerStable(f, rest.left));
  parts.push(lowerStable(f, rest));

  const texts = parts.map(({ code, type }) =>
    type === 'number' ? `${f.helper('numberToText')}(${code})` : code,
  );
  const unknown = parts.filter(({ type }) => !isText(type));
  const guard = allOf(unknown.flatMap((part) => typeChecks(part, 'string')));
  const slow = `${f.helper('concatenate')}(next, ${parts.map(({ code }) => code).join(', ')})`;
  const { line } = node;
  return f.compute(
    base,
    { line, guard, fast: joinCode(f, texts, line), slow, type: guard === 'true' ? 'string' : 'any' },
    target,
  );
}

/** Joins strings. A result that is too long makes the engine throw, which needs a line. */
export function joinCode(f: FunctionBuilder, texts: string[], line: number): string {
  f.longOperations++;
  const joined = f.scratch(0);
  const paid = `${joined}.length < ${LONG_TEXT} ? ${joined} : ${f.helper('payForJoined')}(${joined})`;
  return `(${f.mark(line)}, ${joined} = ${texts.join(' + ') || '""'}, ${paid})`;
}
