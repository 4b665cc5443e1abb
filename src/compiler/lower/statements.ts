// Declarations, assignments and `if`. A statement leaves taken only the slots of the locals it declares.
import type { Assignment, Block, CompoundAssignment, Declaration, Expression } from '../../syntax/ast.js';
import type { If, Local, LocalFunction, Statement, Target } from '../../syntax/ast.js';
import { isBoxed } from '../facts.js';
import { walk } from '../walk.js';
import { storeGlobal, storeIndex } from './access.js';
import { boxField, type FunctionBuilder } from './builder.js';
import { lowerCall, lowerReturn, pushAdjusted } from './calls.js';
import { jumpIf } from './conditions.js';
import { closureCode, lower, push } from './expressions.js';
import { lowerGenericFor, lowerNumericFor, lowerRepeat, lowerWhile } from './loops.js';
import type { Operand } from './operand.js';

export function lowerBlock(f: FunctionBuilder, block: Block): void {
  const base = f.top;
  lowerStatements(f, block);
  f.top = base;
}

export function lowerStatements(f: FunctionBuilder, block: Block): void {
  for (const statement of block) {
    const base = f.top;
    lowerStatement(f, statement);
    if (statement.kind !== 'declare' && statement.kind !== 'localFunction') f.top = base;
  }
}

function lowerStatement(f: FunctionBuilder, statement: Statement): void {
  switch (statement.kind) {
    case 'declare':
      return lowerDeclaration(f, statement);
    case 'localFunction':
      return lowerLocalFunction(f, statement);
    case 'assign':
      return lowerAssignment(f, statement);
    case 'compound':
      return lowerCompound(f, statement);
    case 'call':
    case 'method':
      return void lowerCall(f, statement, 'none');
    case 'do':
      return lowerBlock(f, statement.body);
    case 'if':
      return lowerIf(f, statement);
    case 'while':
      return lowerWhile(f, statement);
    case 'repeat':
      return lowerRepeat(f, statement);
    case 'numericFor':
      return lowerNumericFor(f, statement);
    case 'genericFor':
      return lowerGenericFor(f, statement);
    case 'return':
      return lowerReturn(f, statement.values);
    case 'break':
      return f.jump(f.loopLabels?.exit as string);
    case 'continue':
      return f.jump(f.loopLabels?.next as string);
  }
}

/** Makes the slot, which holds the local's first value, the local's own. */
export function declare(f: FunctionBuilder, local: Local, slot: string): void {
  f.bind(local, slot);
  if (isBoxed(local)) f.emit(`${slot} = { ${boxField(local)}: ${slot} };`);
}

function lowerDeclaration(f: FunctionBuilder, { locals, values }: Declaration): void {
  if (values.length === locals.length) {
    locals.forEach((local, i) => {
      if (f.facts.constantOfLocal(local) === undefined) declare(f, local, push(f, values[i]).code);
    });
  } else {
    pushAdjusted(f, values, locals.length).forEach(({ code }, i) => declare(f, locals[i], code));
  }
}

function lowerLocalFunction(f: FunctionBuilder, { local, value }: LocalFunction): void {
  if (!isBoxed(local)) return f.bind(local, f.hold(f.top, closureCode(f, value, local), 'function').code);
  f.bind(local, f.hold(f.top, `{ ${boxField(local)}: undefined }`, 'any').code);
  f.emit(`${f.read(local).code} = ${closureCode(f, value)};`);
}

/** Evaluates the target's table and key, and returns what stores to it. */
function prepareStore(f: FunctionBuilder, target: Target): (value: Operand) => void {
  if (target.kind === 'global') return (value) => storeGlobal(f, target, value);
  if (target.kind === 'local') {
    const { code } = f.read(target.local);
    return (value) => (value.code === code ? undefined : f.emit(`${code} = ${value.code};`));
  }
  const object = lower(f, target.object);
  const key = lower(f, target.key);
  return (value) => storeIndex(f, object, key, value, target.line);
}

function assignOne(f: FunctionBuilder, target: Target, value: Expression): void {
  const store = prepareStore(f, target);
  store(
    lower(
      f,
      value,
      target.kind === 'local' && !isBoxed(target.local) ? f.variableOf(target.local) : undefined,
    ),
  );
}

/**
 * The order is the reference's, which a call among the values can observe: a local of this function gets
 * its value at once, unless the statement still has to read it; then come the other targets, and last the
 * locals that had to wait, so that `i, t[i] = i + 1, x` uses the old `i`.
 */
function lowerAssignment(f: FunctionBuilder, { targets, values }: Assignment): void {
  if (targets.length === 1 && values.length === 1) return assignOne(f, targets[0], values[0]);
  const locals = targets.map((target) =>
    target.kind === 'local' && !f.isUpvalue(target.local) ? target.local : undefined,
  );
  const stillRead = findStillRead(locals, targets, values);
  const stores = targets.map((target) => prepareStore(f, target));
  const paired = targets.length > values.length ? values.length - 1 : targets.length;
  const operands = locals.slice(0, paired).map((local, i) => {
    if (local === undefined) return lower(f, values[i]);
    if (stillRead.has(local)) return push(f, values[i]);
    const base = f.top;
    assignOne(f, targets[i], values[i]);
    f.top = base;
    return f.read(local);
  });
  operands.push(...pushAdjusted(f, values.slice(paired), targets.length - paired));
  stores.forEach((store, i) => locals[i] === undefined && store(operands[i]));
  stores.forEach((store, i) => locals[i] !== undefined && store(operands[i]));
}

/** The assigned locals that a later value, or any other part of the assignment, reads. */
function findStillRead(locals: (Local | undefined)[], targets: Target[], values: Expression[]): Set<Local> {
  const assigned = new Set<Local>();
  const stillRead = new Set<Local>();
  const scan = (nodes: Expression[]): void =>
    walk(
      nodes,
      (node) => void (node.kind === 'local' && assigned.has(node.local) && stillRead.add(node.local)),
    );
  locals.forEach((local, i) => {
    if (local === undefined) return;
    scan(values.slice(i, i + 1));
    assigned.add(local);
  });
  scan(values.filter((_value, i) => locals[i] === undefined));
  for (const target of targets) {
    if (target.kind === 'index') scan([target.object, target.key].filter(isVariable));
  }
  return stillRead;
}

function isVariable(expression: Expression): boolean {
  return expression.kind === 'group' ? isVariable(expression.inner) : expression.kind === 'local';
}

/** `t[k] += v` is `t[k] = t[k] + v`, once `t` and `k` are things that can be evaluated twice. */
function lowerCompound(f: FunctionBuilder, { target, operator, value, line }: CompoundAssignment): void {
  if (target.kind === 'index')
    target = { ...target, object: evaluateOnce(f, target.object), key: evaluateOnce(f, target.key) };
  assignOne(f, target, { kind: 'binary', operator, left: target, right: value, line });
}

function evaluateOnce(f: FunctionBuilder, expression: Expression): Expression {
  const isRepeatable =
    expression.kind === 'local' && !(isBoxed(expression.local) && f.isUpvalue(expression.local));
  if (isRepeatable || f.facts.constantOf(expression) !== undefined) return expression;
  const local: Local = { name: '', id: -1, isAssigned: false, isCaptured: false };
  f.bind(local, push(f, expression).code);
  return { kind: 'local', local };
}

function lowerIf(f: FunctionBuilder, { branches, otherwise }: If): void {
  f.block('endif', (end) => {
    branches.forEach(({ condition, body }, index) => {
      const lowerBranch = (skip: string): void => {
        jumpIf(f, condition, false, skip);
        lowerBlock(f, body);
        if (skip !== end) f.jump(end);
      };
      if (otherwise === undefined && index === branches.length - 1) lowerBranch(end);
      else f.block('otherwise', lowerBranch);
    });
    if (otherwise !== undefined) lowerBlock(f, otherwise);
  });
}
