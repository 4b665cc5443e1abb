// What holds for a chunk's locals wherever they are used: a type, a constant value, or the built-in that
// one probably names. Types and constants are certain, and let checks be left out; a built-in is a guess
// that the generated code verifies.
import type { ArithmeticOperator, Constant, Expression, FunctionNode, Local } from '../syntax/ast.js';
import { modulo } from '../vm/arithmetic.js';
import { power } from '../vm/power.js';
import { walk, type SyntaxNode } from './walk.js';

export type StaticType = 'nil' | 'boolean' | 'number' | 'string' | 'table' | 'function' | 'any';

/** A longer string stays in its variable, so that each use does not repeat it. */
const MAX_PROPAGATED_STRING = 40;
/** Types settle in two or three passes. Only a contrived chain of assignments needs more. */
const MAX_PASSES = 12;

const FOLDS: Record<ArithmeticOperator, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '//': (a, b) => Math.floor(a / b),
  '%': modulo,
  '^': power,
};

export function isArithmetic(operator: string): operator is ArithmeticOperator {
  return Object.hasOwn(FOLDS, operator);
}

export function isMultiValued(expression: Expression | undefined): boolean {
  return expression?.kind === 'call' || expression?.kind === 'method' || expression?.kind === 'vararg';
}

export function typeOfConstant(value: Constant['value']): StaticType {
  return value === undefined ? 'nil' : (typeof value as StaticType);
}

/** A local that closures share lives in a box, since a frame saves variables by value. */
export function isBoxed(local: Local): boolean {
  return local.isAssigned && local.isCaptured;
}

function valueAt(values: Expression[], index: number): Expression | StaticType {
  return values[index] ?? (isMultiValued(values.at(-1)) ? 'any' : 'nil');
}

export class Facts {
  /** The constants that the chunk uses as the names of fields, methods or globals. */
  readonly names = new Set<Constant['value']>();
  #types = new Map<Local, StaticType>();
  readonly #constants = new Map<Local, Constant>();
  /** By local, or by the name of a global. */
  readonly #builtins = new Map<Local | string, string>();
  /** Every value that is given to a local. */
  readonly #sources: [Local, Expression | StaticType][] = [];

  constructor(chunk: FunctionNode) {
    walk(chunk.body, (node) => this.#collect(node));
    let passes = 0;
    while (this.#refineTypes()) {
      if (++passes < MAX_PASSES) continue;
      this.#types = new Map();
      break;
    }
    this.#sources.length = 0;
  }

  typeOfLocal(local: Local): StaticType {
    return this.#types.get(local) ?? 'any';
  }

  constantOfLocal(local: Local): Constant | undefined {
    return this.#constants.get(local);
  }

  constantOf(expression: Expression): Constant | undefined {
    if (expression.kind === 'constant') return expression;
    if (expression.kind === 'local') return this.#constants.get(expression.local);
    if (expression.kind === 'group') return this.constantOf(expression.inner);
    if (expression.kind === 'unary' && expression.operator === '-') {
      const operand = this.numberOf(expression.operand);
      return operand === undefined ? undefined : { kind: 'constant', value: -operand };
    }
    if (expression.kind !== 'binary' || !isArithmetic(expression.operator)) return undefined;
    const right = this.numberOf(expression.right);
    const left = right === undefined ? undefined : this.numberOf(expression.left);
    if (left === undefined || right === undefined) return undefined;
    return { kind: 'constant', value: FOLDS[expression.operator](left, right) };
  }

  numberOf(expression: Expression): number | undefined {
    const value = this.constantOf(expression)?.value;
    return typeof value === 'number' ? value : undefined;
  }

  /** The path, such as `math.floor`, of the built-in that the expression seems to be. */
  builtinOf(expression: Expression): string | undefined {
    switch (expression.kind) {
      case 'global':
        return this.#builtins.get(expression.name) ?? expression.name;
      case 'local':
        return this.#builtins.get(expression.local);
      case 'index': {
        const { object, key } = expression;
        if (key.kind !== 'constant' || (object.kind !== 'global' && object.kind !== 'local'))
          return undefined;
        const library = this.builtinOf(object);
        return library === undefined || library.includes('.') ? undefined : `${library}.${key.value}`;
      }
      case 'binary':
        if (expression.operator === 'or') return this.builtinOf(expression.left);
        return expression.operator === 'and' ? this.builtinOf(expression.right) : undefined;
      default:
        return undefined;
    }
  }

  #collect(node: SyntaxNode): void {
    switch (node.kind) {
      case 'global':
      case 'method':
        return void this.names.add(node.name);
      case 'index':
        return void this.names.add(this.constantOf(node.key)?.value);
      case 'table':
        return node.items.forEach(({ key }) => key && this.names.add(this.constantOf(key)?.value));
      case 'declare':
        return node.locals.forEach((local, index) => this.#declare(local, valueAt(node.values, index)));
      case 'localFunction':
        return this.#declare(node.local, 'function');
      case 'numericFor':
        return this.#declare(node.local, 'number');
      case 'genericFor':
        return node.locals.forEach((local) => this.#declare(local, 'any'));
      case 'function':
        return node.parameters.forEach((local) => this.#declare(local, 'any'));
      case 'assign':
        return node.targets.forEach((target, index) => {
          const value = valueAt(node.values, index);
          if (target.kind === 'local') this.#sources.push([target.local, value]);
          if (target.kind !== 'index')
            this.#noteAlias(target.kind === 'local' ? target.local : target.name, value);
        });
      case 'compound': {
        const { target: left, operator, value: right, line } = node;
        if (left.kind === 'local')
          this.#sources.push([left.local, { kind: 'binary', operator, left, right, line }]);
      }
    }
  }

  #declare(local: Local, value: Expression | StaticType): void {
    if (typeof value === 'string') return void this.#types.set(local, value);
    this.#sources.push([local, value]);
    this.#noteAlias(local, value);
    if (local.isAssigned) return;
    const constant = this.constantOf(value);
    if (constant === undefined) return;
    if (typeof constant.value !== 'string' || constant.value.length <= MAX_PROPAGATED_STRING) {
      this.#constants.set(local, constant);
    }
  }

  #noteAlias(variable: Local | string, value: Expression | StaticType): void {
    const builtin = typeof value === 'string' ? undefined : this.builtinOf(value);
    if (builtin !== undefined) this.#builtins.set(variable, builtin);
  }

  /** Assumes that each local keeps the type it starts with, and gives that up where an assignment differs. */
  #refineTypes(): boolean {
    let hasChanged = false;
    for (const [local, source] of this.#sources) {
      const before = this.#types.get(local);
      if (before === 'any') continue;
      const type = typeof source === 'string' ? source : this.typeOf(source);
      if (type === before) continue;
      this.#types.set(local, before === undefined ? type : 'any');
      hasChanged = true;
    }
    return hasChanged;
  }

  typeOf(expression: Expression): StaticType {
    switch (expression.kind) {
      case 'constant':
        return typeOfConstant(expression.value);
      case 'local':
        return this.typeOfLocal(expression.local);
      case 'function':
      case 'table':
        return expression.kind;
      case 'interpolation':
        return 'string';
      case 'group':
        return this.typeOf(expression.inner);
      case 'ifExpression':
        return this.#sharedType(expression.otherwise, expression.then);
      case 'unary':
        if (expression.operator === 'not') return 'boolean';
        return expression.operator === '#' || this.typeOf(expression.operand) === 'number' ? 'number' : 'any';
      case 'binary': {
        const { operator, left, right } = expression;
        if (operator === 'and' || operator === 'or') return this.#sharedType(left, right);
        if (operator === '..')
          return isText(this.typeOf(left)) && isText(this.typeOf(right)) ? 'string' : 'any';
        if (!isArithmetic(operator)) return 'boolean';
        return this.#sharedType(left, right) === 'number' ? 'number' : 'any';
      }
      default:
        return 'any';
    }
  }

  /** Looks at `deep` last, since a long chain leans that way. */
  #sharedType(deep: Expression, shallow: Expression): StaticType {
    const type = this.typeOf(shallow);
    return type !== 'any' && type === this.typeOf(deep) ? type : 'any';
  }
}

export function isText(type: StaticType): boolean {
  return type === 'string' || type === 'number';
}
