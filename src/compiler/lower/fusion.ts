// Fuses an expression that only reads and calculates, such as `a.x * b.x + math.abs(t[i])`, into one
// guard and one JavaScript expression.
//
// The guard has no effects, so when any part of it fails the whole expression can be evaluated afresh,
// one operator at a time, by a function that is compiled only then. Against a slow path for each operator
// this makes the code several times smaller, which decides how soon V8 optimizes it, whether it inlines
// it, and whether it optimizes it at all.
import type { Binary, Call, Expression, Index, Local, MethodCall } from '../../syntax/ast.js';
import { isArithmetic } from '../facts.js';
import { fieldKeyOf, fieldTest, itemTest, meets, type Expectation } from './access.js';
import type { FunctionBuilder } from './builder.js';
import { callToken, type Wanted } from './calls.js';
import { isOrdering } from './conditions.js';
import { findInlined, type Inlined, type Parameter } from './inlined-builtins.js';
import { allOf, constantOperand, type Operand } from './operand.js';
import { arithmeticCode, lengthFastPath, repeatsOperands } from './operators.js';

/** Bounds the work of trying, which is done again for each part of an expression that is too big. */
const MAX_NODES = 96;

/** Lowers the expression as a whole if it is of the right kind. */
export function tryFuse(
  f: FunctionBuilder,
  expression: Expression,
  target?: string,
  wanted: Wanted = 'one',
): Operand | undefined {
  if (!f.canFuse || !isWorthFusing(f, expression)) return undefined;
  const { line } = expression;
  if (!new Survey(f, line).acceptsRoot(expression)) return undefined;

  const region = new Region(f);
  const { code: fast, type } = region.root(expression);
  const guard = allOf(region.guards);
  if (guard === 'true') return f.hold(f.top, fast, type, target);
  const variables = [...region.variables];
  const upvalues = new Set(variables.filter((local) => f.isUpvalue(local)));
  const outlined = f.import('slow', f.chunk.outline(expression, variables, upvalues, line));
  const args = [callToken(wanted), 'self', 'env', ...variables.map((local) => f.variableOf(local))];
  const slow = `${outlined}.run(${args.join(', ')})`;
  const isComparison = expression.kind === 'binary' && isOrdering(expression.operator);
  return f.compute(
    f.top,
    { line, guard, fast, slow, type: isComparison ? 'boolean' : 'any', takesAll: wanted !== 'one' },
    target,
  );
}

/** One operator on variables has a slow path of its own that is as small. */
function isWorthFusing(
  f: FunctionBuilder,
  expression: Expression,
): expression is Expression & { line: number } {
  const isAtom = (operand: Expression): boolean =>
    operand.kind === 'local' || f.facts.constantOf(operand) !== undefined;
  if (expression.kind === 'binary') return !isAtom(expression.left) || !isAtom(expression.right);
  if (expression.kind === 'unary') return expression.operator === '-' && !isAtom(expression.operand);
  return expression.kind === 'call' || expression.kind === 'method';
}

function isNumeric(parameter: Parameter): boolean {
  return parameter === 'number' || parameter === 'bits';
}

/** Decides whether an expression can be fused. All of it must be on one line, which its errors report. */
class Survey {
  private nodes = 0;

  constructor(
    private readonly f: FunctionBuilder,
    private readonly line: number,
  ) {}

  acceptsRoot(expression: Expression): boolean {
    if (expression.kind !== 'binary' || !isOrdering(expression.operator)) return this.accepts(expression);
    return this.acceptsNumber(expression.left) && this.acceptsNumber(expression.right);
  }

  private acceptsNumber(expression: Expression): boolean {
    if (!this.accepts(expression)) return false;
    const isCall = expression.kind === 'call' || expression.kind === 'method';
    const type = isCall ? findInlined(this.f, expression)?.result : this.f.facts.typeOf(expression);
    return type === 'number' || type === 'any';
  }

  private accepts(expression: Expression): boolean {
    if (++this.nodes > MAX_NODES || ('line' in expression && expression.line !== this.line)) return false;
    switch (expression.kind) {
      case 'constant':
      case 'local':
        return true;
      case 'global':
        return this.f.chunk.keyOf(expression.name) !== undefined;
      case 'group':
        return this.accepts(expression.inner);
      case 'index': {
        const name = this.f.facts.constantOf(expression.key)?.value;
        const hasKey =
          typeof name === 'string'
            ? this.f.chunk.keyOf(name) !== undefined
            : this.acceptsNumber(expression.key);
        return hasKey && this.accepts(expression.object);
      }
      case 'unary':
        if (expression.operator === 'not') return false;
        return expression.operator === '#'
          ? this.accepts(expression.operand)
          : this.acceptsNumber(expression.operand);
      case 'binary':
        return (
          isArithmetic(expression.operator) &&
          this.acceptsNumber(expression.right) &&
          this.acceptsNumber(expression.left)
        );
      case 'call':
      case 'method':
        return this.acceptsCall(expression);
      default:
        return false;
    }
  }

  private acceptsCall(node: Call | MethodCall): boolean {
    const inlined = findInlined(this.f, node);
    if (inlined === undefined || !this.accepts(node.kind === 'call' ? node.callee : node.object))
      return false;
    // A last argument that is a call has one result only if it is inlined too, which `accepts` requires.
    const offset = node.kind === 'call' ? 0 : 1;
    return node.args.every((arg, i) =>
      isNumeric(inlined.parameters[i + offset]) ? this.acceptsNumber(arg) : this.accepts(arg),
    );
  }
}

/** Builds the guard and the value of a fused expression. */
export class Region {
  readonly guards: string[] = [];
  readonly variables = new Set<Local>();
  private scratchCount = 0;
  /** What has been read so far, so that `p.x * p.x` reads once. */
  private readonly reads = new Map<string, Operand>();

  constructor(readonly f: FunctionBuilder) {}

  root(expression: Expression): Operand {
    if (expression.kind !== 'binary' || !isOrdering(expression.operator))
      return this.value(expression, 'present');
    const left = this.number(expression.left);
    return {
      code: `${left.code} ${expression.operator} ${this.number(expression.right).code}`,
      type: 'boolean',
    };
  }

  require(condition: string): void {
    this.guards.push(condition);
  }

  /** An operand that can be repeated. */
  name(operand: Operand): Operand {
    if (operand.constant !== undefined || /^[\w.]+$/.test(operand.code)) return operand;
    const scratch = this.scratch();
    this.require(`(${scratch} = ${operand.code}, true)`);
    return { ...operand, code: scratch };
  }

  private scratch(): string {
    return this.f.scratch(this.scratchCount++);
  }

  private typed(expression: Expression, type: 'number' | 'string'): Operand {
    const value = this.value(expression, type === 'number' ? type : 'present');
    if (value.type === type) return value;
    const operand = this.name(value);
    this.require(`typeof ${operand.code} === '${type}'`);
    return { ...operand, type };
  }

  private number(expression: Expression): Operand {
    return this.typed(expression, 'number');
  }

  /** JavaScript takes the lowest bits of any number. The reference gives 0 from 2^63 up, as `bit32` does. */
  private bits(expression: Expression): Operand {
    const value = this.number(expression);
    if (value.isBits === true || Math.abs(value.constant?.value as number) < 2 ** 63) return value;
    const operand = this.name(value);
    this.require(`${operand.code} < 9e18 && ${operand.code} > -9e18`);
    return operand;
  }

  private value(expression: Expression, expectation: Expectation): Operand {
    const { f } = this;
    const constant = f.facts.constantOf(expression);
    if (constant !== undefined) return constantOperand(constant);
    switch (expression.kind) {
      case 'local':
        this.variables.add(expression.local);
        return f.read(expression.local);
      case 'group':
        return this.value(expression.inner, expectation);
      case 'global': {
        const path = `env.fields.${f.chunk.keyOf(expression.name)?.property}`;
        return this.read(path, expectation, (into) => meets(`(${into} = ${path})`, expectation));
      }
      case 'index':
        return this.index(expression, expectation);
      case 'unary':
        if (expression.operator === '-')
          return { code: `(-${this.number(expression.operand).code})`, type: 'number' };
        return this.length(this.name(this.value(expression.operand, 'present')));
      case 'binary':
        return this.arithmetic(expression);
      default:
        return this.call(expression as Call | MethodCall);
    }
  }

  private read(path: string, expectation: Expectation, test: (into: string) => string): Operand {
    let operand = this.reads.get(path);
    if (operand === undefined) {
      operand = { code: this.scratch(), type: expectation === 'number' ? 'number' : 'any', isPresent: true };
      this.require(test(operand.code));
      this.reads.set(path, operand);
    }
    return operand;
  }

  private index(node: Index, expectation: Expectation): Operand {
    const object = this.name(this.value(node.object, 'present'));
    const constant = this.f.facts.constantOf(node.key);
    const field = constant && fieldKeyOf(this.f, constantOperand(constant));
    if (field !== undefined) {
      return this.read(`${object.code}.${field.property}`, expectation, (into) =>
        fieldTest(object, field, into, expectation),
      );
    }
    const key = this.name(this.number(node.key));
    return this.read(`${object.code}[${key.code}]`, expectation, (into) =>
      itemTest(object, key, into, expectation),
    );
  }

  private length(operand: Operand): Operand {
    const { guard, fast } = lengthFastPath(operand, this.scratch());
    if (guard !== 'true') this.require(guard);
    return { code: fast, type: 'number', atLeast: 0 };
  }

  private arithmetic({ left: first, operator, right: second }: Binary): Operand {
    if (!isArithmetic(operator)) throw new Error(`cannot fuse '${operator}'`);
    let left = this.number(first);
    let right = this.number(second);
    if (repeatsOperands(operator)) [left, right] = [this.name(left), this.name(right)];
    const hasBounds = operator === '+' && left.atLeast !== undefined && right.atLeast !== undefined;
    const atLeast = hasBounds ? (left.atLeast as number) + (right.atLeast as number) : undefined;
    return { code: arithmeticCode(this.f, operator, left, right), type: 'number', atLeast };
  }

  private call(node: Call | MethodCall): Operand {
    const inlined = findInlined(this.f, node) as Inlined;
    const builtin = this.f.import('builtin_', inlined.builtin, inlined.path.replace('.', '_'));
    const callee =
      node.kind === 'call'
        ? this.callee(node.callee)
        : `${this.f.helper('running')}.strings.inherited?.${this.f.chunk.keyOf(node.name)?.property}`;
    this.require(`${callee} === ${builtin}`);
    const args = (node.kind === 'call' ? node.args : [node.object, ...node.args]).map((arg, i) => {
      const type = inlined.parameters[i];
      if (type === 'bits') return this.bits(arg);
      return type === 'any' ? this.value(arg, 'present') : this.typed(arg, type);
    });
    return {
      code: inlined.emit(this, args),
      type: inlined.result,
      isBits: inlined.givesBits,
      atLeast: inlined.givesBits ? 0 : undefined,
    };
  }

  /** Whatever it is, it is only compared with the built-in, so its reads need no tests of their own. */
  private callee(callee: Expression): string {
    const property = (name: unknown): string | undefined => this.f.chunk.keyOf(name as string)?.property;
    if (callee.kind === 'global') return `env.fields.${property(callee.name)}`;
    if (callee.kind !== 'index' || callee.key.kind !== 'constant') return this.value(callee, 'present').code;
    return `${this.callee(callee.object)}?.fields?.${property(callee.key.value)}`;
  }
}
