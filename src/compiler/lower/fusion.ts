// Fuses an expression that only reads and calculates, such as `a.x * b.x + math.abs(t[i])`, into one
// guard and one JavaScript expression.
//
// The guard has no effects, so when any part of it fails the whole expression can be evaluated afresh,
// one operator at a time, by a function that is compiled only then. Against a slow path for each operator
// this makes the code several times smaller, which decides how soon V8 optimizes it, whether it inlines
// it, and whether it optimizes it at all.
import type { Binary, Call, Expression, Index, Local, MethodCall } from '../../syntax/ast.js';
import { isArithmetic } from '../facts.js';
import { isVectorOperator } from '../vector-guesses.js';
import { fieldKeyOf, fieldTest, itemTest, meets, type Expectation } from './access.js';
import type { FunctionBuilder } from './builder.js';
import { callToken, type Wanted } from './calls.js';
import { isOrdering } from './conditions.js';
import { emitInlined, findInlined, type Inlined } from './inlined-builtins.js';
import { constantOperand, type Operand } from './operand.js';
import { arithmeticCode, lengthFastPath, repeatsOperands } from './operators.js';
import { isNumeric, mayBeKind, Region, type Kind } from './region.js';
import { vectorArithmetic, vectorNegation } from './vectors.js';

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

  const fusion = new Fusion(f);
  const { code: fast, type } = fusion.root(expression);
  const { guard } = fusion;
  if (guard === 'true') return f.hold(f.top, fast, type, target);
  const variables = [...fusion.variables];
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

/** One operator on variables that hold numbers has a slow path of its own that is as small. */
function isWorthFusing(
  f: FunctionBuilder,
  expression: Expression,
): expression is Expression & { line: number } {
  const isAtom = (operand: Expression): boolean =>
    operand.kind === 'local' ? !f.chunk.guesses.isVector(operand) : f.facts.constantOf(operand) !== undefined;
  if (expression.kind === 'binary') return !isAtom(expression.left) || !isAtom(expression.right);
  if (expression.kind === 'unary') return expression.operator === '-' && !isAtom(expression.operand);
  return expression.kind === 'call' || expression.kind === 'method';
}

/** What a fast path takes the operands of an arithmetic operator as. */
function operandKinds(f: FunctionBuilder, { left, operator, right }: Binary): Kind[] {
  const kinds = [left, right].map((operand) => kindOf(f, operand));
  if (!isVectorOperator(operator)) return ['number', 'number'];
  return (operator === '+' || operator === '-') && kinds.includes('vector') ? ['vector', 'vector'] : kinds;
}

function kindOf(f: FunctionBuilder, operand: Expression): Kind {
  return f.chunk.guesses.isVector(operand) ? 'vector' : 'number';
}

/** Decides whether an expression can be fused. All of it must be on one line, which its errors report. */
class Survey {
  #nodes = 0;

  constructor(
    private readonly f: FunctionBuilder,
    private readonly line: number,
  ) {}

  acceptsRoot(expression: Expression): boolean {
    if (expression.kind !== 'binary' || !isOrdering(expression.operator)) return this.#accepts(expression);
    return this.#acceptsAs(expression.left, 'number') && this.#acceptsAs(expression.right, 'number');
  }

  #acceptsAs(expression: Expression, kind: Kind): boolean {
    if (!this.#accepts(expression)) return false;
    const isCall = expression.kind === 'call' || expression.kind === 'method';
    const result = isCall ? findInlined(this.f, expression)?.recipe.result : undefined;
    if (result === undefined) return mayBeKind({ type: this.f.facts.typeOf(expression) }, kind);
    return kind === 'any' || result === kind || (isNumeric(result) && isNumeric(kind));
  }

  #accepts(expression: Expression): boolean {
    if (++this.#nodes > MAX_NODES || ('line' in expression && expression.line !== this.line)) return false;
    switch (expression.kind) {
      case 'constant':
      case 'local':
        return true;
      case 'global':
        return this.f.chunk.keyOf(expression.name) !== undefined;
      case 'group':
        return this.#accepts(expression.inner);
      case 'index': {
        const name = this.f.facts.constantOf(expression.key)?.value;
        const hasKey =
          typeof name === 'string'
            ? this.f.chunk.keyOf(name) !== undefined
            : this.#acceptsAs(expression.key, 'number');
        return hasKey && this.#accepts(expression.object);
      }
      case 'unary': {
        const { operator, operand } = expression;
        return (
          operator !== 'not' && this.#acceptsAs(operand, operator === '#' ? 'any' : kindOf(this.f, operand))
        );
      }
      case 'binary': {
        if (!isArithmetic(expression.operator)) return false;
        const [left, right] = operandKinds(this.f, expression);
        return this.#acceptsAs(expression.right, right) && this.#acceptsAs(expression.left, left);
      }
      case 'call':
      case 'method':
        return this.#acceptsCall(expression);
      default:
        return false;
    }
  }

  #acceptsCall(node: Call | MethodCall): boolean {
    const inlined = findInlined(this.f, node);
    if (inlined === undefined || inlined.recipe.isUnfusable === true) return false;
    if (node.kind === 'call' && !this.#accepts(node.callee)) return false;
    // A last argument that is a call has one result only if it is inlined too, which `accepts` requires.
    return argumentsOf(node).every((arg, i) => this.#acceptsAs(arg, inlined.parameters[i]));
  }
}

function argumentsOf(node: Call | MethodCall): Expression[] {
  return node.kind === 'call' ? node.args : [node.object, ...node.args];
}

/** Builds the guard and the value of a fused expression. */
class Fusion extends Region {
  readonly variables = new Set<Local>();

  root(expression: Expression): Operand {
    if (expression.kind !== 'binary' || !isOrdering(expression.operator))
      return this.#valueAs(expression, 'any');
    const left = this.#valueAs(expression.left, 'number');
    const right = this.#valueAs(expression.right, 'number');
    return { code: `${left.code} ${expression.operator} ${right.code}`, type: 'boolean' };
  }

  #valueAs(expression: Expression, kind: Kind): Operand {
    return this.take(this.#value(expression, isNumeric(kind) ? 'number' : 'present'), kind);
  }

  #value(expression: Expression, expectation: Expectation): Operand {
    const { f } = this;
    const constant = f.facts.constantOf(expression);
    if (constant !== undefined) return constantOperand(constant);
    switch (expression.kind) {
      case 'local':
        this.variables.add(expression.local);
        return f.read(expression.local);
      case 'group':
        return this.#value(expression.inner, expectation);
      case 'global': {
        const path = `env.fields.${f.chunk.keyOf(expression.name)?.property}`;
        return this.#read(path, expectation, (into) => meets(`(${into} = ${path})`, expectation));
      }
      case 'index':
        return this.#index(expression, expectation);
      case 'unary':
        return expression.operator === '-'
          ? this.#negation(expression.operand)
          : this.#length(expression.operand);
      case 'binary':
        return this.#arithmetic(expression);
      default:
        return this.#call(expression as Call | MethodCall);
    }
  }

  #read(path: string, expectation: Expectation, test: (into: string) => string): Operand {
    return this.once(path, { type: expectation === 'number' ? 'number' : 'any', isPresent: true }, test);
  }

  #index(node: Index, expectation: Expectation): Operand {
    const constant = this.f.facts.constantOf(node.key);
    const field = constant && fieldKeyOf(this.f, constantOperand(constant));
    const axis = ['x', 'y', 'z'].indexOf(field?.text.toLowerCase() as string);
    if (axis >= 0 && kindOf(this.f, node.object) === 'vector') {
      const components = this.#valueAs(node.object, 'vector').components as string[];
      return { code: components[axis], type: 'number' };
    }
    const object = this.name(this.#valueAs(node.object, 'any'));
    if (field !== undefined) {
      return this.#read(`${object.code}.${field.property}`, expectation, (into) =>
        fieldTest(object, field, into, expectation),
      );
    }
    const key = this.name(this.#valueAs(node.key, 'number'));
    return this.#read(`${object.code}[${key.code}]`, expectation, (into) =>
      itemTest(object, key, into, expectation),
    );
  }

  #negation(expression: Expression): Operand {
    const kind = kindOf(this.f, expression);
    const operand = this.#valueAs(expression, kind);
    return kind === 'vector' ? vectorNegation(this, operand) : { code: `(-${operand.code})`, type: 'number' };
  }

  #length(expression: Expression): Operand {
    const { guard, fast } = lengthFastPath(this.name(this.#valueAs(expression, 'any')), this.scratch());
    if (guard !== 'true') this.require(guard);
    return { code: fast, type: 'number', atLeast: 0 };
  }

  #arithmetic(node: Binary): Operand {
    const { operator } = node;
    if (!isArithmetic(operator)) throw new Error(`cannot fuse '${operator}'`);
    const kinds = operandKinds(this.f, node);
    let left = this.#valueAs(node.left, kinds[0]);
    let right = this.#valueAs(node.right, kinds[1]);
    if (kinds.includes('vector')) return vectorArithmetic(this, operator, left, right);
    if (repeatsOperands(operator)) [left, right] = [this.name(left), this.name(right)];
    const hasBounds = operator === '+' && left.atLeast !== undefined && right.atLeast !== undefined;
    const atLeast = hasBounds ? (left.atLeast as number) + (right.atLeast as number) : undefined;
    return { code: arithmeticCode(this.f, operator, left, right), type: 'number', atLeast };
  }

  #call(node: Call | MethodCall): Operand {
    const inlined = findInlined(this.f, node) as Inlined;
    const callee =
      node.kind === 'call'
        ? this.#callee(node.callee)
        : `${this.f.helper('running')}.strings.inherited?.${this.f.chunk.keyOf(node.name)?.property}`;
    const args = argumentsOf(node);
    return emitInlined(this, inlined, callee, (i, kind) => this.#valueAs(args[i], kind));
  }

  /** Whatever it is, it is only compared with the built-in, so its reads need no tests of their own. */
  #callee(callee: Expression): string {
    const property = (name: unknown): string | undefined => this.f.chunk.keyOf(name as string)?.property;
    if (callee.kind === 'global') return `env.fields.${property(callee.name)}`;
    if (callee.kind !== 'index' || callee.key.kind !== 'constant') return this.#valueAs(callee, 'any').code;
    return `${this.#callee(callee.object)}?.fields?.${property(callee.key.value)}`;
  }
}
