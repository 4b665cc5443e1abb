// Comparisons, and the expressions that choose between others: `and`, `or`, `not` and `if`.
import type { Binary, Expression, IfExpression } from '../../syntax/ast.js';
import type { FunctionBuilder } from './builder.js';
import { lower, push } from './expressions.js';
import { tryFuse } from './fusion.js';
import { allOf, mayBe, receiver, truthTest, typeChecks, type Operand } from './operand.js';

export function isOrdering(operator: string): boolean {
  return operator[0] === '<' || operator[0] === '>';
}

/** Jumps to `label` if Luau counts the expression as `expected`, and goes on otherwise. */
export function jumpIf(f: FunctionBuilder, expression: Expression, expected: boolean, label: string): void {
  if (expression.kind === 'group') return jumpIf(f, expression.inner, expected, label);
  if (expression.kind === 'unary' && expression.operator === 'not')
    return jumpIf(f, expression.operand, !expected, label);
  if (expression.kind === 'binary' && (expression.operator === 'and' || expression.operator === 'or')) {
    const decidingValue = expression.operator === 'or';
    const testBoth = (decided: string): void => {
      jumpIf(f, expression.left, decidingValue, decided);
      jumpIf(f, expression.right, expected, label);
    };
    return decidingValue === expected ? testBoth(label) : f.block('decided', testBoth);
  }
  const base = f.top;
  f.jump(label, lowerCondition(f, expression, expected));
  f.top = base;
}

/** JavaScript for whether Luau counts the expression as `expected`. It may read the slots that it took. */
export function lowerCondition(f: FunctionBuilder, expression: Expression, expected: boolean): string {
  if (expression.kind === 'unary' && expression.operator === 'not')
    return lowerCondition(f, expression.operand, !expected);
  if (expression.kind === 'binary') {
    const { operator } = expression;
    if (operator === '==' || operator === '~=')
      return lowerEquality(f, expression, (operator === '==') === expected);
    if (isOrdering(operator))
      return truthTest(tryFuse(f, expression) ?? lowerOrdering(f, expression), expected);
  }
  return truthTest(lower(f, expression), expected);
}

function lowerEquality(f: FunctionBuilder, node: Binary, expected: boolean): string {
  const base = f.top;
  const left = lower(f, node.left);
  const right = lower(f, node.right);
  // Only tables, userdata and vectors can be equal without being the same.
  if (!mayBe(left, 'table') || !mayBe(right, 'table'))
    return `${left.code} ${expected ? '===' : '!=='} ${right.code}`;
  const guard = `typeof ${left.code} !== 'object' || ${receiver(left)}.meta?.hasPlainEquality === true`;
  const fast = `${left.code} === ${right.code}`;
  const slow = `${f.helper('equal')}(next, ${left.code}, ${right.code})`;
  return truthTest(f.compute(base, { line: node.line, guard, fast, slow, type: 'boolean' }), expected);
}

function lowerOrdering(f: FunctionBuilder, { left: first, operator, right: second, line }: Binary): Operand {
  const base = f.top;
  const left = lower(f, first);
  const right = lower(f, second);
  const type =
    left.constant !== undefined || right.constant !== undefined ? constantType(left, right) : 'number';
  const guard = allOf([...typeChecks(left, type), ...typeChecks(right, type)]);
  const [low, high] = operator[0] === '<' ? [left, right] : [right, left];
  const slow = `${f.helper(operator.length === 1 ? 'lessThan' : 'lessOrEqual')}(next, ${low.code}, ${high.code})`;
  return f.compute(base, {
    line,
    guard,
    fast: `${left.code} ${operator} ${right.code}`,
    slow,
    type: 'boolean',
  });
}

function constantType(left: Operand, right: Operand): 'number' | 'string' {
  return left.type === 'string' || right.type === 'string' ? 'string' : 'number';
}

/** Each alternative leaves its value in the same slot. */
export function lowerChoice(f: FunctionBuilder, node: Binary | IfExpression): Operand {
  const base = f.top;
  const choose = (value: Expression): Operand => {
    f.top = base;
    return push(f, value);
  };
  // Each of these takes one link of a chain and leaves the rest to the loop, so a chain stays flat.
  const takeBranch = (condition: Expression, value: Expression, done: string, isOr: boolean): void =>
    f.block('otherwise', (otherwise) => {
      f.top = base;
      jumpIf(f, condition, false, otherwise);
      const chosen = choose(value);
      f.jump(done, isOr ? truthTest(chosen, true) : 'true');
    });
  const takeOperands = (value: Expression, operator: 'and' | 'or', done: string): void => {
    if (value.kind === 'binary' && value.operator === operator) {
      takeOperands(value.left, operator, done);
      takeOperands(value.right, operator, done);
    } else if (operator === 'or' && value.kind === 'binary' && value.operator === 'and') {
      takeBranch(value.left, value.right, done, true);
    } else {
      f.jump(done, truthTest(choose(value), operator === 'or'));
    }
  };

  let result!: Operand;
  f.block('chosen', (done) => {
    let last: Expression = node;
    if (node.kind === 'binary') {
      takeOperands(node.left, node.operator as 'and' | 'or', done);
      last = node.right;
    } else {
      for (; last.kind === 'ifExpression'; last = last.otherwise)
        takeBranch(last.condition, last.then, done, false);
    }
    result = choose(last);
  });
  return { code: result.code, type: f.facts.typeOf(node) };
}
