// Lowers an expression to statements and an operand. The operand is a constant, a local, or the first
// slot that was free, which stays taken until the caller lowers `top` again.
import type { Expression, FunctionNode, Interpolation, Local } from '../../syntax/ast.js';
import { isArithmetic, isBoxed } from '../facts.js';
import { lowerGlobal, lowerIndex } from './access.js';
import type { FunctionBuilder } from './builder.js';
import { lowerCall } from './calls.js';
import { lowerChoice, lowerCondition } from './conditions.js';
import { tryFuse } from './fusion.js';
import { constantOperand, literal, type Operand } from './operand.js';
import { joinCode, lowerArithmetic, lowerConcatenation, lowerLength, lowerNegation } from './operators.js';
import { lowerTable } from './tables.js';

/** If the result has to be computed it goes to `target`, a local, once the operands have been read. */
export function lower(f: FunctionBuilder, expression: Expression, target?: string): Operand {
  const constant = f.facts.constantOf(expression);
  if (constant !== undefined) return constantOperand(constant);
  const fused = tryFuse(f, expression, target);
  if (fused !== undefined) return fused;

  switch (expression.kind) {
    case 'constant':
      return constantOperand(expression);
    case 'local': {
      // Luau reads a function's own local when the operator runs, but an upvalue in its turn.
      const operand = f.read(expression.local);
      return operand.isVolatile && f.isUpvalue(expression.local)
        ? f.hold(f.top, operand.code, operand.type, target)
        : operand;
    }
    case 'vararg':
      return f.hold(f.top, 'varargs.length > 0 ? varargs[0] : undefined', 'any', target);
    case 'group':
      return lower(f, expression.inner, target);
    case 'global':
      return lowerGlobal(f, expression, target);
    case 'index':
      return lowerIndex(f, expression, target);
    case 'call':
    case 'method':
      return lowerCall(f, expression, 'one', target);
    case 'function':
      return f.hold(f.top, closureCode(f, expression), 'function', target);
    case 'table':
      return lowerTable(f, expression, target);
    case 'interpolation':
      return lowerInterpolation(f, expression, target);
    case 'ifExpression':
      return lowerChoice(f, expression);
    case 'unary':
      if (expression.operator === '-') return lowerNegation(f, expression, target);
      return expression.operator === '#'
        ? lowerLength(f, expression, target)
        : lowerBoolean(f, expression, target);
    case 'binary': {
      const { operator } = expression;
      if (isArithmetic(operator)) return lowerArithmetic(f, expression, operator, target);
      if (operator === '..') return lowerConcatenation(f, expression, target);
      return operator === 'and' || operator === 'or'
        ? lowerChoice(f, expression)
        : lowerBoolean(f, expression, target);
    }
  }
}

/** An operand that later expressions cannot change. */
export function lowerStable(f: FunctionBuilder, expression: Expression): Operand {
  const operand = lower(f, expression);
  return operand.isVolatile ? f.hold(f.top, operand.code, operand.type) : operand;
}

/** Puts the value in a slot of its own. */
export function push(f: FunctionBuilder, expression: Expression): Operand {
  const base = f.top;
  const { code, type } = lower(f, expression);
  return f.hold(base, code, type);
}

function lowerBoolean(f: FunctionBuilder, expression: Expression, target: string | undefined): Operand {
  const base = f.top;
  return f.hold(base, lowerCondition(f, expression, true), 'boolean', target);
}

/** `itself` is the local of a `local function`, which inside is the closure and needs no capturing. */
export function closureCode(f: FunctionBuilder, node: FunctionNode, itself?: Local): string {
  if (itself !== undefined && isBoxed(itself)) itself = undefined;
  const upvalues = node.upvalues.filter((local) => local !== itself && !f.facts.constantOfLocal(local));
  const prototype = f.chunk.prototypeOf(node, upvalues, itself);
  const captured = ['env.inheritedFrom(self)', ...upvalues.map((local) => f.variableOf(local))];
  return prototype.closureCode(f.import('prototype', prototype), captured.join(', '));
}

function lowerInterpolation(f: FunctionBuilder, node: Interpolation, target: string | undefined): Operand {
  const base = f.top;
  const { strings, line } = node;
  // Luau evaluates all the values before it converts the first.
  const texts = node.values
    .map((value) => lowerStable(f, value))
    .map(({ code, type }) => {
      if (type === 'string') return code;
      if (type === 'number') return `${f.helper('numberToText')}(${code})`;
      const slow = `${f.helper('toText')}(next, ${code})`;
      return f.compute(f.top, { line, guard: `typeof ${code} === 'string'`, fast: code, slow }).code;
    });
  const parts = strings
    .flatMap((text, index) => [literal(text), texts[index] ?? '""'])
    .filter((part) => part !== '""');
  return f.hold(base, joinCode(f, parts, line), 'string', target);
}
