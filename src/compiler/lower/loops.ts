// The four loops.
import type { Block, Expression, GenericFor, NumericFor, Repeat, While } from '../../syntax/ast.js';
import { isMultiValued } from '../facts.js';
import type { FunctionBuilder } from './builder.js';
import { pushAdjusted } from './calls.js';
import { jumpIf } from './conditions.js';
import { lower, lowerStable, push } from './expressions.js';
import { constantOperand, partTest, type Operand } from './operand.js';
import { declare, lowerStatements } from './statements.js';

const ONE = constantOperand({ kind: 'constant', value: 1 });

/** The body's locals keep their slots, since the condition of a `repeat` sees them. */
function lowerBody(f: FunctionBuilder, body: Block, exit: string): void {
  const outer = f.loopLabels;
  f.block('body', (next) => {
    f.loopLabels = { exit, next };
    lowerStatements(f, body);
  });
  f.loopLabels = outer;
}

export function lowerWhile(f: FunctionBuilder, { condition, body, line }: While): void {
  f.loop(line, (exit) => {
    jumpIf(f, condition, false, exit);
    lowerBody(f, body, exit);
  });
}

export function lowerRepeat(f: FunctionBuilder, { body, condition, line }: Repeat): void {
  f.loop(line, (exit) => {
    lowerBody(f, body, exit);
    jumpIf(f, condition, true, exit);
  });
}

/** A constant, or a copy that the body cannot change. */
function lowerBound(f: FunctionBuilder, bound: Expression): Operand {
  return f.facts.numberOf(bound) === undefined ? push(f, bound) : lower(f, bound);
}

export function lowerNumericFor(f: FunctionBuilder, node: NumericFor): void {
  const { local, line } = node;
  const start = push(f, node.start);
  const limit = lowerBound(f, node.limit);
  const step = node.step === undefined ? ONE : lowerBound(f, node.step);
  const check = ({ code, type }: Operand, which: string): void => {
    if (type === 'number') return;
    f.emit(
      `if (typeof ${code} !== 'number') ${f.mark(line)}, ${code} = ${f.helper('checkLoopBound')}(${code}, '${which}');`,
    );
  };
  check(start, 'initial value');
  check(limit, 'limit');
  check(step, 'step');

  const counter = start.code;
  const [upwards, downwards] = [`${counter} <= ${limit.code}`, `${limit.code} <= ${counter}`];
  const isUpwards = step.constant && (step.constant.value as number) > 0;
  const goesOn =
    isUpwards === undefined
      ? `${step.code} > 0 ? ${upwards} : ${downwards}`
      : isUpwards
        ? upwards
        : downwards;
  const lowest = isUpwards === undefined ? undefined : f.facts.numberOf(isUpwards ? node.start : node.limit);

  f.loop(line, (exit) => {
    f.jump(exit, `!(${goesOn})`);
    if (local.isAssigned) declare(f, local, f.hold(f.top, counter, 'number').code);
    else f.bind(local, counter, false, lowest);
    lowerBody(f, node.body, exit);
    f.emit(`${counter} += ${step.code};`);
  });
}

/** Makes the `Loop`. For `pairs(t)` and `ipairs(t)` that needs no call, if they are the built-ins. */
function lowerOpening(f: FunctionBuilder, values: Expression[], line: number): Operand {
  const base = f.top;
  const [call] = values;
  const isSimpleCall =
    values.length === 1 && call.kind === 'call' && call.args.length === 1 && !isMultiValued(call.args[0]);
  const path = isSimpleCall && call.line === line ? f.facts.builtinOf(call.callee) : undefined;
  if (!isSimpleCall || (path !== 'pairs' && path !== 'ipairs') || !f.chunk.findBuiltin(path)) {
    const start = pushAdjusted(f, values, 3).map(({ code }) => code);
    return f.compute(base, { line, slow: `${f.helper('openLoop')}(next, ${start.join(', ')})` });
  }
  const callee = lowerStable(f, call.callee).code;
  const subject = lower(f, call.args[0]);
  const builtin = f.import('builtin_', f.chunk.findBuiltin(path), path);
  return f.compute(base, {
    line,
    guard: `${callee} === ${builtin} && ${partTest(subject, 'meta')}`,
    fast: `${f.helper(path === 'pairs' ? 'openPairs' : 'openIpairs')}(${subject.code})`,
    slow: `${f.helper('openCall')}(next, ${callee}, ${subject.code})`,
  });
}

export function lowerGenericFor(f: FunctionBuilder, { locals, values, body, line }: GenericFor): void {
  const loop = lowerOpening(f, values, line).code;
  if (locals.length > 2) f.emit(`${loop}.results = [];`);
  const items = f.hold(f.top, `${loop}.items`, 'any').code;
  const index = f.hold(f.top, '0', 'number').code;

  f.loop(line, (exit) => {
    f.longOperations++;
    const item = f.scratch(0);
    const guard = `++${index} < ${items}.length && (${item} = ${items}[${index}]) !== undefined`;
    const slow = `${loop}.advance(next, ${index} - 1)`;
    const afterSlow = (): string => `${item} = ${loop}.value; ${index} = ${loop}.index;`;
    const key = f.compute(f.top, { line, guard, fast: index, slow, afterSlow }).code;
    f.jump(exit, `${key} === undefined`);
    const slots = locals.map((_local, i) =>
      i === 0 ? key : f.hold(f.top, i === 1 ? item : `${loop}.results[${i}]`, 'any').code,
    );
    locals.forEach((local, i) => declare(f, local, slots[i]));
    lowerBody(f, body, exit);
  });
}
